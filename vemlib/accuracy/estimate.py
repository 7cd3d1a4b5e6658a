"""How far eigenvalues are from the true ones, judged by a better solve on the same mesh."""

from dataclasses import dataclass

import numpy as np

from .._arguments import Bools, Floats
from .._threads import one_thread
from ..pencil import Modes, Pencil
from ..pencil.classify import spurious
from ..pencil.matrices import quadratic
from ..vem import edges
from ..vem.polynomials import gauss
from ..vem.problems import ORIGINS
from ..vem.space import Space

_SPARE = 4  # reference modes beyond the last, which may be part of a multiple eigenvalue
_CLEAN = 0.1  # a share of the stabiliser that no resolved mode reaches at the higher degree


@dataclass(frozen=True)
class Check:
    """What :func:`check` returns, with one entry for each mode."""

    reference: Floats
    """The better eigenvalue with the same index."""
    errors: Floats
    """The estimated relative error, value / reference - 1. It is 0 if both are zero."""
    spurious: Bools
    """Whether the mode matches no mode of the reference."""


def check(pencil: Pencil, modes: Modes) -> Check:
    """Estimate the errors of computed eigenvalues, and find the modes that are false.

    The reference is the same problem on the same mesh, with degree k + 2, orthonormal dofs,
    beta = 0 and alpha = 1, or more if that leaves it spurious modes of its own. It takes several
    times as long as the first solve. It shares the mesh's faults: it does not see a curved
    boundary, and at a re-entrant corner the worst error can be off by a factor of two or three,
    and a smaller one can have the wrong sign.

    Values are compared index by index, so one spurious mode spoils all later errors. The index
    counts from the lowest eigenvalue, so the reference also computes what ``above=`` skipped.

    Parameters
    ----------
    pencil
        One from :func:`laplace` or :func:`steklov`.
    modes
        What its ``solve`` returned.

    Examples
    --------
    >>> import vemlib
    >>> pencil = vemlib.laplace(vemlib.Space(vemlib.square_mesh(8), k=1))
    >>> modes = pencil.solve(count=1)
    >>> print(vemlib.check(pencil, modes).errors.round(3), (modes.values / 19.7392 - 1).round(3))
    [0.02] [0.02]
    """
    if not isinstance(pencil, Pencil) or not isinstance(modes, Modes):
        got = f"{type(pencil).__name__} and {type(modes).__name__}"
        raise TypeError(f"expected check(pencil, modes), got {got}")
    if pencil not in ORIGINS:
        raise ValueError(
            "this pencil has no mesh to solve on again. check needs the very pencil that laplace "
            "or steklov returned; for matrices alone there is modes.spurious"
        )
    if not _belong(modes, pencil):
        raise ValueError("these modes belong to another pencil")
    if not len(modes):
        return Check(np.empty(0), np.empty(0), np.empty(0, dtype=bool))
    space, pose = ORIGINS[pencil]
    fine = Space(space.mesh, space.k + 2, dofs="orthonormal", dirichlet=space.dirichlet)
    better = pose(fine)
    reference = _clean_solve(better, int(modes.indices.max()) + 1 + _SPARE)

    X = _lift(space.all_dofs(modes.vectors), space, fine)
    X = X if better.size == fine.size else X[fine.free]
    values = reference.values[modes.indices]
    with np.errstate(divide="ignore", invalid="ignore"):
        errors = np.where(modes.values == values, 0, modes.values / values - 1)
    return Check(values, errors, _unmatched(modes.values, X, reference, better))


def _belong(modes: Modes, pencil: Pencil) -> bool:
    """Whether some value is this pencil's Rayleigh quotient; rounding may spoil the others."""
    if len(modes.vectors) != pencil.size:
        return False
    is_regular = np.isfinite(modes.values) & (modes.values != 0)
    X = modes.vectors[:, is_regular]
    a = quadratic(pencil.A1, X) + modes.alpha * quadratic(pencil.A2, X)
    b = quadratic(pencil.B1, X) + modes.beta * quadratic(pencil.B2, X)
    return not len(a) or bool(np.isclose(a, modes.values[is_regular] * b, 1e-5, 0).any())


def _clean_solve(pencil: Pencil, count: int) -> Modes:
    """Raise alpha while the stabiliser holds a mode in range, as it can in a Steklov problem."""
    tried = []
    for alpha in (1, 10, 100):
        tried.append(pencil.solve(alpha, 0, count=count))
        if tried[-1].alpha_share.max() < _CLEAN:
            break
    return min(tried, key=lambda modes: modes.alpha_share.max())


@one_thread()
def _lift(vectors: Floats, space: Space, fine: Space) -> Floats:
    """The dofs of functions (columns) in the space of degree k + 2, which theirs fix exactly."""
    lifted = np.empty((fine.size, vectors.shape[1]))
    every_edge = np.arange(len(space.mesh.edges))
    traces = edges.basis(space.k, space.dofs, gauss(fine.k + 1)[0])
    on_edge = edges.every_dof(fine.k, fine.dofs) @ traces
    known = vectors[space.numbering.skeleton.on_edges(every_edge)]
    lifted[fine.numbering.skeleton.on_edges(every_edge)] = on_edge @ known
    batches = space.numbering.with_moments(64), fine.numbering.with_moments(64)
    for coarse, rich in zip(*batches, strict=True):
        points, weights = coarse.quadrature(2 * space.k)
        tests = rich.cell_basis @ rich.monomials(points)[..., : rich.low].mT * weights[:, None]
        moments = tests @ coarse.monomials(points) @ coarse.l2 / coarse.measure[:, None, None]
        lifted[rich.numbers[:, -rich.low :]] = moments @ vectors[coarse.numbers]
    return lifted


def _unmatched(values: Floats, X: Floats, reference: Modes, better: Pencil) -> Bools:
    """Flag all modes but one for each reference mode that they hold, alone or mixed."""
    flags = np.isinf(values)
    values, X = values[~flags], X[:, ~flags]
    reference = reference[np.isfinite(reference.values)]
    cosines = (better.B1 @ X).T @ reference.vectors
    # A rough mode resembles some high eigenfunction, so a match needs a like eigenvalue too.
    spacing = np.ptp(reference.values) / len(reference)
    sizes = np.maximum.outer(np.abs(values), np.abs(reference.values))
    cosines[np.abs(values[:, None] - reference.values) > (sizes + spacing) / 2] = 0
    held = np.linalg.svd(cosines, full_matrices=False)
    flags[~flags] = spurious(np.eye(len(values)) - (held.U * np.minimum(held.S, 1) ** 2) @ held.U.T)
    return flags
