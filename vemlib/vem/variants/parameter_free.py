"""A stiffness matrix with no parameter: the gradient is projected on a richer space.

The space holds the gradients of P_k and the curls of P_degree, and so all of P_(k-1)^2. A curl has
no divergence, so its product with grad v is an integral over the boundary, where v is known.
"""

from dataclasses import replace
from functools import cache

import numpy as np
from numpy.polynomial.legendre import legder, legvander

from ..._arguments import Floats
from ..element import Element
from ..polynomials import derivatives, dimension, exponents, gauss
from ..projectors import root

_EXTRA = 3  # degrees above the least that counting allows
_ENOUGH = 0.02  # the part of any function's energy that two degrees fewer must already see
_HIGHEST = 18  # beyond this, rounding makes the monomials dependent


def least_degree(element: Element) -> int:
    """The least degree with as many polynomials as there are dofs on a cell's boundary."""
    degree = element.k
    while dimension(degree) < element.k * element.vertices.shape[1]:
        degree += 1
    return degree


def projected_remainder(element: Element, degree: int) -> Floats:
    """Project the gradient of u minus its elliptic projection. The result F gives A2 = F'F.

    The rows belong to an orthonormal basis, ordered by the degree of the curls.
    """
    rich = replace(element, k=degree, dofs="orthonormal")  # only its polynomials are used
    # With the curls, the gradients of x^2 P_(k-2) span those of P_k.
    own = np.flatnonzero(exponents(element.k)[0] >= 2)
    dx, dy = derivatives(degree)
    mixed = dx[own] @ rich.mass @ dy[1:].T - dy[own] @ rich.mass @ dx[1:].T
    mixed *= np.linalg.det(rich.frame)[:, None, None]
    gradients, curls = rich.stiffness[:, own[:, None], own], rich.stiffness[:, 1:, 1:]
    gram = np.block([[gradients, mixed], [mixed.mT, curls]])
    gram *= 1 + 1e-13 * np.eye(gram.shape[-1])  # so that rounding cannot make it indefinite

    # The remainder is orthogonal to the gradients. A curl's flux is a derivative along the edge.
    fluxes = np.tensordot(rich.monomials_on_facets[1:], _along_edge(degree, element.k), 1)
    products = element.facet_means(fluxes) @ element.remainder(element.elliptic)
    return np.linalg.solve(root(gram).mT, np.pad(products, [(0, 0), (len(own), 0), (0, 0)]))


@cache
def _along_edge(degree: int, k: int) -> Floats:
    """The matrix that differentiates a polynomial along an edge, and projects on P_k.

    Both polynomials are held by their values at Gauss points.
    """
    coefficients = np.linalg.inv(legvander(2 * gauss(degree + 1)[0] - 1, degree))
    derivative = legder(coefficients, scl=2)[: k + 1]
    return (legvander(2 * gauss(k + 1)[0] - 1, len(derivative) - 1) @ derivative).T


def self_stabilizer(element: Element, degree: int = 0) -> Floats:
    """Compute A2. On each cell, raise the degree until the highest curls add little."""
    degree = degree or least_degree(element) + _EXTRA
    if degree > max(_HIGHEST, element.k + 8):
        raise ValueError(
            f"stabilization='self' finds no safe degree for cell {element.cells[0]}: it has too "
            "many vertices, or too many on one line. Split it, lower k, or use 'dofi'"
        )
    factor = projected_remainder(element, degree)
    A2 = factor.mT @ factor
    newest = factor[:, dimension(degree - 2) - dimension(degree) :]
    # The shift leaves out the polynomials, and what lives on a tiny edge and has next to no mass.
    shift = 1e-8 * (1 + np.trace(A2, axis1=1, axis2=2))[:, None, None] * np.eye(A2.shape[-1])
    margin = (1 - _ENOUGH) * A2 - newest.mT @ newest + shift
    unsafe = np.linalg.eigvalsh(margin)[:, 0] < 0
    if unsafe.any():
        A2[unsafe] = self_stabilizer(element.part(unsafe), degree + 2)
    return A2
