"""Diffusion, density and potential: from the local matrices of the Laplacian to weighted ones."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from ..._arguments import Floats, first_true, values_at
from ..forms import LocalMatrices
from ..polynomials import dimension
from ..projectors import LocalSpaces

Given = ArrayLike | Callable[..., ArrayLike]


class Coefficient:
    """A number, one number for each cell, or a function of the coordinates."""

    def __init__(self, name: str, given: Given, cells: int) -> None:
        self.name = name
        self.function = given if callable(given) else None
        self.constant = given if np.isscalar(given) else None
        # On each cell: the mean, the least and the greatest value, and the greatest distance
        # from a polynomial. For a function they are filled in during the assembly.
        blank: Floats = np.zeros((4, cells))
        self.mean, self.least, self.greatest, self.rough = blank
        if not callable(given):
            values = self._checked(given, (cells,), f"a number, or {cells}: one for each cell")
            self.mean = self.least = self.greatest = values

    @property
    def given(self) -> Given:
        """The coefficient, in a form that :func:`laplace` takes."""
        return self.function or self.mean

    def _checked(self, given: ArrayLike, shape: tuple[int, ...], expected: str) -> Floats:
        values = np.array(given)
        if values.dtype.kind not in "biuf":
            raise TypeError(f"{self.name} must give real numbers, got {values.dtype}")
        if values.shape not in ((), shape):
            raise ValueError(f"{self.name} must give {expected}; got shape {values.shape}")
        if not np.isfinite(values).all():
            raise ValueError(f"{self.name} must be finite, got {values[~np.isfinite(values)][0]}")
        if self.name != "potential" and values.min() <= 0:
            raise ValueError(f"{self.name} must be positive, got {values.min():g}")
        return np.broadcast_to(values.astype(float), shape)

    def sample(self, element: LocalSpaces) -> tuple[Floats, Floats, Floats]:
        """The quadrature points and weights of a batch, and the function's values there."""
        assert self.function is not None
        points, weights = element.quadrature(2 * element.k)
        if (i := first_true(weights.min(axis=1) < -1e-12 * element.measure)) is not None:
            raise ValueError(
                f"a function as {self.name} needs polyhedra whose centroid sees all their faces, "
                f"unlike cell {element.cells[i]}. Split it, or give one number for each cell"
            )
        given = values_at(self.name, self.function, element.place(points))
        return points, weights, self._checked(given, weights.shape, "one value for each point")

    def has_changed(self, element: LocalSpaces) -> bool:
        """Whether the function now gives other values on a batch than it gave at the assembly."""
        if self.function is None:
            return False
        _, weights, values = self.sample(element)
        change = np.vecdot(weights, values) / element.measure - self.mean[element.cells]
        return bool((np.abs(change) > 1e-9 * np.abs(values).max(axis=1)).any())

    def times(
        self, element: LocalSpaces, plain: Floats, fields: Callable[[Floats], Floats]
    ) -> Floats:
        """A consistency matrix with this coefficient as its weight.

        The least value on a cell multiplies the `plain` matrix. The rest weighs the products of
        the `fields`, which are given at points (m, q, dim) as (components, m, q, d).
        """
        cells = element.cells
        if self.function is None:
            return self.mean[cells, None, None] * plain
        points, weights, values = self.sample(element)
        self.mean[cells] = np.vecdot(weights, values) / element.measure
        self.least[cells], self.greatest[cells] = values.min(axis=1), values.max(axis=1)
        self.rough[cells] = _distance_from_polynomials(element, points, weights, values)
        rest = np.abs(weights) * (values - self.least[cells, None])
        factors = np.sqrt(rest)[..., None] * fields(points)
        return self.least[cells, None, None] * plain + (factors.mT @ factors).sum(axis=0)


def _distance_from_polynomials(
    element: LocalSpaces, points: Floats, weights: Floats, values: Floats
) -> Floats:
    """How far values (m, q) are from their L2 projection on P_1, or on P_2 if k allows it."""
    size = dimension(min(element.k, 2), element.dim)
    basis = element.monomials(points)[..., :size]
    moments = basis.mT @ (weights * values)[..., None]
    projection = basis @ np.linalg.solve(element.mass[:, :size, :size], moments)
    return np.abs(values - projection[..., 0]).max(axis=1)


def weighted(
    element: LocalSpaces,
    plain: LocalMatrices,
    diffusion: Coefficient,
    density: Coefficient,
    potential: Coefficient,
) -> LocalMatrices:
    """The matrices of -div(diffusion grad u) + potential u = lambda density u.

    A2 is scaled by the mean diffusion, and B2 by the mean density. A2 also gains B2 times the mean
    potential, but only if that is positive, since a negative one would weaken it.
    """
    if (diffusion.constant, density.constant, potential.constant) == (1, 1, 0):
        return plain

    def gradients(points: Floats) -> Floats:
        # The gradient of the elliptic projection would lose the rate of convergence from k = 3 on.
        return element.monomials(points)[..., : element.gradient.shape[-2]] @ element.gradient

    def values(points: Floats) -> Floats:
        return (element.monomials(points) @ element.l2)[None]

    A1, A2, B1, B2 = plain
    stiffness = diffusion.times(element, A1, gradients) + potential.times(element, B1, values)
    mass = density.times(element, B1, values)
    a, v, rho = (c.mean[element.cells, None, None] for c in (diffusion, potential, density))
    return stiffness, a * A2 + np.maximum(v, 0) * B2, mass, rho * B2
