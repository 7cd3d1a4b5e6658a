"""The meshes that a chapter's setting `shape` can name, and their exact eigenvalues."""

import numpy as np
import vemlib

from .domains import L_DIRICHLET, L_SHAPE
from .square import exact_values

SHAPES = ("voronoi", "squares", "triangles", "chevrons", "L-shape")


def make_mesh(shape: str, cells: int, seed: int = 0) -> vemlib.Mesh:
    """A mesh with about so many cells. All shapes but the last fill the unit square."""
    if shape not in SHAPES:
        raise ValueError(f"shape must be one of {SHAPES}, got {shape!r}")
    if shape == "voronoi":
        return vemlib.voronoi_mesh(cells, seed=seed)
    if shape == "L-shape":
        return vemlib.voronoi_mesh(cells, seed=seed, domain=L_SHAPE)
    if shape == "triangles":
        return vemlib.triangle_mesh(max(2, round(np.sqrt(cells / 2))))
    grid = vemlib.square_mesh if shape == "squares" else vemlib.chevron_mesh
    return grid(max(2, round(np.sqrt(cells))))


def known_values(shape: str, count: int) -> np.ndarray:
    """The lowest Dirichlet eigenvalues of that domain. For the L-shape there are 25 at most."""
    return L_DIRICHLET[:count] if shape == "L-shape" else exact_values(count)
