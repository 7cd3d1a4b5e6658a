"""Upper bounds, from continuous Lagrange elements on triangles inside the convex cells.

Their space is a subspace of H1, so by the min-max principle its eigenvalues are too high.
"""

from functools import cache

import numpy as np

from ..._arguments import Floats, Ints
from ...mesh.geometry import cross
from ...mesh.rings import Rings
from ...pencil.pencil import Pencil, semidefinite_pencil
from ...vem.polynomials import dimension, gauss
from .problem import PiecewiseProblem, add_up


def upper_pencil(problem: PiecewiseProblem, k: int) -> Pencil:
    """Assemble on the triangles between each edge and the centroid of its cell."""
    mesh, cell = problem.mesh, problem.mesh.cells.owner
    points = np.vstack([mesh.vertices, mesh.centroids])
    edge = mesh.cells.edge_table[1]
    # The vertices of each triangle ascend, so both triangles of a side see its nodes in one order.
    triangles = np.column_stack([mesh.edges[edge], len(mesh.vertices) + cell])
    numbers = _numbers(triangles, k)
    is_free = np.ones(numbers.max() + 1, dtype=bool)
    on_first_side = [0, 1, *range(3, k + 2)]
    is_free[numbers[problem.is_fixed[edge]][:, on_first_side]] = False

    a, b = np.moveaxis(points[triangles[:, 1:]] - points[triangles[:, :1]], 1, 0)
    jacobian = np.abs(cross(a, b))
    metric = np.column_stack([np.vecdot(b, b), -np.vecdot(a, b), np.vecdot(a, a)])
    stiffness, mass = _reference_matrices(k)
    A = np.tensordot(metric * (problem.diffusion[cell] / jacobian)[:, None], stiffness, 1)
    A += np.multiply.outer(problem.potential[cell] * jacobian, mass)
    B = np.multiply.outer(problem.density[cell] * jacobian, mass)
    A1, B1 = (add_up([M], [numbers], is_free) for M in (A, B))
    return semidefinite_pencil(A1, 0 * A1, B1, 0 * B1)


def upper_size(problem: PiecewiseProblem, k: int) -> int:
    """The size of that pencil, before any dof is fixed."""
    mesh, triangles = problem.mesh, len(problem.mesh.cells.corners)
    points, sides = len(mesh.vertices) + len(mesh.cells), len(mesh.edges) + triangles
    return points + (k - 1) * sides + (k - 1) * (k - 2) // 2 * triangles


def _numbers(triangles: Ints, k: int) -> Ints:
    """The global numbers of each triangle's nodes: its vertices, its sides, and its inside."""
    m, inner = len(triangles), dimension(k) - 3 * k
    sides, side_of = Rings(triangles.ravel(), np.full(m, 3)).edge_table
    first = triangles.max() + 1
    on_sides = first + (k - 1) * side_of[:, None] + np.arange(k - 1)
    inside = first + (k - 1) * len(sides) + np.arange(m * inner)
    return np.hstack([triangles, on_sides.reshape(m, -1), inside.reshape(m, inner)])


@cache
def _reference_matrices(k: int) -> tuple[Floats, Floats]:
    """The xx, xy and yy parts of the stiffness matrix of the unit triangle, and its mass matrix."""
    from ...vem.variants.lagrange import Lagrange  # scikit-fem is loaded only when it is needed

    t, w = gauss(k + 1)
    points = np.array([np.outer(t, 1 - t).ravel(), np.outer(t, t).ravel()])
    weights = np.outer(t * w, w).ravel()
    element = Lagrange(k)
    shapes = [element.lbasis(points, i) for i in range(dimension(k))]
    values = np.array([value for value, _ in shapes])
    dx, dy = np.stack([gradient for _, gradient in shapes], axis=1)
    mixed = dx * weights @ dy.T
    stiffness = np.array([dx * weights @ dx.T, mixed + mixed.T, dy * weights @ dy.T])
    return stiffness, values * weights @ values.T
