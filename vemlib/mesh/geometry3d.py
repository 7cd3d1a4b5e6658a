"""The planes of all the faces of a mesh at once, and the volumes of its cells."""

from typing import NamedTuple

import numpy as np
import shapely

from .._arguments import Bools, Floats, Ints
from . import geometry
from .polyhedra import Polyhedra
from .rings import Rings


class Planes(NamedTuple):
    """Where the faces lie, and what they look like in their own planes."""

    normals: Floats  # (faces, 3), of length 1; a ring runs counter-clockwise around its normal
    axes: Floats  # (faces, 2, 3), two perpendicular directions in the plane
    areas: Floats  # (faces,)
    centroids: Floats  # (faces, 3)
    corners: Floats  # (corners, 2), along the axes and from the centroid


def vector_areas(vertices: Floats, faces: Rings) -> Floats:
    """The normal of each face times its area."""
    _, start, end = geometry.fan(vertices, faces)
    return np.add.reduceat(np.cross(start, end), faces.offsets[:-1]) / 2


def planes(vertices: Floats, faces: Rings) -> Planes:
    """The planes of faces that have an area."""
    normals = vector_areas(vertices, faces)
    areas = np.linalg.norm(normals, axis=1)
    normals /= areas[:, None]
    first = np.cross(normals, np.eye(3)[np.abs(normals).argmin(axis=1)])
    first /= np.linalg.norm(first, axis=1, keepdims=True)
    axes = np.stack([first, np.cross(normals, first)], axis=1)
    apex, spokes, _ = geometry.fan(vertices, faces)
    flat = np.einsum("cij,cj->ci", axes[faces.owner], spokes)
    middles = geometry.centroids(flat, Rings(np.arange(len(flat)), faces.sizes))
    centroids = apex + np.einsum("fi,fij->fj", middles, axes)
    return Planes(normals, axes, areas, centroids, flat - middles[faces.owner])


def _cones(cells: Polyhedra, planes: Planes) -> tuple[Floats, Floats, Floats]:
    """Cut cells into cones. Return the apexes, the vectors to the bases, and the volumes."""
    face = cells.sides.entries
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


def encloses(vertices: Floats, cells: Polyhedra, cell: Ints, points: Floats) -> Bools:
    """Whether each point is inside its cell: the faces then fill the whole solid angle, 4 pi."""
    sides = cells.sides.places(cell)
    faces = cells.faces.take(cells.sides.entries[sides.entries])
    point = sides.owner[faces.owner]
    # Each face is a fan of triangles. The directions to their corners are a, b and c.
    b = vertices[faces.corners] - points[point]
    b /= np.sqrt(np.vecdot(b, b))[:, None] + np.finfo(float).tiny
    a, c = b[faces.offsets[faces.owner]], b[faces.following]
    cosines = np.vecdot(a, b) + np.vecdot(b, c) + np.vecdot(c, a)
    angles = 2 * np.arctan2(np.vecdot(a, np.cross(b, c)), 1 + cosines)
    signs = cells.signs[sides.entries][faces.owner]
    return np.bincount(point, signs * angles, len(points)) > 3 * np.pi


def outlines(planes: Planes, faces: Rings, face: Ints) -> np.ndarray:
    """These faces as Shapely polygons, each in the coordinates of its own plane."""
    distinct, which = np.unique(face, return_inverse=True)
    return geometry.polygons(planes.corners, faces.places(distinct))[which]


def distances(planes: Planes, faces: Rings, face: Ints, points: Floats) -> Floats:
    """The distance of each point from its face."""
    offsets = points - planes.centroids[face]
    in_plane = shapely.points(np.einsum("fij,fj->fi", planes.axes[face], offsets))
    sideways = shapely.distance(outlines(planes, faces, face), in_plane)
    return np.hypot(sideways, np.vecdot(offsets, planes.normals[face]))
