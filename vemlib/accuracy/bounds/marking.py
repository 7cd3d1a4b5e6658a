"""Where to refine, and how often.

An eigenfunction can be singular only at a vertex of the given mesh. Elsewhere one refinement lowers
the error of a cell a thousand times. At a singular vertex it may not even halve it, but it lowers
it by the same factor each time. So we measure that factor, and predict the halvings that remain.
"""

from collections.abc import Callable

import numpy as np

from ..._arguments import Bools, Floats
from ...mesh import Mesh
from ...mesh.refinement import split
from .problem import PiecewiseProblem

_GOAL = 0.5  # of the allowed error, so that one more round is seldom needed
_MOST_HALVINGS = 20  # in one round
_MOST_GAIN = 100  # in one round, since a singularity spoils the estimates of the other cells
_FIRST_GUESS = 0.4  # of the factor at a singular vertex. It is right for the corner of an L-shape.
_SLOWEST = 0.95  # the factor that is assumed if a halving has seemed not to help


class Refiner:
    """Refines round by round, and remembers what that did at each of the first `vertices`."""

    def __init__(self, vertices: int, can_split: Callable[[Mesh], Bools]) -> None:
        self.can_split = can_split
        self.errors: np.ndarray = np.zeros(
            vertices
        )  # of the cells at each vertex, in the last round
        self.halvings = np.zeros(vertices)  # since then
        self.factors = np.zeros(vertices)  # by which one halving multiplies the error

    def _measure(self, mesh: Mesh, errors: Floats) -> None:
        """Update the error at each vertex, and the factor by which a halving multiplies it."""
        at_vertices = np.bincount(mesh.cells.corners, errors[mesh.cells.owner])[: len(self.errors)]
        known = (self.halvings > 0) & (self.errors > 0)
        change = at_vertices[known] / self.errors[known]
        self.factors[known] = np.minimum(change ** (1 / self.halvings[known]), _SLOWEST)
        stands_out = at_vertices > 1000 * np.median(errors)
        self.factors[stands_out & (self.factors == 0)] = _FIRST_GUESS
        self.errors = at_vertices

    def _plan(self, mesh: Mesh, errors: Floats) -> Bools:
        """Mark the cells with the largest errors, and set the number of halvings at each vertex."""
        # It is useless to go far below the error that will remain in any case.
        can_split = self.can_split(mesh)
        remaining = (self.errors * self.factors**_MOST_HALVINGS).sum() + errors[~can_split].sum()
        goal = max(_GOAL, remaining)
        ascending = np.sort(errors[can_split])
        may_stay = ascending.cumsum() < max(goal, errors.sum() / _MOST_GAIN)
        tolerated = ascending[may_stay].max(initial=0)
        marked = can_split & (errors > tolerated)

        corners = mesh.cells.corners[marked[mesh.cells.owner]]
        self.halvings = np.isin(np.arange(len(self.errors)), corners).astype(float)
        is_slow = (self.factors > 0.01) & (self.errors * self.factors > tolerated)
        share = goal / (2 * max(is_slow.sum(), 1))
        needed = np.log(share / self.errors[is_slow]) / np.log(self.factors[is_slow])
        self.halvings[is_slow] *= np.ceil(needed).clip(1, _MOST_HALVINGS)
        return marked

    def refine(
        self, problem: PiecewiseProblem, errors: Floats, fits: Callable[[PiecewiseProblem], bool]
    ) -> PiecewiseProblem:
        """Refine so that the sum of the cells' errors falls below 1, as far as that `fits`."""
        self._measure(problem.mesh, errors)
        marked = self._plan(problem.mesh, errors)
        problem = split_what_fits(problem, np.where(marked, errors, 0), fits)
        for done in range(1, int(self.halvings.max())):
            cells = problem.mesh.cells
            is_at_vertex = np.isin(cells.corners, np.flatnonzero(self.halvings > done))
            marked = np.logical_or.reduceat(is_at_vertex, cells.offsets[:-1])
            problem = split_what_fits(problem, 1.0 * (marked & self.can_split(problem.mesh)), fits)
        return problem


def split_what_fits(
    problem: PiecewiseProblem, urgency: Floats, fits: Callable[[PiecewiseProblem], bool]
) -> PiecewiseProblem:
    """Split the cells of positive urgency. If that is too much, try the more urgent half."""
    order, number = np.argsort(-urgency), np.count_nonzero(urgency)
    while number:
        finer = problem.refined(split(problem.mesh, np.isin(np.arange(len(order)), order[:number])))
        if fits(finer):
            return finer
        number //= 2
    return problem
