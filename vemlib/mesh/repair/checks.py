"""Faults that no repair can mend. Messages count cells and vertices from `base`."""

import numpy as np
import shapely

from ..._arguments import Floats, first_true
from .. import geometry
from ..rings import MAX_CORNERS, IndexLists, Rings
from .seams import GAP

LARGEST = 1e50
"""The limit on coordinates: products of several of them must not overflow."""


def check_indices(cells: Rings, count: int, base: int) -> None:
    """There are cells, and each lists some of the `count` vertices."""
    if not len(cells):
        raise ValueError("there are no cells; expected at least one")
    outside = (cells.corners < base) | (cells.corners >= count + base)
    if (corner := first_true(outside)) is not None:
        one_based = not base and (cells.corners.min(), cells.corners.max()) == (1, count)
        hint = ". If they count from 1, subtract 1" if one_based else ""
        raise ValueError(
            f"cell {cells.owner[corner] + base} lists vertex {cells.corners[corner]}, out of the "
            f"range {base} to {count + base - 1}{hint}"
        )


def check_sizes(cells: IndexLists, base: int) -> None:
    """No cell has too few vertices, or too many."""
    if (i := first_true(cells.sizes < 3)) is not None:
        raise ValueError(f"cell {i + base} has {cells.sizes[i]} vertices; it needs at least 3")
    if (i := first_true(cells.sizes > MAX_CORNERS)) is not None:
        raise ValueError(
            f"cell {i + base} has {cells.sizes[i]:,} vertices, past the limit of {MAX_CORNERS:,}. "
            "Cut it into smaller cells"
        )


def check_finite(vertices: Floats, cells: Rings, base: int) -> None:
    """No coordinate is NaN, infinite or too large."""
    if (i := first_true(~(np.abs(vertices).max(axis=1) < LARGEST))) is not None:
        users = cells.owner[cells.corners == i] + base
        raise ValueError(
            f"vertex {i + base}, of {f'cell {users[0]}' if len(users) else 'no cell'}, is at "
            f"{vertices[i].tolist()}; coordinates must be finite, not NaN, and below {LARGEST:g}"
        )


def simple_polygons(vertices: Floats, cells: Rings, base: int, welded: bool) -> np.ndarray:
    """The cells as Shapely polygons, if each has an area and none meets itself."""
    if (i := first_true(geometry.flat(vertices, cells))) is not None:
        raise ValueError(
            f"cell {_named(i, vertices, cells, base)} has no area: its vertices lie on one line"
        )
    rings = shapely.linearrings(vertices.take(cells.corners, axis=0), indices=cells.owner)
    if (i := first_true(~shapely.is_simple(rings))) is not None:
        hint = ". If it lies around a narrow slit, weld=False keeps that open" if welded else ""
        raise ValueError(
            f"cell {_named(i, vertices, cells, base)} crosses or touches itself; "
            f"list its vertices once each, in order around it{hint}"
        )
    return shapely.polygons(rings)


def check_overlap(vertices: Floats, cells: Rings, polygons: np.ndarray, base: int) -> None:
    """No point lies inside two cells, given that all are simple and counter-clockwise."""
    pair = _same_side(cells) or _overlap_at_boundary(vertices, cells, polygons)
    if pair:
        i, j = sorted(pair)
        verb = "repeats" if set(cells[i]) == set(cells[j]) else "overlaps"
        raise ValueError(
            f"cell {_named(j, vertices, cells, base)} {verb} cell {i + base}; "
            "cells may share only edges and vertices"
        )


def _same_side(cells: Rings) -> list[int]:
    """Two cells that run along an edge in the same direction, and so lie on the same side of it."""
    keys = cells.corners * (cells.corners.max() + 1) + cells.corners[cells.following]
    ordered = np.sort(keys)
    twice = ordered[1:][ordered[1:] == ordered[:-1]]
    return cells.owner[keys == twice[0]][:2].tolist() if len(twice) else []


def _overlap_at_boundary(vertices: Floats, cells: Rings, polygons: np.ndarray) -> list[int]:
    """Two cells that overlap, of which one has an edge on the boundary.

    Shared edges have a cell on each side, so the number of cells over a point changes only across
    the boundary. If it is 2 anywhere, it is 2 next to a boundary edge.
    """
    tree, widths = shapely.STRtree(polygons), geometry.widths(vertices, cells)
    # Batches that double, so that a tangle in which all cells meet is refused at its first edge.
    for corners in np.split(cells.unshared, 2 ** np.arange(len(cells.unshared).bit_length())):
        edge, other = tree.query(shapely.linestrings(vertices[cells.ends(corners)]), "intersects")
        pairs = np.column_stack([cells.owner[corners[edge]], other])
        pairs = pairs[pairs[:, 0] != other]
        pairs = pairs[~shapely.touches(*polygons[pairs.T])]
        common = shapely.intersection(*polygons[pairs.T])
        # The two sides of a slit may cross by a rounding error.
        deep = shapely.area(common) > GAP * widths[pairs].min(axis=1) * shapely.length(common) / 2
        if deep.any():
            return pairs[deep][0].tolist()
    return []


def _named(cell: int | np.integer, vertices: Floats, cells: Rings, base: int) -> str:
    x, y = vertices[cells[cell]].mean(axis=0)
    return f"{cell + base}, near ({x:.6g}, {y:.6g}),"
