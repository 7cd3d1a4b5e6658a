"""The planes of all the faces of a mesh at once, and the volumes of its cells."""

from typing import NamedTuple

import numpy as np

from .._arguments import Floats
from . import geometry
from .cells import Cells
from .polyhedra import Polyhedra


class Planes(NamedTuple):
    """Where the faces lie, and what they look like in their own planes."""

    normals: Floats  # (faces, 3), of length 1; a ring runs counter-clockwise around its normal
    axes: Floats  # (faces, 2, 3), two perpendicular directions in the plane
    areas: Floats  # (faces,)
    centroids: Floats  # (faces, 3)
    corners: Floats  # (corners, 2), along the axes and from the centroid


def vector_areas(vertices: Floats, faces: Cells) -> Floats:
    """The normal of each face times its area."""
    _, start, end = geometry.fan(vertices, faces)
    return np.add.reduceat(np.cross(start, end), faces.offsets[:-1]) / 2


def planes(vertices: Floats, faces: Cells) -> Planes:
    """The planes of faces that have an area."""
    normals = vector_areas(vertices, faces)
    areas = np.linalg.norm(normals, axis=1)
    normals /= areas[:, None]
    first = np.cross(normals, np.eye(3)[np.abs(normals).argmin(axis=1)])
    first /= np.linalg.norm(first, axis=1, keepdims=True)
    axes = np.stack([first, np.cross(normals, first)], axis=1)
    apex, spokes, _ = geometry.fan(vertices, faces)
    flat = np.einsum("cij,cj->ci", axes[faces.owner], spokes)
    middles = geometry.centroids(flat, Cells(np.arange(len(flat)), faces.sizes))
    centroids = apex + np.einsum("fi,fij->fj", middles, axes)
    return Planes(normals, axes, areas, centroids, flat - middles[faces.owner])


def _cones(cells: Polyhedra, planes: Planes) -> tuple[Floats, Floats, Floats]:
    """A point on each cell's boundary, and from it the way to each side and the cone's volume."""
    face = cells.sides.corners
    apex = planes.centroids[face[cells.sides.offsets[:-1]]]
    spokes = planes.centroids[face] - apex[cells.sides.owner]
    heights = np.vecdot(spokes, planes.normals[face])
    return apex, spokes, cells.signs * planes.areas[face] * heights / 3


def volumes(cells: Polyhedra, planes: Planes) -> Floats:
    """Sums of signed cones, so that cells need not be convex."""
    return np.add.reduceat(_cones(cells, planes)[2], cells.sides.offsets[:-1])


def centroids(cells: Polyhedra, planes: Planes) -> Floats:
    """Centres of mass. That of a cone lies 3/4 of the way from its apex to its base."""
    apex, spokes, cones = _cones(cells, planes)
    moments = np.add.reduceat(cones[:, None] * spokes * 3 / 4, cells.sides.offsets[:-1])
    return apex + moments / np.add.reduceat(cones, cells.sides.offsets[:-1])[:, None]
