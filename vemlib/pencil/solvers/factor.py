"""Symmetric factorisations, and what they prove about definiteness and inertia."""

from contextlib import suppress
from functools import partial

import numpy as np
from scipy import linalg, sparse

from ..matrices import Matrix, absolute, plus, typical
from .backends import Solve
from .backends.analysis import Analysis

_SINGULAR = 1e14  # a condition number that rounding alone can produce
_BACKWARD_ERROR = 1e-10  # the most that a test solve may show


def cholesky(
    M: Matrix, analysis: Analysis | None = None, is_semidefinite: bool = False
) -> Solve | None:
    """A solver for M if all its pivots are positive, and None otherwise.

    Reading the pivots can be costly, and is spared if M is known to be semidefinite.
    """
    if not (M.diagonal() > 0).all():
        return None
    if sparse.issparse(M):
        factor = (analysis or Analysis(M)).factor(M)
        return factor.solve if factor and (is_semidefinite or not factor.negative()) else None
    with suppress(linalg.LinAlgError):
        return partial(linalg.cho_solve, linalg.cho_factor(M), check_finite=False)
    return None


def condition(M: Matrix, solve: Solve) -> float:
    """The norm of the inverse of M scaled to a unit diagonal, estimated by inverse iteration."""
    root = np.sqrt(M.diagonal())
    x = np.random.default_rng(0).standard_normal(len(root))
    for _ in range(2):
        x = root * solve(root * x / np.linalg.norm(x))
    return float(np.linalg.norm(x))


def definite(
    M: Matrix, analysis: Analysis | None = None, is_semidefinite: bool = False
) -> Solve | None:
    """Return a solver for M, or None if M is indefinite or singular to rounding."""
    solve = cholesky(M, analysis, is_semidefinite)
    return solve if solve and condition(M, solve) < _SINGULAR else None


def dominant(M: Matrix) -> bool:
    """Whether Gershgorin's discs show M to be definite, as they do for many mass matrices."""
    diagonal = M.diagonal()
    if not (diagonal > 0).all():
        return False
    scales = diagonal**-0.5
    return bool((scales * (absolute(M) @ scales)).max() < 1.99)


def semidefinite(M: Matrix) -> bool:
    """Whether M has no eigenvalue below zero, up to rounding."""
    if not abs(M).max():
        return True
    diagonal = np.abs(M.diagonal())
    slack = 1e-10 * diagonal + 1e-13 * typical(diagonal)
    return cholesky(M + sparse.diags_array(slack)) is not None


def indefinite(A: Matrix, B: Matrix, level: float, analysis: Analysis) -> tuple[Solve, int] | None:
    """A solver for A - level B, and by Sylvester's law the number of eigenvalues below `level`.

    The factorisation pivots little or not at all, so it is tested, and None means that it failed.
    """
    M = plus(A, -level, B)
    root = np.sqrt(np.abs(A.diagonal()) + abs(level) * B.diagonal())
    factor = analysis.factor(M) if root.all() else None
    if factor is None:
        return None
    b = root * np.random.default_rng(0).standard_normal(len(root))
    x = factor.solve(b)
    if not np.linalg.norm((M @ x - b) / root) <= _BACKWARD_ERROR * np.linalg.norm(x * root):
        return None
    return factor.solve, factor.negative()
