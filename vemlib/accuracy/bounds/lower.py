"""Lower bounds, from a nonconforming virtual element on convex cells.

The dofs are the moments of degree below k on each edge, and of degree up to k in each cell. Every
u in H1 has them. Let w be u minus its elliptic projection, and let c = diameter / pi. On each cell,

    A1(u) + alpha A2(u) <= a(u, u) - (1 - alpha) diffusion |grad w|^2,
                  B1(u) >= b(u, u) - c^2 density |grad w|^2.

By the min-max principle, true eigenvalue j is then at least the smaller of discrete eigenvalue j
and the `cap`, for any alpha between 0 and 1. The book's chapter on bounds has the proof.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from ..._arguments import Floats, Ints
from ...pencil.pencil import semidefinite_pencil
from ...vem import edges
from ...vem.element import Element
from ...vem.forms import stabilizer, stiffness_consistency
from ...vem.numbering import Numbering
from ...vem.polynomials import dimension
from .problem import PiecewiseProblem, add_up


@dataclass(frozen=True, repr=False)
class NonconformingElement(Element):
    """The dofs are k moments for each edge, and then the cell's. All are orthonormal."""

    @property
    def low(self) -> int:
        """The number of cell moments, which is the dimension of P_k here."""
        return dimension(self.k)

    def edge_moments(self, values: Floats) -> Floats:
        """From values (r, m, n, k + 1) at the Gauss points to the dofs of the edges, (m, r, :)."""
        return self.on_edges(values, edges.legendre_moments(self.k)[:-1]).swapaxes(0, 1)

    @cached_property
    def monomial_dofs(self) -> Floats:
        return np.hstack([self.edge_moments(self.monomials_on_facets).mT, self.cell_dofs])

    def facet_means(self, values: Floats) -> Floats:
        # The values are of degree below k, so the moments of a basis function are all that counts.
        return np.pad(self.edge_moments(values), [(0, 0), (0, 0), (0, self.low)])

    @cached_property
    def conditions(self) -> Floats:
        """As in the paper's element, but the constant is fixed by the mean over the cell."""
        conditions = super().conditions
        conditions[:, 0] = self.moments[:, 0] / self.measure[:, None]
        return conditions


def stabilizer_weights(element: NonconformingElement) -> Floats:
    """The weight of each dof in A2, chosen so that A2(u) <= |grad w|^2."""
    c = element.diameter[:, None] / np.pi
    r = np.linalg.norm(element.vertices, axis=-1).max(axis=1, keepdims=True)
    of_cell = element.measure[:, None] / c**2  # by Payne and Weinberger
    of_edges = element.cones / (2 * c**2 + 2 * r * c)  # by the trace inequality
    on_edges = of_edges.repeat(element.k, axis=1)
    inside = of_cell.repeat(element.low, axis=1)
    return np.hstack([on_edges, inside]) / 2  # each may use half of |grad w|^2


def cap(problem: PiecewiseProblem, alpha: float) -> Floats:
    """The highest lower bound that each cell allows."""
    c = problem.mesh.diameters / np.pi
    return (1 - alpha) * problem.diffusion / (problem.density * c**2)


class LowerProblem:
    """The `pencil` of the nonconforming element. It has no B2."""

    def __init__(self, problem: PiecewiseProblem, k: int) -> None:
        mesh, low = problem.mesh, dimension(k)
        geometry = Numbering(mesh, k, "orthonormal")
        self.elements: list[NonconformingElement] = []
        self._A2: list[Floats] = []
        A1: list[Floats] = []
        for batch in geometry.batches(limit=256):
            fields = vars(geometry.element(batch))
            fields["numbers"] = _numbers(problem, k, batch)
            element = NonconformingElement(**fields)
            diffusion = problem.diffusion[batch, None, None]
            A2 = stabilizer(element.remainder(element.elliptic), stabilizer_weights(element))
            A1.append(diffusion * stiffness_consistency(element))
            self._A2.append(diffusion * A2)
            self.elements.append(NonconformingElement(**fields))  # without its cached matrices

        self.is_free = np.append(~problem.is_fixed.repeat(k), np.ones(low * len(mesh.cells), bool))
        numbers = [element.numbers for element in self.elements]
        stiffness, stabilization = (add_up(M, numbers, self.is_free) for M in (A1, self._A2))

        def mass(weights: Floats) -> sparse.csr_array:
            # The cell moments are orthonormal and give the L2 projection, so this is diagonal.
            diagonal = (weights * mesh.areas).repeat(low)
            diagonal = np.pad(diagonal, (stiffness.shape[0] - len(diagonal), 0))
            return sparse.diags_array(diagonal, format="csr")

        B1 = mass(problem.density)
        A1_with_potential = stiffness + mass(problem.potential)
        self.pencil = semidefinite_pencil(A1_with_potential, stabilization, B1, 0 * B1)

    def stabilizer_energy(self, vectors: Floats) -> Floats:
        """x'A2x on each cell (rows) for each vector x (columns). It shows where to refine."""
        dofs = np.zeros((len(self.is_free), vectors.shape[1]))
        dofs[self.is_free] = vectors
        energy = np.empty((sum(len(element.cells) for element in self.elements), dofs.shape[1]))
        for element, A2 in zip(self.elements, self._A2, strict=True):
            local = dofs[element.numbers]
            energy[element.cells] = (local * (A2 @ local)).sum(axis=1)
        return energy


def lower_size(problem: PiecewiseProblem, k: int) -> int:
    """The size of that pencil, before any dof is fixed."""
    return k * len(problem.mesh.edges) + dimension(k) * len(problem.mesh.cells)


def _numbers(problem: PiecewiseProblem, k: int, batch: Ints) -> Ints:
    """The global numbers of the dofs of a batch. Those of all edges come first."""
    cells, low = problem.mesh.cells, dimension(k)
    on_edges = k * cells.edge_table[1][cells.rows(batch), None] + np.arange(k)
    inside = k * len(problem.mesh.edges) + low * batch[:, None] + np.arange(low)
    return np.hstack([on_edges.reshape(len(batch), -1), inside])
