"""From the vertices and cells that users bring to arrays of known type and shape."""

from array import array
from collections.abc import Iterable, Sequence
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..._arguments import Floats, first_true
from ..polyhedra import Polyhedra
from ..rings import Rings
from .checks import LARGEST

FLAT = 1e-9
"""A mesh is plane if its thickness is within this fraction of its extent."""


def as_vertices(given: ArrayLike, base: int = 0, dim: int = 2) -> Floats:
    """A copy as floats of shape (n, dim), or in 2D with a constant z as well."""
    shape = f"shape (n, {dim})"
    try:
        vertices = np.array(given)
    except ValueError:
        raise ValueError(f"vertices must have {shape}, got rows of unequal length") from None
    if vertices.dtype.kind not in "iuf":
        raise TypeError(f"vertices must be real numbers of {shape}, got {vertices.dtype}")
    if vertices.ndim != 2 or vertices.shape[1] not in (dim, 3) or len(vertices) < 3:
        raise ValueError(
            f"vertices must have {shape}, one row for each of at least 3, got {vertices.shape}"
        )
    vertices = vertices.astype(float, order="C")
    if vertices.shape[1] > dim and (np.abs(vertices) < LARGEST).all():
        _check_plane(vertices, base)
    return vertices


def _check_plane(vertices: Floats, base: int) -> None:
    z = vertices[:, 2]
    if np.ptp(z) > FLAT * np.ptp(vertices, axis=0).max():
        raise ValueError(
            f"the mesh is 3D: z runs from {z.min():g} at vertex {z.argmin() + base} to "
            f"{z.max():g} at vertex {z.argmax() + base}; expected polygons in the (x, y) plane. "
            "If these are the surface of a body, mesh its volume too. Solids go to Mesh3D, with a "
            "list of faces for each cell"
        )


def as_cells(given: Iterable[ArrayLike], base: int = 0) -> Rings:
    """The rings end to end, with their indices as they came. Messages count from `base`."""
    if isinstance(given, Rings):
        return given
    if isinstance(given, np.ndarray) and given.ndim == 2 and given.dtype.kind in "iuf":
        return whole_cells(given.ravel(), np.full(len(given), given.shape[1]), base)
    if not isinstance(given, Iterable):
        raise TypeError(f"cells must hold one sequence of indices for each cell, got {given!r}")
    rings = [np.asarray(ring) for ring in given]
    for i, ring in enumerate(rings):
        if ring.ndim != 1 or ring.dtype.kind not in "iuf":
            error = ValueError if ring.dtype.kind in "iuf" else TypeError
            raise error(
                f"cell {i + base} must be a flat sequence of vertex indices, "
                f"got {ring.dtype} of shape {ring.shape}"
            )
    return from_rings((ring.tolist() for ring in rings), base)


def as_polyhedra(given: Iterable[Iterable[Any]], base: int = 0) -> Polyhedra:
    """The faces end to end, with their indices as they came. Messages count from `base`."""
    if isinstance(given, Polyhedra):
        return given
    if not isinstance(given, Iterable):
        raise TypeError(f"cells must hold one list of faces for each cell, got {given!r}")
    corners = array("d")
    sizes: list[int] = []
    counts = []
    for i, cell in enumerate(given.tolist() if isinstance(given, np.ndarray) else given, base):
        try:
            faces = [array("d", face) for face in cell]
        except TypeError:
            raise TypeError(
                f"cell {i} must be a list of faces, each a flat sequence of vertex indices"
            ) from None
        if not faces:
            raise ValueError(f"cell {i} is empty: it has no faces")
        corners.extend(chain(*faces))
        sizes.extend(map(len, faces))
        counts.append(len(faces))
    owner = np.repeat(np.arange(len(counts)), counts)
    indices = whole_cells(np.array(corners), np.bincount(owner, sizes), base).corners
    return Polyhedra.unshared(Rings(indices, sizes), owner)


def from_rings(rings: Iterable[Sequence[float]], base: int = 0) -> Rings:
    """Rings from one list of indices for each. The lists are read once, and not kept."""
    corners, sizes = array("d"), []
    for ring in rings:
        corners.extend(ring)
        sizes.append(len(ring))
    return whole_cells(np.array(corners), sizes, base)


def whole_cells(corners: np.ndarray, sizes: ArrayLike, base: int = 0) -> Rings:
    """Cells from indices of any numeric type: MATLAB, for one, keeps them as floats."""
    corners = corners.astype(float)
    if (i := first_true(~(np.abs(corners) < 2**53) | (corners != np.floor(corners)))) is not None:
        cell = np.searchsorted(np.cumsum(sizes), i, side="right")
        raise ValueError(f"cell {cell + base} lists {corners[i]:g}, which is not a vertex index")
    return Rings(corners, sizes)
