"""The loop of `enclose`: solve, estimate, refine."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..._arguments import Bools, Floats
from ...mesh import Mesh
from ...mesh.refinement import is_too_small, split
from ...pencil.pencil import solve_with_errors
from ...vem.polynomials import dimension
from .lower import LowerProblem, cap, lower_size
from .marking import Refiner, split_what_fits
from .problem import PiecewiseProblem
from .upper import upper_pencil, upper_size

ALPHA = 2 / 3  # the lowest spurious values, which rise with alpha, then meet the cap, which falls
_HEADROOM = 1.2  # of the cap over the wanted values
_TINY = 1e-30  # the smallest cell, relative to the domain


def unknowns(problem: PiecewiseProblem, k: int) -> int:
    """The size of the larger of the two pencils."""
    return max(lower_size(problem, k), upper_size(problem, max(k - 1, 1)))


@dataclass
class Search:
    """The best bounds so far. `lower` and `upper` are for the problem without its `shift`."""

    problem: PiecewiseProblem
    shift: float
    origin: Floats
    count: int
    rtol: float
    k: int
    max_unknowns: int

    def __post_init__(self) -> None:
        self.lower, self.upper = np.zeros(self.count), np.full(self.count, np.inf)
        self._is_full = False  # whether a refinement was refused for its size
        self._upper_degree = max(self.k - 1, 1)  # the upper bounds are much the better ones
        self._extent = np.ptp(self.problem.mesh.vertices, axis=0).max()
        self._tolerance = float(np.clip(self.rtol / 100, 1e-13, 1e-7))  # of the solver

    def bounds(self) -> tuple[Floats, Floats]:
        """The bounds for the user's problem."""
        rounding = 4 * np.spacing(abs(self.shift)) if self.shift else 0.0
        return self.lower + self.shift - rounding, self.upper + self.shift + rounding

    def allowed(self) -> Floats:
        """The width that each interval may have."""
        lower, upper = self.bounds()
        sizes = np.minimum(abs(lower), abs(upper))
        # Zero has no size of its own. The last term serves if it is the only value.
        unit = self.problem.diffusion.max() / (self.problem.density.min() * self._extent**2)
        largest = abs(upper).max() if ((lower > 0) | (upper < 0)).any() else unit
        return self.rtol * np.where((lower <= 0) & (upper >= 0), largest, sizes)

    def excess(self) -> float:
        """How many times too wide the worst interval is."""
        lower, upper = self.bounds()
        return float(((upper - lower) / self.allowed()).max())

    def rounds(self) -> Iterator[float]:
        """Refine until the intervals are narrow or nothing helps. Yield each round's excess."""
        refiner = Refiner(len(self.problem.mesh.vertices), self._can_split)
        self._resolve()
        factor = 8.0  # the width of an interval over its stabiliser's energy, until it is measured
        while True:
            energy, rounding = self._bound_from_below()
            if self.excess() <= 1:
                return
            allowed = np.maximum(self.allowed(), 3 * rounding)
            if (factor * energy.sum(axis=0) <= allowed).all():
                rounding += self._bound_from_above()
                widths, allowed = self.upper - self.lower, np.maximum(self.allowed(), 3 * rounding)
                if (widths <= allowed).all():
                    return
                factor = 1.2 * (widths / (energy.sum(axis=0) + 1e-300))[widths > allowed].max()
            errors = factor * energy / allowed
            yield max(errors.sum(axis=0).max(), 1)
            finer = self.problem
            if not self._is_full:
                finer = refiner.refine(self.problem, errors.max(axis=1), self._fits)
            if finer is self.problem:
                self._bound_from_above()
                return
            self.problem = finer

    def _resolve(self) -> None:
        """Refine until the cap is well above the wanted values, as the upper bounds show them."""
        # Both pencils need `count` finite eigenvalues, and each cell gives them at least so many.
        while len(self.problem.mesh.cells) * dimension(max(self.k - 2, 0)) < self.count:
            everything = np.ones(len(self.problem.mesh.cells), dtype=bool)
            self.problem = self.problem.refined(split(self.problem.mesh, everything))
        is_sharp = False
        while True:
            if not is_sharp:  # on a very coarse mesh the upper bounds are far too high
                self._bound_from_above()
            shortfall = _HEADROOM * self.upper[-1] / cap(self.problem, ALPHA)
            is_sharp = shortfall.max() < 3 * self.k**2
            urgency = np.where(self._can_split(self.problem.mesh), shortfall - 1, 0).clip(0)
            finer = split_what_fits(self.problem, urgency, self._fits)
            if finer is self.problem:
                return
            self.problem = finer

    def _bound_from_below(self) -> tuple[Floats, Floats]:
        """Raise the lower bounds. Return the stabiliser's energies, and the solver's errors."""
        discrete = LowerProblem(self.problem, self.k)
        values, vectors, errors = solve_with_errors(
            discrete.pencil, ALPHA, self.count, self._tolerance
        )
        bounds = np.minimum(values - errors, cap(self.problem, ALPHA).min())
        self.lower = np.maximum.accumulate(np.maximum(self.lower, bounds))
        return ALPHA * discrete.stabilizer_energy(vectors).clip(0), errors

    def _bound_from_above(self) -> Floats:
        """Lower the upper bounds, and return the solver's errors."""
        pencil = upper_pencil(self.problem, self._upper_degree)
        values, _, errors = solve_with_errors(pencil, 0, self.count, self._tolerance)
        self.upper = np.minimum(self.upper, values + errors)
        return errors

    def _can_split(self, mesh: Mesh) -> Bools:
        is_lost = is_too_small(mesh) | is_too_small(mesh, 64, self.origin)
        return ~is_lost & (mesh.diameters > _TINY * self._extent)

    def _fits(self, problem: PiecewiseProblem) -> bool:
        fits = unknowns(problem, self.k) <= self.max_unknowns
        self._is_full |= not fits
        return fits

    def obstacle(self) -> str:
        """Why the intervals are not narrower."""
        if self._is_full:
            return f"the mesh has reached max_unknowns={self.max_unknowns}. Raise that, or rtol"
        return (
            "rounding allows no more. It grows with thin cells, with a high contrast, and at a "
            "strong singularity that is not at the origin"
        )
