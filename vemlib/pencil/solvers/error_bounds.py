"""Eigenpairs with an error bound for each, and the rounds that make every bound small.

One shift resolves the eigenvalues within a few decades of it. A badly scaled pencil has wanted
values beyond those, so both solvers go on with a shift of the size of the first unresolved one.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..._arguments import Floats
from ..matrices import absolute, dots, quadratic
from .problem import Problem, Shifted

EPS = np.finfo(float).eps
SPARE = 8
"""Pairs computed beyond the wanted ones. They show where the next gap in the spectrum is."""
_NOISE = 4 * EPS  # a sum below this fraction of the size of its terms is zero to rounding
_ROUNDS = 12  # each covers five decades or more


@dataclass(frozen=True)
class Pairs:
    """Eigenvalues, with their vectors in columns and their absolute errors."""

    values: Floats
    vectors: Floats
    sizes: Floats  # |value|, or for a zero the size of the terms that cancel in it
    residuals: Floats  # an eigenvalue lies this near, by the residual
    rounding: Floats  # rounding the entries of A and B can move it so far

    @property
    def errors(self) -> Floats:
        return self.residuals + self.rounding

    def ascending(self) -> "Pairs":
        return self[np.argsort(self.values, kind="stable")]

    def __len__(self) -> int:
        return len(self.values)

    def __getitem__(self, index: Any) -> "Pairs":
        return Pairs(*(array[..., index] for array in vars(self).values()))

    def __add__(self, other: "Pairs") -> "Pairs":
        return Pairs(*map(np.hstack, zip(vars(self).values(), vars(other).values(), strict=True)))


def rayleigh(problem: Problem, X: Floats) -> tuple[Floats, Floats, Floats]:
    """The values x'Ax / x'Bx, their sizes and their rounding errors, as in Pairs.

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


def judge(problem: Problem, shifted: Shifted, X: Floats, blur: float = 0.0) -> Pairs:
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
    return Pairs(values, X, sizes, residuals, rounding)


def in_rounds(
    pairs: Pairs,
    solve_from: Callable[[Pairs, Pairs], Pairs],
    wanted: Callable[[Floats], int],
    tolerance: float,
) -> Pairs:
    """Improve `pairs` until the lowest ``wanted(values)`` are as good as they can be.

    ``solve_from(done, guess)`` returns the pairs that follow those `done`, computed with a shift
    that suits the one pair in `guess`.
    """
    kept, tried = 0, np.nan
    for _ in range(_ROUNDS):
        resolved = pairs.residuals <= tolerance * pairs.sizes + 10 * pairs.rounding
        resolved |= (tried / 100 < pairs.sizes) & (pairs.sizes < 100 * tried)  # no better shift
        resolved[:kept] = True
        if resolved[: wanted(pairs.values)].all():
            break
        first = int(resolved.argmin())
        gap = kept + _last_gap(pairs.values[kept : first + 1])
        again = pairs[:gap] + solve_from(pairs[:gap], pairs[first : first + 1])
        tried = pairs.sizes[first]
        if not _same(pairs[first], again[first]):
            pairs, kept = again, gap
    return pairs


def _same(old: Pairs, new: Pairs) -> bool:
    """Whether a round has found the same value again, and no better."""
    return bool(abs(new.values - old.values) <= old.errors <= 10 * new.errors)


def _last_gap(values: Floats) -> int:
    """The number of values before the widest gap near the last. A cluster stays in one round."""
    sizes = np.abs(values)
    gaps = np.diff(values) / np.maximum(sizes[1:] + sizes[:-1], np.finfo(float).tiny)
    gaps[sizes[1:] < sizes[-1] / 100] = 0
    return int(gaps.argmax()) + 1 if gaps.max(initial=0) > 1e-6 else 0
