"""Polyhedra that overlap, or touch without sharing a whole face.

A face that only one cell lists counts as boundary, and would carry a boundary condition.
"""

import numpy as np
import shapely

from ..._arguments import Floats, first_true
from .. import geometry3d
from ..locate import candidates
from ..polyhedra import Polyhedra
from .seams import GAP


def check_contact(vertices: Floats, cells: Polyhedra, weld: bool, base: int) -> None:
    """Refuse a cell that lies just inside, or just outside, another cell's boundary face."""
    sides = np.flatnonzero(np.bincount(cells.sides.entries)[cells.sides.entries] == 1)
    faces, owner = cells.faces.take(cells.sides.entries[sides]), cells.sides.owner[sides]
    planes = geometry3d.planes(vertices, faces)
    polygons = geometry3d.outlines(planes, faces, np.arange(len(faces)))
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
        for point, other in candidates(vertices, cells.vertices, at):
            is_inside = geometry3d.encloses(vertices, cells, other, at[point])
            if (i := first_true(is_inside & (other != owner[point]))) is not None:
                what = fault.format(other=other[i] + base, face=(faces[point[i]] + base).tolist())
                raise ValueError(f"cell {owner[point[i]] + base} {what}")
