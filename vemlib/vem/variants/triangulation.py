"""Triangles inside polygons, graded towards the vertices, where virtual functions are singular.

Triangles are counter-clockwise. Side 3 t + i of triangle t is the one opposite its corner i.
"""

import numpy as np

from ..._arguments import Floats, Ints
from ...mesh.geometry import cross, triangle_corners
from ...mesh.rings import Rings

SMALLEST_FEATURE = 1e-8
"""The shortest edge or gap that can be resolved, as a fraction of the cell's diameter."""
_DIGITS = 6
"""Scores are rounded, so that the ties of a symmetric cell do not depend on its units."""


def triangulate(rings: Floats, fineness: float = 1.0) -> tuple[Floats, Ints, Ints]:
    """Mesh m simple polygons (m, n, 2) of diameter 1, each apart from the others.

    Returns the points, the triangles and the polygon of each point. Sides that are too long are
    halved, and flips keep the triangles Delaunay. Neither step can leave the polygon.
    """
    m, n, _ = rings.shape
    points, owner = rings.reshape(-1, 2), np.repeat(np.arange(m), n)
    at_vertex = _vertex_sizes(rings) / fineness
    triangles, _ = triangle_corners(points.round(12), Rings(np.arange(m * n), np.full(m, n)))
    while True:
        triangles, twin = _delaunay(points, triangles)
        apex, start, end = _sides(triangles)
        own, cell = np.flatnonzero(twin < np.arange(len(twin))), owner[apex]
        a, b = points[start[own]], points[end[own]]
        distance = nearest_point(rings[cell[own]], a[:, None], b[:, None])[1]
        allowed = (at_vertex[cell[own]] + 2 * distance).min(axis=1).clip(max=0.4) / fineness
        score = np.zeros(len(twin) + 1)  # the last entry takes the twins of boundary sides
        score[own] = score[twin[own]] = np.hypot(*(b - a).T) / allowed - 1
        chosen = _choose(score[:-1], twin)
        if not len(chosen):
            return points, triangles, owner
        first = chosen[twin[chosen] < chosen]
        middle = len(points) + np.searchsorted(first, np.maximum(chosen, twin[chosen]))
        points = np.vstack([points, (points[start[first]] + points[end[first]]) / 2])
        owner = np.append(owner, cell[first])
        triangles[chosen // 3] = np.column_stack([apex[chosen], start[chosen], middle])
        triangles = np.vstack([triangles, np.column_stack([apex[chosen], middle, end[chosen]])])


def nearest_point(points: Floats, start: Floats, end: Floats) -> tuple[Floats, Floats]:
    """Where in [0, 1] each segment comes nearest to each point, and the distance there."""
    point, along = ((v[..., 0] + 1j * v[..., 1]) for v in (points - start, end - start))
    t = (point / along).real.clip(0, 1)
    return t, np.abs(point - t * along)


def _vertex_sizes(rings: Floats) -> Floats:
    """How long a side may be at each vertex, (m, n).

    It is a fraction of the distance to the nearest edge that does not end there. The fraction
    falls as the angle widens, because the singularity r^(pi / angle) grows stronger.
    """
    before, after = np.roll(rings, 1, axis=1), np.roll(rings, -1, axis=1)
    distance = nearest_point(rings[:, :, None], rings[:, None], after[:, None])[1]
    i = np.arange(rings.shape[1])
    distance[:, i, i] = distance[:, i, i - 1] = np.inf
    if distance.min() < SMALLEST_FEATURE:
        raise ValueError(
            f"a cell has an edge or gap of {distance.min():.1e} times its diameter, and exact "
            f"matrices need {SMALLEST_FEATURE:g}. Merge its vertices, or use another stabilization"
        )
    angle = _angle(after - rings, before - rings) % (2 * np.pi)
    return distance.min(axis=2) * 0.8 * 0.3 ** ((angle / np.pi) ** 2)


def _delaunay(points: Floats, triangles: Ints) -> tuple[Ints, Ints]:
    """Flip sides whose two opposite angles exceed pi. Also return each side's twin, or -1."""
    while True:
        apex, start, end = _sides(triangles)
        twin = _twins(start, end)
        angle = np.abs(_angle(points[start] - points[apex], points[end] - points[apex]))
        chosen = _choose(np.where(twin < 0, 0, angle + angle[twin] - np.pi), twin)
        if not len(chosen):
            return triangles, twin
        triangles[chosen // 3] = np.column_stack([apex[chosen], start[chosen], apex[twin[chosen]]])


def _sides(triangles: Ints) -> tuple[Ints, Ints, Ints]:
    """The opposite corner, the start and the end of every side."""
    return triangles.flatten(), triangles[:, [1, 2, 0]].ravel(), triangles[:, [2, 0, 1]].ravel()


def _twins(start: Ints, end: Ints) -> Ints:
    keys = np.minimum(start, end) * len(start) + np.maximum(start, end)
    order, twin = np.argsort(keys), np.full(len(keys), -1)
    pair = np.flatnonzero(np.diff(keys[order]) == 0)
    twin[order[pair]], twin[order[pair + 1]] = order[pair + 1], order[pair]
    return twin


def _choose(score: Floats, twin: Ints) -> Ints:
    """The sides of positive score that are the best of both their triangles, so none clash."""
    score, name = score.round(_DIGITS), np.maximum(np.arange(len(twin)), twin)
    best = np.lexsort((name.reshape(-1, 3), score.reshape(-1, 3)))[:, -1:] == np.arange(3)
    wanted = best.ravel() & (score > 0)
    return np.flatnonzero(wanted & (wanted[twin] | (twin < 0)))


def _angle(a: Floats, b: Floats) -> Floats:
    return np.arctan2(cross(a, b), a[..., 0] * b[..., 0] + a[..., 1] * b[..., 1])
