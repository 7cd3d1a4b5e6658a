"""The four local matrices, each (m, d, d): two for consistency and two for stabilisation.

There are m cells with d local dofs. Each matrix is built as F'F, so that rounding cannot make it
indefinite.
"""

import numpy as np

from .._arguments import Floats
from .element import Element
from .projectors import LocalSpaces, root
from .variants.exact import exact_forms
from .variants.parameter_free import self_stabilizer

MASS_SCALES = {2: ("diameter", "area"), 3: ("diameter", "volume")}
STABILIZATIONS = ("dofi", "trace", "diagonal", "exact", "self")

LocalMatrices = tuple[Floats, Floats, Floats, Floats]


def gram(factor: Floats) -> Floats:
    """F'F, for a stack of matrices F."""
    # With a copy NumPy calls a general product, which is the faster one on small matrices.
    return factor.mT @ factor.copy()


def stiffness_consistency(element: LocalSpaces) -> Floats:
    """A1: a(elliptic projection of u, elliptic projection of v)."""
    stiffness = element.stiffness[:, 1:, 1:]  # the constant has no gradient
    return gram(root(stiffness) @ element.elliptic[:, 1:])


def mass_consistency(element: LocalSpaces) -> Floats:
    """B1: b(L2 projection of u, L2 projection of v)."""
    return gram(root(element.mass) @ element.l2)


def stabilizer(remainder: Floats, weights: Floats) -> Floats:
    """A2 or B2: the weighted dot product of the remainders' dofs."""
    return gram(np.sqrt(weights)[..., None] * remainder)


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


def local_matrices(
    element: LocalSpaces, mass_scale: str = "diameter", stabilization: str = "dofi"
) -> LocalMatrices:
    """A1, A2, B1 and B2 on each cell."""
    A1 = stiffness_consistency(element)
    B1 = mass_consistency(element)
    if stabilization == "exact":
        A2, B2 = exact_stabilizers(polygons(element, stabilization))
        return A1, A2, B1, B2
    h = element.diameter[:, None]
    size = h**element.dim if mass_scale == "diameter" else element.measure[:, None]
    sigma = dof_weights(stabilization, A1, h ** (element.dim - 2))
    tau = dof_weights(stabilization, B1, size)
    B2 = stabilizer(element.remainder(element.l2), tau)
    if stabilization == "self":
        return A1, self_stabilizer(polygons(element, stabilization)), B1, B2
    A2 = stabilizer(element.remainder(element.elliptic), sigma)
    return A1, A2, B1, B2


def polygons(element: LocalSpaces, stabilization: str) -> Element:
    """The same batch, if it suits a stabilisation that needs polygons."""
    if not isinstance(element, Element):
        raise ValueError(f"stabilization={stabilization!r} exists only in 2D; use 'dofi'")
    return element
