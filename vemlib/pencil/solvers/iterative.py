"""The sparse solver: Lanczos finds the modes, residuals bound them, and a count proves them."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ..._arguments import Floats
from .error_bounds import ACCURACY, SPARE, Eigenpairs, judge, rayleigh
from .lanczos import capacity, lanczos
from .problem import Problem, Shifted
from .rounds import in_rounds
from .shifts import MOVES, clear_of_skipped, closer_to_band, in_gap

TOLERANCE = 1e-9
_ROUGH = 1e-2  # the tolerance of the spare pairs
_PATIENCE = 8  # restarts, in which the worst residual must halve


class Proved(NamedTuple):
    """The wanted pairs and spare ones, with the count behind them: `number` lie below `level`."""

    pairs: Eigenpairs
    number: int
    level: float


def blocks(count: int) -> tuple[int, int, int]:
    """The sizes of Lanczos's block to try. A wide one needs more vectors, but each costs less."""
    return min(max(count // 3, 4), 8), 16, max(count + SPARE, 20)


def memory(problem: Problem, count: int, block: int = 0) -> float:
    """An estimate of the bytes for the basis, the factors, and the sums of the matrices."""
    basis = capacity(count + SPARE, block or blocks(count)[0])
    entries = problem.A.nnz if sparse.issparse(problem.A) else problem.size**2
    return 16.0 * basis * (problem.size + basis) + problem.analysis.memory() + 40.0 * entries


def lowest(
    problem: Problem,
    count: int,
    max_memory: float,
    tolerance: float = TOLERANCE,
    start: Shifted | None = None,
    ceiling: float = np.inf,
) -> Proved | None:
    """The lowest `count` modes that `start` does not skip, or None if they cannot be proved.

    If an earlier count has shown that they all lie below a level, that level is the `ceiling`.
    When a proof fails or a residual stays large, the usual cause is an eigenvalue with more copies
    than the block has vectors, so the block grows.
    """
    proved = None
    for block in blocks(count):
        too_large = capacity(count + SPARE, block) + block > problem.size
        if too_large or memory(problem, count, block) > max_memory:
            break
        try:
            pairs = _find(problem, count, tolerance, block, start)
        except np.linalg.LinAlgError:
            continue
        last = pairs[count - 1]
        if last.values > ceiling + 10 * last.rounding + ACCURACY * abs(last.values):
            continue
        proved = _prove(problem, pairs, count, start.skipped if start else 0) or proved
        if proved and proved.pairs.are_within(ACCURACY)[:count].all():
            break
    return proved


def _prove(problem: Problem, pairs: Eigenpairs, count: int, skipped: int) -> Proved | None:
    """Compare the number of values found below a level with the number that there are."""
    for level in _levels(pairs, count, problem):
        number = skipped + int((pairs.values < level).sum())
        if problem.count_below(level) == number:
            return Proved(pairs, number, level)
    return None


def _find(
    problem: Problem, count: int, tolerance: float, block: int, start: Shifted | None
) -> Eigenpairs:
    """Compute pairs with small residuals. The factors are freed when this function returns."""

    def solve(shifted: Shifted, count: int) -> Eigenpairs:
        tolerances = np.repeat([tolerance, _ROUGH], [count, SPARE])
        shifted, X = _iterate(problem, shifted, tolerances, block)
        pairs = judge(problem, shifted, X).ascending()
        pairs = pairs[pairs.values > -shifted.shift]
        if len(pairs) < count:
            raise np.linalg.LinAlgError("too few values above the shift")
        return pairs

    def solve_from(done: Eigenpairs, guess: Eigenpairs) -> Eigenpairs:
        shifted = problem.definite_shift(2 * guess.sizes[0])
        if skipped := len(done) + (start.skipped if start else 0):
            # Within the rounding of the last value, as in a kernel, a count means nothing.
            floor = -start.shift if start and not done else (done.values + 10 * done.rounding).max()
            shifted = in_gap(problem, floor, guess.values[0], skipped, shifted.K)
        return solve(shifted, count - len(done))

    pairs = solve(start or problem.definite_shift(0.0), count)
    return in_rounds(pairs, solve_from, lambda _: count, max(5 * tolerance, 1e-8))


def _iterate(
    problem: Problem, shifted: Shifted, tolerances: Floats, block: int
) -> tuple[Shifted, Floats]:
    """Run Lanczos, and start again whenever its Ritz values point to a better shift."""
    wanted = len(tolerances)
    if shifted.skipped:
        shifted = clear_of_skipped(problem, shifted)
    for moves_left in reversed(range(MOVES + 1)):
        history = []
        for theta, X, excess in lanczos(problem.B, shifted, tolerances, block):
            worst = _beyond_rounding(problem, theta[:wanted], X, excess)
            if worst <= 0:
                return shifted, np.ascontiguousarray(X)
            if moves_left and (better := closer_to_band(problem, shifted, theta[:wanted])):
                shifted = better
                break
            history.append(worst)
            earlier = min(history[:-_PATIENCE], default=np.inf)
            if not min(history) < earlier / 2:
                raise np.linalg.LinAlgError("Lanczos makes no progress")
    raise np.linalg.LinAlgError("no shift suits Lanczos")


def _beyond_rounding(problem: Problem, theta: Floats, X: Floats, excess: Floats) -> float:
    """Return how far a residual is above its tolerance, after allowing for rounding.

    `excess` holds each residual minus its tolerance. Rounding moves an eigenvalue by some amount,
    and so moves theta by theta^2 times that amount. No iteration can make the residual smaller.
    """
    if excess.max() <= 0:
        return 0
    # The rounding errors are costly to compute, and the worst pair alone usually decides.
    for chosen in ([excess.argmax()], np.arange(len(excess))):
        rounding = rayleigh(problem, X[:, chosen])[2]
        worst = (excess[chosen] - 4 * theta[chosen] ** 2 * rounding).max()
        if worst > 0:
            break
    return worst


def _levels(pairs: Eigenpairs, count: int, problem: Problem) -> Iterator[float]:
    """Where an inertia count can show that nothing below the last wanted value is missing.

    The best place is a wide gap above that value. If `count` cuts through a cluster, the place is
    just below the cluster: the copies that were left out are then no lower than those returned.
    """
    last = count - 1
    if np.isinf(pairs.values[last]):
        yield 1e12 * problem.stiffest  # past every value that rounding can tell from infinity
        return
    pairs = pairs[np.isfinite(pairs.values)]
    margins = 1e-8 * np.abs(pairs.values) + 2 * pairs.residuals + 10 * pairs.rounding
    low, high = pairs.values - margins, pairs.values + margins
    gaps = low[1:] - np.maximum.accumulate(high)[:-1]  # between value i and value i + 1

    # A spare value below the level must be sure not to stand for a missing wanted one.
    sure = np.logical_and.accumulate(pairs.values[last:] - pairs.residuals[last:] >= low[last])
    usable = np.where(sure[:-1], gaps[last:], 0)
    if usable.max(initial=0) > 0:
        widest = last + usable.argmax()
        yield low[widest + 1] - 0.3 * gaps[widest]  # off the middle, where a round value may lie

    first = np.flatnonzero(gaps[:last] > 0).max(initial=-1) + 1
    spread = pairs.values[last] - pairs.values[first]
    if spread > ACCURACY * abs(pairs.values[last]) + 100 * pairs.rounding[first:count].max():
        return  # only large residuals join these values, and a missing one could hide among them
    room = gaps[first - 1] if first else np.inf
    for step in (1, 10):
        yield low[first] - min(step * margins[first], room / 2)
