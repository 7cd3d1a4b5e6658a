"""Solving in rounds, for wanted eigenvalues of very different sizes.

One shift resolves the eigenvalues within a few decades of it. A badly scaled pencil has wanted
values beyond those, so both solvers go on with a shift of the size of the first unresolved one.
"""

from collections.abc import Callable

import numpy as np

from ..._arguments import Floats
from .error_bounds import Eigenpairs

_ROUNDS = 12  # each covers five decades or more


def in_rounds(
    pairs: Eigenpairs,
    solve_from: Callable[[Eigenpairs, Eigenpairs], Eigenpairs],
    wanted: Callable[[Floats], int],
    tolerance: float,
) -> Eigenpairs:
    """Improve `pairs` until the lowest ``wanted(values)`` are as good as they can be.

    Each round finds the first pair whose residual is too large. It keeps the pairs up to a gap
    below that one, and computes the others again. ``solve_from(done, guess)`` returns the pairs
    that follow those `done`, computed with a shift that suits the one pair in `guess`.
    """
    settled = 0  # the number of pairs that earlier rounds have kept
    last_size = np.nan  # the size of the eigenvalue for which the last shift was chosen
    for _ in range(_ROUNDS):
        # A value within two decades of the last shift would gain nothing from another one.
        had_its_shift = (last_size / 100 < pairs.sizes) & (pairs.sizes < 100 * last_size)
        is_done = pairs.are_within(tolerance) | had_its_shift
        is_done[:settled] = True
        if is_done[: wanted(pairs.values)].all():
            break
        first_bad = int(is_done.argmin())
        kept = settled + _last_gap(pairs.values[settled : first_bad + 1])
        again = pairs[:kept] + solve_from(pairs[:kept], pairs[first_bad : first_bad + 1])
        last_size = pairs.sizes[first_bad]
        if not _same(pairs[first_bad], again[first_bad]):
            pairs, settled = again, kept
    return pairs


def _same(old: Eigenpairs, new: Eigenpairs) -> bool:
    """Whether a round has found the same value again, with an error bound that is no better."""
    return bool(abs(new.values - old.values) <= old.errors <= 10 * new.errors)


def _last_gap(values: Floats) -> int:
    """Count the values before the widest gap that lies within two decades of the last value.

    A round starts at such a gap, so that the copies of a multiple eigenvalue stay together.
    """
    sizes = np.abs(values)
    gaps = np.diff(values) / np.maximum(sizes[1:] + sizes[:-1], np.finfo(float).tiny)
    gaps[sizes[1:] < sizes[-1] / 100] = 0
    return int(gaps.argmax()) + 1 if gaps.max(initial=0) > 1e-6 else 0
