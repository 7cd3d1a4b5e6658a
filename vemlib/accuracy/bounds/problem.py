"""An eigenvalue problem whose data are constant on each cell and on each edge of a mesh."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ..._arguments import Bools, Floats, Ints
from ...mesh import Mesh
from ...mesh.refinement import Refinement


@dataclass(frozen=True)
class PiecewiseProblem:
    """-div(diffusion grad u) + potential u = lambda density u, with a potential that is >= 0."""

    mesh: Mesh
    is_fixed: Bools  # for each edge, whether u = 0 there
    diffusion: Floats
    density: Floats
    potential: Floats

    def refined(self, refinement: Refinement) -> "PiecewiseProblem":
        """The same problem on a finer mesh, whose cells and edges inherit their data."""
        old, new = self.mesh.cells, refinement.mesh.cells
        is_fixed = np.zeros(len(refinement.mesh.edges), dtype=bool)
        is_fixed[new.edge_table[1]] = self.is_fixed[old.edge_table[1][refinement.source]]
        parent = old.owner[refinement.first_source]
        coefficients = self.diffusion[parent], self.density[parent], self.potential[parent]
        return PiecewiseProblem(refinement.mesh, is_fixed & refinement.mesh.boundary, *coefficients)


def add_up(blocks: list[Floats], numbers: list[Ints], is_free: Bools) -> sparse.csr_array:
    """Sum batches of local matrices (m, d, d), whose dofs have the global `numbers` (m, d)."""
    rows = np.concatenate([batch.repeat(batch.shape[1]) for batch in numbers])
    columns = np.concatenate([np.tile(batch, batch.shape[1]).ravel() for batch in numbers])
    entries = np.concatenate([block.ravel() for block in blocks])
    total = sparse.csr_array((entries, (rows.astype(np.int32), columns.astype(np.int32))))
    return total[is_free][:, is_free]
