"""Meshes in MAT files, under the names and in the layouts that MATLAB codes give them."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

import numpy as np

from ...mesh.cells import Cells
from ...mesh.repair.arrays import as_cells, as_polyhedra, as_vertices, whole_cells
from ..mat_variables import variables
from .tokens import Parsed, flattened, positions

_VERTEX_NAMES = "node nodes vertices vertex coord coords coordinates points node3 p v"
_CELL_NAMES = "elem element elements connectivity connect polygon polygons cells elem3 faces t f"
_COLUMNS = {
    "": slice(None),
    ", less a first entry that numbers them": slice(1, None),
    ", less a last entry that labels them": slice(-1),
    ", less a first and a last entry": slice(1, -1),
}


def read_mat(data: bytes) -> Parsed:
    """The one pair of vertices and cells in the file, at its top level or inside a struct."""
    found = variables(data, f"{_VERTEX_NAMES} {_CELL_NAMES}".split())
    pairs = dict(_pairs(found, ""))
    if len(pairs) > 1:
        raise ValueError(f"there are several meshes ({'; '.join(pairs)}); save one to its own file")
    if not pairs:
        raise ValueError(
            f"found no mesh among the variables {list(found)}; expected vertices and cells under "
            "names such as node and elem, Node and Element, or vertices and elements"
        )
    ((points, rings),) = pairs.values()
    if rings.dtype == object and any(np.asarray(cell).dtype == object for cell in rings.flat):
        cells3d = ([np.ravel(face) for face in np.ravel(cell)] for cell in rings.ravel("F"))
        return Parsed(points, as_polyhedra(cells3d, 1), (1,))
    if points.dtype.names:
        points = np.column_stack([_coordinate(points, axis) for axis in _axes(points)])
    if points.ndim == 2 and len(points) in (2, 3) and points.shape[1] > 3:  # a column for each
        points, rings = points.T, rings.T
    labels = points[:, 0] if _is_numbered(points) else None
    vertices, notes = flattened(points if labels is None else points[:, 1:])
    vertices = as_vertices(vertices, 1)  # first, so that a surface is refused for being 3D

    def parsed(cells: Cells, *more: str) -> Parsed:
        if labels is None:
            return Parsed(vertices, cells, (1, 0), z_is_optional=True, notes=(*notes, *more))
        note = "took the first column of the vertices as their numbers"
        return Parsed(vertices, positions(labels, cells), notes=(note, *more))

    cells = _cells(rings, len(vertices))
    if rings.dtype.kind not in "iuf":
        return parsed(cells)
    _refuse_second_order(vertices, rings)
    others = [parsed(*other) for other in _better_connected(rings, cells, len(vertices))]
    if others and labels is not None:  # the cells as they stand may list unknown labels
        return others[0]
    return parsed(cells)._replace(others=tuple(others))


def _pairs(scope: dict[str, Any], prefix: str) -> Iterator[tuple[str, tuple[Any, Any]]]:
    arrays = {name: value for name, value in scope.items() if isinstance(value, np.ndarray)}
    points, rings = _first(_VERTEX_NAMES, arrays), _first(_CELL_NAMES, arrays)
    if points and rings and arrays[points].dtype == arrays[rings].dtype == object:
        levels = list(zip(arrays[points].flat, arrays[rings].flat, strict=False))
        if all(np.size(level) > 3 for level, _ in levels):  # cell arrays of whole meshes
            for i, pair in enumerate(levels[:3], start=1):
                yield f"{prefix}{points}{{{i}}}", pair
            return
    if points and rings and arrays[points].size > 2:
        yield f"{prefix}{points}, {prefix}{rings}", (arrays[points], arrays[rings])
        return
    for name, value in arrays.items():
        for i, struct in enumerate(value.flat[:3] if value.dtype.names else [], start=1):
            fields = {field: struct[field] for field in value.dtype.names or ()}
            yield from _pairs(fields, f"{prefix}{name}{f'({i})' if value.size > 1 else ''}.")


def _first(wanted: str, names: Any) -> str | None:
    """The first wanted name that is there, in whatever case it has there."""
    spelling = {name.lower(): name for name in names}
    return next((spelling[name] for name in wanted.split() if name in spelling), None)


def _axes(points: np.ndarray) -> list[str]:
    axes = [_first(axis, points.dtype.names) for axis in "xyz"]
    if not all(axes[:2]):
        raise ValueError(f"expected vertices with the fields x and y, got {points.dtype.names}")
    return [axis for axis in axes if axis]


def _coordinate(points: np.ndarray, axis: str) -> np.ndarray:
    return np.concatenate([np.ravel(value) for value in points[axis].ravel()])


def _is_numbered(points: np.ndarray) -> bool:
    """Whether distinct whole numbers come before two coordinates that both vary."""
    if points.ndim != 2 or points.shape[1] < 3 or points.dtype.kind not in "iuf":
        return False
    first = points[:, 0]
    distinct = len(np.unique(first)) == len(first) > 2
    return bool(distinct and (first == first.round()).all() and np.ptp(points[:, 1:3], 0).all())


def _cells(rings: np.ndarray, vertices: int) -> Cells:
    """From a struct array, a cell array, or a matrix whose short rows are padded."""
    if rings.dtype.names:
        field = _first(_VERTEX_NAMES, rings.dtype.names)
        if not field:
            raise ValueError(f"expected cells with a field vertices, got {rings.dtype.names}")
        rings = rings[field]
    if rings.dtype == object:
        return as_cells([np.atleast_1d(np.squeeze(ring)) for ring in rings.ravel("F")], 1)
    if rings.ndim != 2 or rings.dtype.kind not in "iuf":
        raise ValueError(f"expected a row for each cell, got {rings.dtype} of shape {rings.shape}")
    rings = rings.astype(float)  # NumPy 2.0 crashes on comparing small integers with large ones
    is_one_based = (rings == vertices).any() and rings[:, :3].all()
    padding = np.isnan(rings) | (rings == -1) | ((rings == 0) & is_one_based)
    kept = ~np.logical_and.accumulate(padding[:, ::-1], axis=1)[:, ::-1]
    return whole_cells(rings[kept], kept.sum(axis=1), 1)


def _better_connected(rings: np.ndarray, cells: Cells, vertices: int) -> list[tuple[Cells, str]]:
    """Other ways to read the matrix that use every vertex and leave fewer edges open."""
    found = []
    for way, matrix in [("as stored", rings), ("transposed", rings.T)]:
        for change, columns in _COLUMNS.items():
            with suppress(ValueError):
                other = _cells(matrix[:, columns], vertices)
                uses_all = len(np.unique(other.corners)) == vertices
                if uses_all and _open_edges(other) < _open_edges(cells):
                    found.append((other, f"read the cells {way}{change}"))
    return sorted(found, key=lambda reading: _open_edges(reading[0]))


def _open_edges(cells: Cells) -> float:
    """The edges that are not shared by just two cells."""
    if not len(cells) or cells.sizes.min() < 3:
        return np.inf
    edges, of_corner = cells.edge_table
    return int(((np.bincount(of_corner) != 2) & (edges[:, 0] != edges[:, 1])).sum())


def _refuse_second_order(vertices: np.ndarray, rings: np.ndarray) -> None:
    """Such a cell lists its corners, and then points near the middles of its sides."""
    for n, matrix in [(n, matrix) for n in (3, 4) for matrix in (rings, rings.T)]:
        ring = matrix[:1, : 2 * n].ravel() - (matrix[:, : 2 * n] > 0).all()
        if matrix.shape[1] - 2 * n in (0, 1, 2) and np.isin(ring, range(len(vertices))).all():
            corners, rest = np.split(vertices[ring.astype(int)], 2)
            middles = (corners + np.roll(corners, 1, axis=0)) / 2
            misses = np.linalg.norm(rest[:, None] - middles, axis=-1).min(axis=0)
            if misses.max() < 0.1 * np.ptp(corners, axis=0).max():
                raise ValueError(f"the cells are of second order; keep their first {n} vertices")
