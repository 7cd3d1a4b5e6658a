"""The eigenvalue problems: each takes a space, and returns its pencil."""

from functools import partial
from typing import Any

import numpy as np

from .._arguments import one_of
from .._threads import one_thread
from ..pencil import Pencil
from ..pencil.pencil import semidefinite_pencil
from .assembly import assemble
from .forms import MASS_SCALES, STABILIZATIONS, LocalMatrices, local_matrices
from .projectors import LocalSpaces
from .space import Space, as_space
from .variants.coefficients import Coefficient, Given, weighted
from .variants.origin import Origin


@one_thread()
def laplace(
    space: Space,
    *,
    diffusion: Given = 1.0,
    density: Given = 1.0,
    potential: Given = 0.0,
    mass_scale: str = "diameter",
    stabilization: str = "dofi",
    boundary: str = "dirichlet",
) -> Pencil:
    """Assemble the pencil of -div(diffusion grad u) + potential u = lambda density u.

    Parameters
    ----------
    space
        The virtual element space.
    diffusion, density, potential
        Each a number, one number for each cell, or a function ``f(x, y)`` or ``f(x, y, z)`` of
        arrays. The first two are positive. The stabilisers are scaled by their means on each cell.
        A large constant in the potential stiffens A2, so subtract it, and add it to the results.
    mass_scale
        The factor of B2 on each cell: its ``"diameter"`` squared (the paper) or its ``"area"``.
        In 3D it is the ``"diameter"`` cubed or the ``"volume"``, and A2 has the factor diameter.
    stabilization
        The weight of each dof in A2 and B2. ``"dofi"`` (the paper) takes 1 and the mass scale.
        ``"trace"`` takes the mean eigenvalue of the cell's A1 and B1. ``"diagonal"`` takes their
        diagonal entries, but no less than ``"dofi"`` does; use it with beta = 0. ``"exact"``
        (k up to 7) has no weights and no mass scale: it solves for the basis functions by finite
        elements, which gives the true A2 and B2 to about 1%, and upper bounds for the Laplacian's
        eigenvalues at alpha = beta = 1. ``"self"`` has no parameter: with alpha = 1 and beta = 0,
        A is the squared norm of a projection of the gradient. Keep beta at 0: its B2 is that of
        ``"dofi"``, and on short edges even 0.001 of it brings spurious modes. A cell with very
        many vertices, or many on one line, is refused. These last two exist only in 2D.
    boundary
        ``"dirichlet"`` removes the dofs on the space's Dirichlet boundary, by default all of
        it; ``"neumann"`` keeps all.

    Examples
    --------
    >>> import vemlib
    >>> pencil = vemlib.laplace(vemlib.Space(vemlib.square_mesh(8), k=3))
    >>> (pencil.solve(alpha=1, beta=0, count=4).values / np.pi**2).round(3)
    array([2., 5., 5., 8.])
    """
    space = as_space(space)
    one_of(f"in {space.dim}D, mass_scale", mass_scale, MASS_SCALES[space.dim])
    one_of("stabilization", stabilization, STABILIZATIONS)
    given = {"diffusion": diffusion, "density": density, "potential": potential}
    cells = len(space.mesh.cells)
    coefficients = {name: Coefficient(name, value, cells) for name, value in given.items()}
    is_plain = all(map(np.isscalar, given.values())) and list(given.values()) == [1, 1, 0]

    def local(element: LocalSpaces) -> LocalMatrices:
        plain = local_matrices(element, mass_scale, stabilization)
        return plain if is_plain else weighted(element, plain, **coefficients)

    matrices = assemble(space, space.unknowns(boundary), local)
    is_semidefinite = coefficients["potential"].least.min() >= 0
    pencil = semidefinite_pencil(*matrices) if is_semidefinite else Pencil(*matrices)
    kept: dict[str, Any] = {name: c.given for name, c in coefficients.items()}
    has_functions = any(map(callable, [space.dirichlet, *given.values()]))
    pose = partial(laplace, boundary=boundary, **kept)
    pencil.origin = Origin(space, coefficients, pose, has_functions)
    return pencil
