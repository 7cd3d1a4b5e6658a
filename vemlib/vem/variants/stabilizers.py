"""The stabilisers A2 and B2 that other authors use in place of the paper's."""

import numpy as np

from ..._arguments import Floats
from ..element import Element
from ..forms import LocalMatrices, gram, mass_consistency, stabilizer, stiffness_consistency
from ..projectors import LocalSpaces, root
from .exact import exact_forms
from .parameter_free import self_stabilizer

MASS_SCALES = {2: ("diameter", "area"), 3: ("diameter", "volume")}
STABILIZATIONS = ("dofi", "trace", "diagonal", "exact", "self")


def variant_matrices(
    element: LocalSpaces, mass_scale: str = "diameter", stabilization: str = "dofi"
) -> LocalMatrices:
    """A1, A2, B1 and B2 on each cell, with the options of :func:`laplace`."""
    A1 = stiffness_consistency(element)
    B1 = mass_consistency(element)
    if stabilization == "exact":
        A2, B2 = exact_stabilizers(_polygons(element, stabilization))
        return A1, A2, B1, B2
    h = element.diameter[:, None]
    size = h**element.dim if mass_scale == "diameter" else element.measure[:, None]
    B2 = stabilizer(element.remainder(element.l2), dof_weights(stabilization, B1, size))
    if stabilization == "self":
        return A1, self_stabilizer(_polygons(element, stabilization)), B1, B2
    sigma = dof_weights(stabilization, A1, h ** (element.dim - 2))
    return A1, stabilizer(element.remainder(element.elliptic), sigma), B1, B2


def dof_weights(stabilization: str, consistency: Floats, scale: Floats) -> Floats:
    """The weight of each dof in a stabiliser, (m, d) or (m, 1); `scale` is the paper's, (m, 1)."""
    diagonal = np.diagonal(consistency, axis1=1, axis2=2)
    if stabilization == "trace":
        return diagonal.mean(axis=1, keepdims=True)
    if stabilization == "diagonal":
        return np.maximum(diagonal, scale)
    return scale


def exact_stabilizers(element: Element, fineness: float = 1.0) -> tuple[Floats, Floats]:
    """A2 and B2 with the forms a and b themselves, applied to what the projectors leave."""
    a, b = exact_forms(element, fineness)
    # The boundary mean vanishes on what the elliptic projector leaves, and makes a definite.
    definite = a + gram(element.conditions[:, :1])
    A2 = gram(root(definite) @ element.remainder(element.elliptic))
    B2 = gram(root(b) @ element.remainder(element.l2))
    _check_pythagoras(stiffness_consistency(element) + A2, a)
    _check_pythagoras(mass_consistency(element) + B2, b)
    return A2, B2


def _check_pythagoras(parts: Floats, whole: Floats) -> None:
    """Both projections are orthogonal, so only rounding can keep the parts from adding up."""
    size = np.sqrt(np.diagonal(whole, axis1=1, axis2=2))
    error = np.abs((parts - whole) / size[:, None] / size[..., None]).max()
    if not error < 1e-4:
        raise ValueError(
            f"rounding changes the exact matrices of a cell by {error:.0e} of their size: the "
            "degree is too high for so thin a cell. Lower k, or use dofs='orthonormal'"
        )


def _polygons(element: LocalSpaces, stabilization: str) -> Element:
    """Return the batch, after checking that it is in 2D."""
    if not isinstance(element, Element):
        raise ValueError(f"stabilization={stabilization!r} exists only in 2D; use 'dofi'")
    return element
