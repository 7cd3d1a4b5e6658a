"""What a reader returns, and how it builds that from rows of numbers."""

from collections.abc import Iterable, Sequence
from itertools import chain
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ..._arguments import Floats, first_true
from ...mesh.polyhedra import Polyhedra
from ...mesh.repair.arrays import FLAT
from ...mesh.repair.checks import LARGEST
from ...mesh.rings import Rings

CORNERS_ONLY = ("read cells of higher order by their corners, so curved sides are now straight",)
"""The note of a reader that has left out the other nodes of a cell."""


class Parsed(NamedTuple):
    """A mesh as its file has it."""

    vertices: ArrayLike
    cells: Rings | Polyhedra
    bases: tuple[int, ...] = (0,)
    """What the indices may count from, the format's custom first."""
    z_is_optional: bool = False
    """Whether a z column was the author's choice, and dropping it worth a mention."""
    notes: tuple[str, ...] = ()
    """What the reader had to guess."""
    others: tuple[Any, ...] = ()
    """More readings of the same file, to try in turn if this one is no valid mesh."""


def flattened(vertices: ArrayLike) -> tuple[ArrayLike, tuple[str, ...]]:
    """Turn a flat mesh from its own plane into the (x, y) plane, and return a note on that."""
    points = np.asarray(vertices)
    if points.shape[1:] != (3,) or points.dtype.kind != "f" or not (abs(points) < LARGEST).all():
        return vertices, ()
    extent = np.ptp(points, axis=0) if len(points) > 2 else np.zeros(3)
    constant = extent <= FLAT * extent.max()
    if constant[2]:
        return vertices, ()
    if constant.sum() == 1:
        return points[:, ~constant], (f"dropped the constant {'xy'[constant.argmax()]} column",)
    centred = points - points.mean(axis=0)
    turned = centred @ np.linalg.svd(centred, full_matrices=False).Vh.T
    if np.ptp(turned[:, 2]) > FLAT * extent.max():
        return vertices, ()
    return turned[:, :2], ("turned the mesh from its own plane into the (x, y) plane",)


def from_rows(rows: Iterable[Sequence[float]], width: int) -> Floats:
    """Make a matrix from rows, without keeping them in many small lists, which is slow."""
    return np.fromiter(chain.from_iterable(rows), float).reshape(-1, width)


def positions(labels: ArrayLike, cells: Rings, kind: str = "vertex") -> Rings:
    """Turn labels, which may have gaps and any order, into indices."""
    known, first = np.unique(np.asarray(labels), return_index=True)
    if len(known) < np.size(labels):
        raise ValueError(f"two {'vertices' if kind == 'vertex' else 'faces'} have the same number")
    if (corner := first_true(~np.isin(cells.corners, known))) is not None:
        raise ValueError(
            f"cell {cells.owner[corner]} lists {kind} {cells.corners[corner]}, which is not defined"
        )
    return Rings(first[np.searchsorted(known, cells.corners)], cells.sizes)
