"""Voronoi meshes of the unit square, where mirror images of the sites replace clipping."""

from collections.abc import Iterator

import numpy as np
from scipy.spatial import Delaunay, KDTree

from ..._arguments import Floats, Ints
from ..base import trusted
from ..geometry import centroids, cross
from ..mesh import Mesh
from ..rings import Rings, groups

SAME_POINT = 1e-9
# Four far sites close the cells of all sites in the unit square, and own no part of it.
FAR = np.array([[-3.0, -3.0], [4.0, -3.0], [4.0, 4.0], [-3.0, 4.0]])
_TILE = 2000  # sites; Qhull takes three times as long for each once it outgrows the cache


def mesh_square(n: int, rng: np.random.Generator, lloyd: int) -> Mesh:
    """The cells of n random sites after `lloyd` moves to their centroids."""
    sites = rng.random((n, 2))
    # Strip by strip, so that neighbours in the plane are neighbours in memory.
    sites = sites[np.lexsort((sites[:, 0], np.floor(sites[:, 1] * np.sqrt(n) / 4)))]
    for _ in range(lloyd):
        moved = np.empty_like(sites)
        for own, centres, cells in _tiles(sites):
            moved[own] = centroids(centres, cells)
        sites = moved
    return _merge_twins(*_gather(sites))


def _tiles(sites: Floats) -> Iterator[tuple[Ints, Floats, Rings]]:
    """Tile by tile: the indices of its sites, and the vertices and rings of their cells."""
    across = int(np.ceil(np.sqrt(len(sites) / _TILE)))
    x, y = sites.T.copy()
    tile = np.floor(y * across) * across + np.floor(x * across)
    order = np.argsort(tile, kind="stable")
    for own in np.split(order, np.flatnonzero(np.diff(tile[order])) + 1):
        reach, found = 3 / np.sqrt(len(sites)), None
        while found is None:
            low, high = sites[own].min(axis=0) - reach, sites[own].max(axis=0) + reach
            halo = (low[0] < x) & (x < high[0]) & (low[1] < y) & (y < high[1])
            halo[own] = False
            found = _cells(sites[own], sites[np.flatnonzero(halo)], reach)
            reach *= 2
        yield own, *found


def _cells(own: Floats, halo: Floats, reach: float) -> tuple[Floats, Rings] | None:
    """The cells of a tile's own sites, or None if a site beyond `reach` could change them."""
    near = np.vstack([own, halo])
    triangulation = Delaunay(np.vstack([near, FAR, *mirror_images(near, reach)]))
    site_of = triangulation.simplices.ravel()
    real = np.flatnonzero(site_of < len(own))
    site_of, triangle = site_of[real], real // 3
    centres = _circumcentres(triangulation.points.take(triangulation.simplices, axis=0))
    corners = centres.take(triangle, axis=0)
    x, y = (corners - own.take(site_of, axis=0)).T
    # A vertex is certain if it is in the square, and its empty circle is where we know all sites.
    radius = np.sqrt(x * x + y * y)
    known = all(
        max((at - radius).min(), 0) > along.min() - reach
        and min((at + radius).max(), 1) < along.max() + reach
        for at, along in zip(corners.T, own.T, strict=True)
    )
    if reach <= 1 and not (known and np.abs(corners - 0.5).max() < 0.5 + SAME_POINT):
        return None
    order = np.argsort(8.0 * site_of + np.arctan2(y, x))  # by site, then counter-clockwise
    return centres, Rings(triangle[order], np.bincount(site_of))


def mirror_images(sites: Floats, reach: float) -> list[Floats]:
    """Reflections of the sites within `reach` of a wall of the unit square or cube."""
    images = []
    for axis in range(sites.shape[1]):
        for wall in (0.0, 1.0):
            image = sites[np.abs(sites[:, axis] - wall) < reach]
            image[:, axis] = 2 * wall - image[:, axis]
            images.append(image)
    return images


def on_walls(vertices: Floats) -> Floats:
    """The same points, exactly on a wall where they are so up to rounding."""
    walls = np.abs(vertices.round())
    return np.where(np.abs(vertices - walls) < SAME_POINT, walls, vertices)


def _circumcentres(triangles: Floats) -> Floats:
    a, b = triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0]
    turned = b * (a * a).sum(axis=1)[:, None] - a * (b * b).sum(axis=1)[:, None]
    return triangles[:, 0] + turned[:, ::-1] * [1, -1] / (2 * cross(a, b)[:, None])


def _gather(sites: Floats) -> tuple[Floats, Rings]:
    """The cells of all tiles, in the order of their sites."""
    points, corners, owners, count = [], [], [], 0
    for own, centres, cells in _tiles(sites):
        used, local = np.unique(cells.corners, return_inverse=True)
        points.append(centres[used])
        corners.append(local + count)
        owners.append(own[cells.owner])
        count += len(used)
    owner = np.concatenate(owners)
    order = np.argsort(owner, kind="stable")
    return np.vstack(points), Rings(np.concatenate(corners)[order], np.bincount(owner))


def _merge_twins(centres: Floats, cells: Rings) -> Mesh:
    """A vertex is found twice between two tiles, and on a wall, where four sites share a circle."""
    tree = KDTree(centres, balanced_tree=False)
    twins = tree.query_pairs(SAME_POINT, p=np.inf, output_type="ndarray")
    label = groups(twins, len(centres))[cells.corners]
    kept = label != label[cells.following]
    _, first, corners = np.unique(label[kept], return_index=True, return_inverse=True)
    vertices = on_walls(centres[cells.corners[kept][first]])
    return trusted(Mesh, vertices, Rings(corners, np.bincount(cells.owner[kept])))
