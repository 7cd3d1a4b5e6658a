"""What an assembled pencil remembers of its equation, and where its mesh cannot be trusted."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np

from ..._arguments import Bools, Floats
from ...pencil import Pencil
from ..space import Space
from .coefficients import Coefficient

_FOLDED = 1.5  # the cones from a cell's centroid to its facets may cover it so many times
_THIN = 8  # the ratio of diameter to width from which a cell is thin
_WAVELENGTH = 50  # lambda h^2, for a wave that is a little shorter than the diameter h
_STEEP = 2  # the variation of the potential times h^2; a Coulomb potential is then 2% off


@dataclass
class Origin:
    """The space and the coefficients of a pencil, and how to `pose` its problem on another space.

    `check` solves the problem again, and `Pencil.solve` passes on the warnings in `limits`.
    """

    space: Space
    coefficients: dict[str, Coefficient]
    pose: Callable[[Space], Pencil] | None = None

    def __deepcopy__(self, memo: object) -> Self:
        return self

    def __getstate__(self) -> dict[str, Any]:
        """Leave a user's functions out of a pickle: another process may not know them."""
        if self.pose:
            functions = [self.space.dirichlet, *(c.function for c in self.coefficients.values())]
            if not any(functions):
                return vars(self)
        return {"limits": self.limits}

    @cached_property
    def limits(self) -> list[tuple[float, str]]:
        """Pairs of a level and a warning, which holds for the eigenvalues above that level."""
        mesh, k = self.space.mesh, self.space.k
        diffusion, density, potential = self.coefficients.values()
        covers, widths = _shapes(self.space)
        h = mesh.diameters
        # A mode dies out where the potential is above its eigenvalue, so such cells do not matter.
        reached = potential.least / density.mean
        kinetic = diffusion.mean / h**2
        # Degree k follows a smooth change of the potential far better than a jump or a pole.
        variation = potential.rough + (potential.greatest - potential.least) / (5 * k**2)

        def limit(faulty: Bools, levels: Floats, fault: str) -> tuple[float, str]:
            levels = np.where(faulty, levels, np.inf)
            cell = np.isclose(levels, levels.min(), atol=0).argmax()  # the first of equal cells
            place = ", ".join(f"{x:.4g}" for x in mesh.centroids[cell])
            return levels[cell], f"eigenvalues may be far off: cell {cell}, at ({place}), {fault}"

        return [
            limit(
                covers > _FOLDED,
                reached,
                "is far from star-shaped, and polynomials cannot follow a mode through it. Cut it "
                "into simpler cells, or grade the mesh",
            ),
            limit(
                h > _THIN * widths,
                reached + _WAVELENGTH * kinetic / density.mean,
                "is thin and longer than their wavelength, so it can hold false modes. Use cells "
                "that are about as long as they are wide",
            ),
            limit(
                variation > _STEEP * kinetic,
                reached,
                "is too coarse for the potential in it. Refine the mesh there, and let edges "
                "follow a jump of the potential",
            ),
        ]


def _shapes(space: Space) -> tuple[Floats, Floats]:
    """How often each cell is covered by its cones, which is 1 if it is convex, and its width."""
    covers, widths = np.empty((2, len(space.mesh.cells)))
    for element in space.elements():
        covers[element.cells] = np.abs(element.cones).sum(axis=1) / element.cones.sum(axis=1)
        surface = np.sqrt(np.vecdot(element.normals, element.normals)).sum(axis=1)
        widths[element.cells] = 2 * element.dim * element.measure / surface
    return covers, widths
