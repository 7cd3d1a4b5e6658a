"""Choosing a part of the boundary with a function of the coordinates."""

import warnings
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from ..._arguments import Bools, Floats, Ints, first_true, values_at
from ...mesh import Mesh, Mesh3D

Selector = Callable[..., ArrayLike]

_NEAR_THE_END = 0.96  # of the way from a facet's centre to a vertex, where two conditions may meet


def select(mesh: Mesh | Mesh3D, name: str, selector: Selector | None) -> Ints:
    """The boundary facets at whose centres the selector is true. None selects all of them."""
    boundary = np.flatnonzero(mesh.boundary)
    if selector is None:
        return boundary
    if not callable(selector):
        raise TypeError(
            f"{name} must be a function such as lambda x, y: x < 1e-9, got {selector!r}"
        )
    facets, centres = mesh.facets.take(boundary), mesh.facet_centres[boundary]
    chosen = _ask(name, selector, centres)
    for j in range(facets.sizes.max()):
        vertices = mesh.vertices[facets.entries[facets.offsets[:-1] + j % facets.sizes]]
        near_vertex = _ask(name, selector, centres + _NEAR_THE_END * (vertices - centres))
        if (i := first_true(near_vertex != chosen)) is not None:
            place = ", ".join(f"{x:.4g}" for x in centres[i])
            message = (
                f"{name} changes inside the boundary {'edge' if mesh.dim == 2 else 'face'} at "
                f"({place}), which gets the condition of its centre as a whole. That moves the "
                "eigenvalues. Give the mesh vertices where the condition changes"
            )
            warnings.warn(message, stacklevel=3)
            break
    return boundary[chosen]


def _ask(name: str, selector: Selector, points: Floats) -> Bools:
    answers = values_at(name, selector, points)
    if answers.dtype != bool or answers.shape not in ((), (len(points),)):
        raise ValueError(
            f"{name} must give True or False for each point, got {answers.dtype} of shape "
            f"{answers.shape}"
        )
    return np.broadcast_to(answers, len(points))
