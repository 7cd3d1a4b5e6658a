"""Eigenpairs with an error bound for each."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ..._arguments import Bools, Floats
from ..matrices import absolute, dots, quadratic
from .problem import Problem, Shifted

EPS = np.finfo(float).eps
ACCURACY = 1e-6
"""A value whose bound is above this fraction of it comes with a warning."""
SPARE = 8
"""Pairs computed beyond the wanted ones. They show where the next gap in the spectrum is."""
_NOISE = 4 * EPS  # a sum below this fraction of the size of its terms is zero to rounding


@dataclass(frozen=True)
class Eigenpairs:
    """Eigenvalues, with their vectors in columns and their absolute errors."""

    values: Floats
    vectors: Floats
    sizes: Floats  # |value|, or for a zero the size of the terms that cancel in it
    residuals: Floats  # an eigenvalue lies this near, by the residual
    rounding: Floats  # rounding the entries of A and B can move it so far

    @property
    def errors(self) -> Floats:
        return self.residuals + self.rounding

    def are_within(self, tolerance: float) -> Bools:
        """Whether each residual meets a relative tolerance, or is as small as rounding allows."""
        return self.residuals <= tolerance * self.sizes + 10 * self.rounding

    def ascending(self) -> "Eigenpairs":
        return self[np.argsort(self.values, kind="stable")]

    def __len__(self) -> int:
        return len(self.values)

    def __getitem__(self, index: Any) -> "Eigenpairs":
        return Eigenpairs(*(array[..., index] for array in vars(self).values()))

    def __add__(self, other: "Eigenpairs") -> "Eigenpairs":
        return Eigenpairs(
            *map(np.hstack, zip(vars(self).values(), vars(other).values(), strict=True))
        )


def rayleigh(problem: Problem, X: Floats) -> tuple[Floats, Floats, Floats]:
    """The values x'Ax / x'Bx, their sizes and their rounding errors, as in Eigenpairs.

    A value is exactly 0 or inf if its numerator or its denominator is lost in rounding.
    """
    return _rayleigh(problem, X, problem.A @ X, problem.B @ X)


def _rayleigh(problem: Problem, X: Floats, AX: Floats, BX: Floats) -> tuple[Floats, Floats, Floats]:
    a, b = dots(X, AX), dots(X, BX)
    # The second terms allow for the error of x, where it lies in rows that are all zero.
    terms_a = quadratic(absolute(problem.A), np.abs(X)) + problem.softest * np.abs(b)
    terms_b = quadratic(absolute(problem.B), np.abs(X)) + np.abs(a) / problem.stiffest
    infinite = b <= _NOISE * terms_b
    zero = np.abs(a) <= _NOISE * terms_a
    b[infinite] = np.inf
    rounding = EPS * (terms_a + np.abs(a / b) * terms_b) / b
    values = np.select([infinite, zero], [np.inf, 0], a / b)
    return values, np.where(values == 0, terms_a / b, np.abs(values)), rounding


def judge(problem: Problem, shifted: Shifted, X: Floats, blur: float = 0.0) -> Eigenpairs:
    """The pairs of approximate eigenvectors X. `blur` is a further error of each theta.

    The operator (A + shift B)^-1 B is symmetric in the inner product K. So its relative residual
    in that norm bounds the relative error of theta, however the rows are scaled.
    """
    AX, BX = problem.A @ X, problem.B @ X
    values, sizes, rounding = _rayleigh(problem, X, AX, BX)
    finite = np.where(np.isinf(values), 0, values)
    R = AX - BX * finite
    corrections = shifted.solve(R)
    if shifted.skipped:
        squares = quadratic(shifted.K, corrections) / quadratic(shifted.K, X)
    else:  # K is the matrix that was factored, so both products with it are at hand
        squares = dots(corrections, R) / (dots(X, AX) + shifted.shift * dots(X, BX))
    distances = np.abs(finite + shifted.shift)
    relative = np.sqrt(np.abs(squares)) + blur * distances
    residuals = np.where(np.isinf(values), 0, relative * distances)
    return Eigenpairs(values, X, sizes, residuals, rounding)
