"""Choosing alpha and beta without knowing the spectrum.

A plane wave solves -Laplace(w) = lambda w on every domain. So it shows, on any mesh, what error
the method makes at the level lambda, and alpha can be tuned to make that error small.
"""

from collections.abc import Callable
from functools import partial

import numpy as np
from scipy.optimize import minimize_scalar

from .._arguments import Floats, whole_number
from .._threads import one_thread
from ..mesh import Mesh, Mesh3D
from ..pencil import Pencil
from ..pencil.matrices import quadratic
from ..pencil.solvers.backends.analysis import Analysis
from ..pencil.solvers.factor import cholesky
from ..vem.problems import laplace
from ..vem.space import Space

# The offset keeps mirror images apart: on a symmetric mesh they would repeat each other.
ANGLES = np.pi * (np.arange(6) + 0.25) / 6
# In 3D the same angles, doubled, go with heights that cut a hemisphere into equal areas.
_HEIGHTS = (np.array([0, 3, 1, 5, 2, 4]) + 0.5) / 6
_RADII = np.sqrt(1 - _HEIGHTS**2)
DIRECTIONS = {
    2: np.column_stack([np.cos(ANGLES), np.sin(ANGLES)]),
    3: np.column_stack([_RADII * np.cos(2 * ANGLES), _RADII * np.sin(2 * ANGLES), _HEIGHTS]),
}


@one_thread()
def suggest_parameters(space: Space, count: int = 30) -> tuple[float, float]:
    """Suggest (alpha, beta) for the lowest `count` eigenvalues of ``laplace(space)``.

    beta is 0, since B2 can only pull spurious eigenvalues down. alpha is the value, to two
    digits, with which the method is most accurate for plane waves as short as the last mode
    wanted; it is raised if that leaves a spurious mode in range. This takes about ten sparse
    factorisations and, as a rule, one eigenvalue solve.

    Waves see neither a re-entrant corner nor a mesh too coarse for the last mode, and there the
    error can be many times the least that some alpha gives.

    The gain over a merely safe alpha comes from errors of opposite sign, so the eigenvalues may
    lie on either side of the exact ones. The suggestion is for the defaults of :func:`laplace`,
    with any Dirichlet boundary. It does not cover coefficients, other stabilisations or
    :func:`steklov`: for those, use :func:`check` on the result.

    Examples
    --------
    >>> import vemlib
    >>> space = vemlib.Space(vemlib.square_mesh(8), k=3)
    >>> alpha, beta = vemlib.suggest_parameters(space, count=4)
    >>> (vemlib.laplace(space).solve(alpha, beta, count=4).values / np.pi**2).round(4)
    array([2., 5., 5., 8.])
    """
    pencil = laplace(space)
    if whole_number("count", count, 1) > pencil.size:
        raise ValueError(
            f"count is {count}, but {space} has no more eigenvalues than its {pencil.size} free "
            "dofs. Lower count, refine the mesh or raise k"
        )
    level = weyl_level(space.mesh, count)
    alpha = clear_of_spurious(pencil, tuned_alpha(wave_errors(space, level)), count, level)
    return float(f"{alpha:.2g}"), 0.0


def weyl_level(mesh: Mesh | Mesh3D, count: int) -> float:
    """The lambda below which Weyl's law, with its term for the boundary, expects `count` values."""
    if isinstance(mesh, Mesh):
        law = [mesh.areas.sum(), -mesh.perimeter, -4 * np.pi * count]
    else:
        law = [mesh.volumes.sum() / (6 * np.pi**2), -mesh.surface / (16 * np.pi), 0, -count]
    return float(np.roots(law).real.max()) ** 2  # each is a polynomial in sqrt(lambda)


def plane_waves(space: Space, level: float) -> Floats:
    """The dofs of a cosine wave in each direction, and then of a sine wave in each, in columns."""

    def wave(direction: Floats, phase: float, *coordinates: Floats) -> Floats:
        return np.cos(np.sqrt(level) * np.tensordot(direction, coordinates, 1) - phase)

    directions = DIRECTIONS[space.dim]
    waves = [partial(wave, way, phase) for phase in (0, np.pi / 2) for way in directions]
    return np.column_stack([space.interpolate(w) for w in waves])


def wave_errors(space: Space, level: float) -> Callable[[float], Floats]:
    """The relative error of each wave's Rayleigh quotient, given alpha."""
    pencil = laplace(space, boundary="neumann")
    free = Space(space.mesh, space.k, dofs=space.dofs).free if space.dirichlet else space.free
    B, waves = level * pencil.B1, plane_waves(space, level)
    analysis = Analysis(B[free][:, free])  # of the pattern, which is the same for every alpha

    def errors(alpha: float) -> Floats:
        A, V = pencil.A1 + alpha * pencil.A2, waves.copy()
        # An eigenvector is free to avoid the stabiliser, and so must the wave be:
        # solve -Laplace(v) + level v = 2 level w, with v = w on the boundary.
        solve = cholesky((A + B)[free][:, free], analysis)
        if solve is None:
            raise ValueError("A is singular to rounding; use dofs='orthonormal'")
        V[free] -= solve((A @ V - B @ V)[free])
        # Cosine and sine together have the quotient `level` on any domain.
        a, b = (quadratic(M, V).reshape(2, -1).sum(axis=0) for M in (A, B))
        return a / b - 1

    return errors


def tuned_alpha(errors: Callable[[float], Floats]) -> float:
    """The alpha between 0.01 and 10,000 with the least sum of squared errors."""

    def misfit(power: float) -> float:
        # The second term picks 1 where alpha has no effect, as on triangles with k = 1.
        return float(np.linalg.norm(errors(10**power))) + 1e-12 * abs(power)

    return float(10 ** minimize_scalar(misfit, bounds=(-2, 4), options={"xatol": 0.02}).x)


def clear_of_spurious(pencil: Pencil, alpha: float, count: int, level: float) -> float:
    """Raise alpha until none of the first `count` modes is below `level` and mostly stabiliser.

    A few bad cells can hold such a mode and hardly disturb a wave. The threshold is above one
    half because true modes reach that share on coarse meshes with k = 1.
    """
    while True:
        modes = pencil.solve(alpha, 0.0, count=count)
        intruders = modes.values[(modes.alpha_share > 0.75) & (modes.values < level)]
        if not len(intruders):
            return alpha
        alpha *= 1.5 * level / intruders[0]  # it grows almost in proportion to alpha
