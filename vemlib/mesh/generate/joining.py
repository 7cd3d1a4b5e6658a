"""Joining the pieces of clipped cells to their neighbours, so that every cell stays simple."""

import heapq
import math
from collections import defaultdict

import numpy as np

from ..._arguments import Floats
from ..rings import Rings

Ring = list[int]


def join_pieces(points: Floats, pieces: Rings, shares: Floats, n: int) -> dict[int, Ring]:
    """Join pieces until n remain or no two can be joined, and return the rings that are left.

    The piece with the least share of its Voronoi cell goes first, to the neighbour with which
    it has the longest border.
    """
    corners, ends = pieces.corners.tolist(), pieces.offsets.tolist()
    rings = {i: corners[ends[i] : ends[i + 1]] for i in range(len(pieces))}
    if len(rings) <= n:
        return rings
    left_of = {edge: i for i, ring in rings.items() for edge in _edges(ring)}
    share = np.round(shares, 9).tolist()
    queue = sorted(zip(share, rings, strict=True))
    while queue and len(rings) > n:
        queued, i = heapq.heappop(queue)
        if i not in rings or queued != share[i]:
            continue
        for j in _neighbours(points, rings[i], left_of):
            if union := _union(rings[i], rings[j]):
                left_of.update(dict.fromkeys(_edges(rings.pop(i)), j))
                rings[j], share[j] = union, share[j] + share[i]
                heapq.heappush(queue, (share[j], j))
                break
    return rings


def _edges(ring: Ring) -> list[tuple[int, int]]:
    return list(zip(ring, ring[1:] + ring[:1], strict=True))


def _neighbours(points: Floats, ring: Ring, left_of: dict[tuple[int, int], int]) -> list[int]:
    """The cells across the ring's edges, the longest border first."""
    border: dict[int, float] = defaultdict(float)
    for a, b in _edges(ring):
        if (b, a) in left_of:
            border[left_of[b, a]] += math.dist(points[a], points[b])
    return sorted(border, key=border.__getitem__, reverse=True)


def _union(one: Ring, other: Ring) -> Ring | None:
    """Join two rings. Return None unless they meet in one path, since a hole would arise."""
    edges = set(_edges(one) + _edges(other))
    after = {a: b for a, b in edges if (b, a) not in edges}
    shared = (len(edges) - sum((b, a) not in edges for a, b in edges)) // 2
    if len(set(one) & set(other)) != shared + 1:
        return None
    ring = [min(after)]
    while after[ring[-1]] != ring[0]:
        ring.append(after[ring[-1]])
    return ring
