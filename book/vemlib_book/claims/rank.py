"""Kernel dimensions for the many meshes of Tables 1 and 2, several times as fast as `kernel`."""

import numpy as np
import vemlib
from scipy import sparse
from scipy.sparse.linalg import splu

WIDTH = 16  # trial vectors: more than the zero singular values on a Voronoi mesh
SHIFT = 1e-14  # just above the rounding of T'T, which it makes definite
ZERO = 1e-13  # a singular value below this is zero, also for vemlib.kernel
NONZERO = 1e-9  # and one above this is not
SEPARATED = 1e-6  # each step damps a singular value above this by a factor of 100 or more


def kernel_dimension(space: vemlib.Space, matrix: str) -> int:
    """The dimension of the kernel of "A1" or "B1". An unclear case goes to `vemlib.kernel`.

    The product T'T has lost digits, so it only steers an inverse iteration. The residuals and the
    singular values come from the conditions T themselves.
    """
    conditions = conditions_on_edges(space, matrix)
    rows, unknowns = conditions.shape
    T = conditions if rows >= unknowns else conditions.T
    size = T.shape[1]
    if size > WIDTH:
        normal = sparse.csc_array(T.T @ T + SHIFT * sparse.eye_array(size))
        factor = splu(normal, "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})
        basis = np.random.default_rng(0).standard_normal((size, WIDTH))
        for _ in range(3):
            basis = np.linalg.qr(basis - factor.solve(T.T @ (T @ basis))).Q
        values = np.linalg.svd(T @ basis, compute_uv=False)
        in_doubt = (values > ZERO) & (values < NONZERO)
        if values.max() > SEPARATED and not in_doubt.any():
            return unknowns - size + int(np.sum(values <= ZERO))
    return vemlib.kernel(space, matrix).dimension


def conditions_on_edges(space: vemlib.Space, matrix: str) -> sparse.csr_array:
    """The conditions of `vemlib.kernel`, with the dofs inside the cells eliminated.

    In the kernel, the other dofs of a cell determine these, so the dimension stays the same.
    """
    count = space.k * (space.k - 1) // 2
    blocks = []
    inside = []
    for element in space.elements():
        projector = element.elliptic[:, 1:] if matrix == "A1" else element.l2
        rows = np.linalg.qr(projector.mT).Q.mT
        first = rows.shape[-1] - count  # these dofs come last
        without = np.linalg.qr(rows[..., first:], mode="complete").Q[..., count:].mT
        blocks.append(element.spread(without @ rows, space.size))
        inside.append(element.numbers[:, first:].ravel())
    return sparse.vstack(blocks, format="csr")[:, np.setdiff1d(space.free, np.concatenate(inside))]
