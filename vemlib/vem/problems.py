"""The eigenvalue problems: each takes a space, and returns its pencil."""

from collections.abc import Callable
from functools import partial
from weakref import WeakKeyDictionary

import numpy as np
from scipy import sparse

from .._arguments import one_of
from .._threads import one_thread
from ..pencil import Pencil
from ..pencil.pencil import semidefinite_pencil
from . import edges
from .assembly import assemble
from .forms import MASS_SCALES, STABILIZATIONS, LocalMatrices, local_matrices
from .projectors import LocalSpaces
from .space import Selector, Space
from .variants.coefficients import Coefficient, Given, weighted

ORIGINS: WeakKeyDictionary[Pencil, tuple[Space, Callable[[Space], Pencil]]] = WeakKeyDictionary()
"""For `check`: the space of each pencil made here, and how to pose its problem on another."""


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
    if not isinstance(space, Space):
        raise TypeError(f"expected a vemlib.Space(mesh, k), got {type(space).__name__}")
    one_of(f"in {space.dim}D, mass_scale", mass_scale, MASS_SCALES[space.dim])
    one_of("stabilization", stabilization, STABILIZATIONS)
    given = {"diffusion": diffusion, "density": density, "potential": potential}
    cells = len(space.mesh.cells)
    coefficients = {
        name: Coefficient(name, value, cells, positive=name != "potential")
        for name, value in given.items()
    }
    is_plain = all(map(np.isscalar, given.values())) and list(given.values()) == [1, 1, 0]

    def local(element: LocalSpaces) -> LocalMatrices:
        plain = local_matrices(element, mass_scale, stabilization)
        return plain if is_plain else weighted(element, plain, **coefficients)

    matrices = assemble(space, space.unknowns(boundary), local)
    is_semidefinite = coefficients["potential"].least >= 0
    pencil = semidefinite_pencil(*matrices) if is_semidefinite else Pencil(*matrices)
    kept = {name: c.function or c.by_cell for name, c in coefficients.items()}
    ORIGINS[pencil] = space, partial(laplace, boundary=boundary, **kept)  # type: ignore[arg-type]
    return pencil


def steklov(space: Space, *, on: Selector | None = None, stabilization: str = "dofi") -> Pencil:
    """Assemble the pencil of Laplace(u) = 0, with du/dn = lambda u on a part of the boundary.

    B1 is the exact mass matrix of that part, so B2 is zero and beta has no effect. Most
    eigenvalues are infinite: ask for the lowest with `count` or `below`. It exists only in 2D.

    Parameters
    ----------
    space
        If it was given `dirichlet`, then u = 0 on those edges. The rest are Neumann edges.
    on
        ``on(x, y)`` is asked at the midpoint of each boundary edge. The default is all of them.
    stabilization
        As for :func:`laplace`.

    Examples
    --------
    >>> import vemlib
    >>> space = vemlib.Space(vemlib.square_mesh(8), k=2)
    >>> sloshing = vemlib.steklov(space, on=lambda x, y: y > 1 - 1e-9)
    >>> sloshing.solve(count=2).values.round(2)
    array([0.  , 3.13])
    """
    if getattr(space, "dim", 2) != 2:
        raise ValueError("steklov exists only in 2D: no exact mass matrix of a face is known")
    boundary = "dirichlet" if getattr(space, "dirichlet", None) else "neumann"
    inside = laplace(space, stabilization=stabilization, boundary=boundary)
    chosen = space.select("on", on)
    if space.dirichlet:
        chosen = np.setdiff1d(chosen, space.select("dirichlet", space.dirichlet))
    if not len(chosen):
        raise ValueError(
            "`on` picks no boundary edge, other than Dirichlet ones. It is asked at their "
            "midpoints; allow for rounding, as in y > 1 - 1e-9"
        )
    start, end = space.mesh.vertices[space.mesh.edges[chosen].T]
    lengths = np.linalg.norm(end - start, axis=1)
    blocks = sparse.kron(sparse.diags_array(lengths), edges.mass(space.k, space.dofs))
    pick = sparse.eye_array(space.size, format="csr")[space.numbering.on_facets(chosen).ravel()]
    pick = pick[:, space.unknowns(boundary)]
    B1 = sparse.csr_array(pick.T @ blocks @ pick)
    pencil = semidefinite_pencil(inside.A1, inside.A2, B1, sparse.csr_array(B1.shape))
    ORIGINS[pencil] = space, partial(steklov, on=on)
    return pencil
