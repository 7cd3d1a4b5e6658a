"""Diffusion, density and potential: from the local matrices of the Laplacian to weighted ones."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from ..._arguments import Floats, first_true
from ..forms import LocalMatrices
from ..projectors import LocalSpaces

Given = ArrayLike | Callable[..., ArrayLike]


class Coefficient:
    """A number, one number for each cell, or a function of the coordinates."""

    def __init__(self, name: str, given: Given, cells: int, positive: bool) -> None:
        self.name, self.positive = name, positive
        self.least = np.inf  # of the values seen so far
        self.function = given if callable(given) else None
        if not callable(given):
            self.by_cell = self._checked(
                given, (cells,), f"a number, or {cells}: one for each cell"
            )

    def _checked(self, given: ArrayLike, shape: tuple[int, ...], expected: str) -> Floats:
        values = np.array(given)
        if values.dtype.kind not in "biuf":
            raise TypeError(f"{self.name} must give real numbers, got {values.dtype}")
        if values.shape not in ((), shape):
            raise ValueError(f"{self.name} must give {expected}; got shape {values.shape}")
        if not np.isfinite(values).all():
            raise ValueError(f"{self.name} must be finite, got {values[~np.isfinite(values)][0]}")
        if self.positive and values.min() <= 0:
            raise ValueError(f"{self.name} must be positive, got {values.min():g}")
        self.least = min(self.least, values.min())
        return np.broadcast_to(values.astype(float), shape)

    def times(
        self, element: LocalSpaces, plain: Floats, fields: Callable[[Floats], Floats]
    ) -> tuple[Floats, Floats]:
        """A consistency matrix with this weight, and the weight's mean on each cell (m, 1, 1).

        The least value on a cell multiplies the `plain` matrix. The rest weighs the products of
        the `fields`, which are given at points (m, q, dim) as (components, m, q, d).
        """
        if self.function is None:
            mean = self.by_cell[element.cells, None, None]
            return mean * plain, mean
        points, weights = element.quadrature(2 * element.k)
        if (i := first_true(weights.min(axis=1) < -1e-12 * element.measure)) is not None:
            raise ValueError(
                f"a function as {self.name} needs polyhedra whose centroid sees all their faces, "
                f"unlike cell {element.cells[i]}. Split it, or give one number for each cell"
            )
        given = self.function(*np.moveaxis(element.place(points), -1, 0))
        values = self._checked(given, weights.shape, "one value for each point")
        least = values.min(axis=1, keepdims=True)
        factors = np.sqrt(np.abs(weights) * (values - least))[..., None] * fields(points)
        mean = (weights * values).sum(axis=1) / element.measure
        return least[..., None] * plain + (factors.mT @ factors).sum(axis=0), mean[:, None, None]


def weighted(
    element: LocalSpaces,
    plain: LocalMatrices,
    diffusion: Coefficient,
    density: Coefficient,
    potential: Coefficient,
) -> LocalMatrices:
    """The matrices of -div(diffusion grad u) + potential u = lambda density u.

    Each stabiliser is scaled by its coefficient's mean. A negative potential must not weaken A2.
    """

    def gradients(points: Floats) -> Floats:
        # The gradient of the elliptic projection would lose the rate of convergence from k = 3 on.
        return element.monomials(points)[..., : element.gradient.shape[-2]] @ element.gradient

    def values(points: Floats) -> Floats:
        return (element.monomials(points) @ element.l2)[None]

    A1, A2, B1, B2 = plain
    stiffness, mean_diffusion = diffusion.times(element, A1, gradients)
    reaction, mean_potential = potential.times(element, B1, values)
    mass, mean_density = density.times(element, B1, values)
    stabilizer = mean_diffusion * A2 + np.maximum(mean_potential, 0) * B2
    return stiffness + reaction, stabilizer, mass, mean_density * B2
