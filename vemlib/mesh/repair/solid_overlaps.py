"""Polyhedra that overlap, or touch without sharing a whole face.

A face that only one cell lists counts as boundary, and would carry a boundary condition.
"""

import numpy as np
import shapely
from scipy.spatial import KDTree

from ..._arguments import Floats, Ints, first_true
from .. import geometry3d
from ..cells import Cells
from ..polyhedra import Polyhedra
from .seams import GAP

_AT_ONCE = 10_000  # pairs of a point and a cell


def check_contact(vertices: Floats, cells: Polyhedra, weld: bool, base: int) -> None:
    """No other cell lies just inside a boundary face, nor, but at a slit, just outside it."""
    sides = np.flatnonzero(np.bincount(cells.sides.corners)[cells.sides.corners] == 1)
    faces, owner = cells.faces.take(cells.sides.corners[sides]), cells.sides.owner[sides]
    planes = geometry3d.planes(vertices, faces)
    polygons = shapely.polygons(shapely.linearrings(planes.corners, indices=faces.owner))
    flat = shapely.get_coordinates(shapely.point_on_surface(polygons))
    points = planes.centroids + np.einsum("fi,fij->fj", flat, planes.axes)
    widths = 4 * planes.areas / shapely.length(polygons)
    outward = (GAP * widths * cells.signs[sides])[:, None] * planes.normals
    probes = {"overlaps cell {other}": points - outward}
    if weld:
        probes[
            "touches cell {other}, which does not list its face {face}. Both must list the same "
            "faces, with any hanging nodes. weld=False takes the contact for a slit, which adds "
            "Dirichlet walls inside the domain and changes the eigenvalues"
        ] = points + outward
    for fault, at in probes.items():
        point, other = _holders(vertices, cells, at)
        if (i := first_true(other != owner[point])) is not None:
            what = fault.format(other=other[i] + base, face=(faces[point[i]] + base).tolist())
            raise ValueError(f"cell {owner[point[i]] + base} {what}")


def _holders(vertices: Floats, cells: Polyhedra, points: Floats) -> tuple[Ints, Ints]:
    """All pairs of a point and a cell that holds it."""
    corners, starts = vertices[cells.vertices.corners], cells.vertices.offsets[:-1]
    low, high = np.minimum.reduceat(corners, starts), np.maximum.reduceat(corners, starts)
    near = KDTree(points).query_ball_point((low + high) / 2, (high - low).max(axis=1) / 2, np.inf)
    found = Cells(np.concatenate(near), list(map(len, near)))
    point, cell = found.corners, found.owner
    in_box = np.flatnonzero(((low[cell] < points[point]) & (points[point] < high[cell])).all(1))
    held: list[int] = []
    for part in np.array_split(in_box, 1 + len(in_box) // _AT_ONCE):
        held.extend(part[_winding(vertices, cells, points[point[part]], cell[part]) > 0.75])
    return point[held], cell[held]


def _winding(vertices: Floats, cells: Polyhedra, points: Floats, cell: Ints) -> Floats:
    """The solid angle of a cell's boundary over 4 pi: 1 seen from inside, and 0 from outside."""
    sides = cells.sides.places(cell)
    faces = cells.faces.take(cells.sides.corners[sides.corners])
    pair = sides.owner[faces.owner]
    b = vertices[faces.corners] - points[pair]
    b /= np.linalg.norm(b, axis=1, keepdims=True)
    a, c = b[faces.offsets[faces.owner]], b[faces.following]
    cosines = np.vecdot(a, b) + np.vecdot(b, c) + np.vecdot(c, a)
    angles = 2 * np.arctan2(np.vecdot(a, np.cross(b, c)), 1 + cosines)
    signs = cells.signs[sides.corners][faces.owner]
    return np.bincount(pair, signs * angles, len(points)) / (4 * np.pi)
