"""Voronoi meshes of the unit cube, where mirror images of the sites replace clipping."""

from itertools import chain, product

import numpy as np
from scipy.spatial import KDTree, Voronoi

from ..._arguments import Floats, Ints
from ..base import trusted
from ..geometry3d import vector_areas
from ..mesh3d import Mesh3D
from ..polyhedra import Polyhedra
from ..rings import Rings, lowest_linked
from .square import SAME_POINT, mirror_images, on_walls


def mesh_cube(n: int, rng: np.random.Generator, lloyd: int) -> Mesh3D:
    """The cells of n random sites after `lloyd` moves to their centroids."""
    sites: Floats = rng.random((n, 3))
    sites = sites[KDTree(sites).indices]  # neighbours in space become neighbours in memory
    for _ in range(lloyd):
        sites = _mesh(sites).centroids
    return _mesh(sites)


def _mesh(sites: Floats) -> Mesh3D:
    points, pairs, vertices, faces = _diagram(sites)
    # More than four sites share a sphere at a wall, and rounding can make two vertices of one.
    twins = KDTree(vertices).query_pairs(SAME_POINT, p=np.inf, output_type="ndarray")
    faces, kept = faces.renumbered(lowest_linked(twins, len(vertices))).without_repeats()
    labels, first = np.unique(faces.corners, return_index=True)
    labels = labels[np.argsort(first)]  # in the order of the cells
    numbers = np.empty(len(vertices), dtype=int)
    numbers[labels] = np.arange(len(labels))
    faces = faces.renumbered(numbers)
    vertices = on_walls(vertices[labels])

    behind, ahead = pairs[kept].T
    along = np.vecdot(vector_areas(vertices, faces), points[ahead] - points[behind])
    signs = np.where(along > 0, 1, -1)[:, None] * [1, -1]
    face, side = np.nonzero(pairs[kept] < len(sites))
    cells = Polyhedra(faces, pairs[kept][face, side], face, signs[face, side])
    return trusted(Mesh3D, vertices, cells)


def _diagram(sites: Floats) -> tuple[Floats, Ints, Floats, Rings]:
    """Return the sites with their mirror images, each face's two sites, vertices and faces.

    An image takes no part of the cube from a site. So there are enough once no cell sticks out.
    """
    reach = 1.6 / len(sites) ** (1 / 3)
    far = np.array(list(product([-3.0, 4.0], repeat=3)))  # these close every cell
    while True:
        diagram = Voronoi(np.vstack([sites, far, *mirror_images(sites, reach)]))
        rings = diagram.ridge_vertices
        faces = Rings(np.fromiter(chain.from_iterable(rings), int), list(map(len, rings)))
        pairs = np.sort(diagram.ridge_points)
        real = np.flatnonzero(pairs[:, 0] < len(sites))
        real = real[np.lexsort(pairs[real].T[::-1])]
        faces = faces.take(real)
        if reach > 1 or np.abs(diagram.vertices[faces.corners] - 0.5).max() < 0.5 + SAME_POINT:
            return diagram.points, pairs[real], diagram.vertices, faces
        reach *= 1.5
