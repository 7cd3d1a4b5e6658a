"""Voronoi meshes, relaxed by Lloyd's iteration."""

from __future__ import annotations

import warnings
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from shapely import Polygon

from ..._arguments import whole_number
from ..rings import MAX_CELLS, MAX_SOLIDS
from .cube import mesh_cube
from .polygon import mesh_polygon
from .square import mesh_square


def voronoi_mesh(
    n: int,
    *,
    seed: int = 0,
    lloyd: int = 10,
    domain: Polygon | ArrayLike | None = None,
    grading: float = 0.0,
    dim: int = 2,
) -> Any:
    """Mesh the unit square, any polygon, or the unit cube with the Voronoi cells of n random sites.

    Parameters
    ----------
    n
        The number of cells. No cell may surround a hole, so with about as many holes as cells
        the mesh can have a few more, and a warning says so.
    seed
        The same seed gives the same mesh.
    lloyd
        The number of steps that move every site to the centroid of its cell.
    domain
        The vertices of a polygon in order, or a ``shapely.Polygon``, which may have holes. Its
        corners are vertices of the mesh. A cell that the boundary cuts in pieces, or that
        surrounds a hole, gives a part of itself to a neighbour.
    grading
        A power from 0 to 1. Cells at distance r from the nearest singular corner get a width
        proportional to ``r ** grading``, down to about a millionth of the domain's. Singular
        corners are those of 100 to 160 degrees, and of 200 and more. For a largest angle omega,
        degree k needs ``grading > 1 - pi / (k * omega)`` to converge at its full rate.
    dim
        2 gives a :class:`Mesh`. 3 gives a :class:`Mesh3D` of the cube, with no domain or grading.

    Examples
    --------
    >>> len(voronoi_mesh(50).vertices)
    102
    >>> l_shape = [(0, 0), (1, 0), (1, 1), (-1, 1), (-1, -1), (0, -1)]
    >>> mesh = voronoi_mesh(100, domain=l_shape, grading=0.8)
    >>> print(len(mesh.cells), mesh.areas.sum().round(12), mesh.diameters.min() < mesh.h / 100)
    100 3.0 True
    """
    dim = whole_number("dim", dim, 2, 3)
    n = whole_number("n", n, 1, MAX_CELLS if dim == 2 else MAX_SOLIDS)
    lloyd = whole_number("lloyd", lloyd, 0)
    rng = np.random.default_rng(seed)
    if isinstance(grading, bool) or not isinstance(grading, Real):
        raise TypeError(f"grading must be a number from 0 to 1, such as 0.8; got {grading!r}")
    if not 0 <= grading <= 1:
        raise ValueError(f"grading must be from 0 (even cells) to 1 (geometric), got {grading}")
    if dim == 3:
        if domain is not None or grading:
            raise ValueError("domain= and grading= exist only in 2D; dim=3 meshes the unit cube")
        return mesh_cube(n, rng, lloyd)
    if domain is None:
        if grading:
            raise ValueError("grading needs a domain= with an obtuse or re-entrant corner")
        return mesh_square(n, rng, lloyd)
    mesh = mesh_polygon(n, rng, lloyd, domain, float(grading))
    if len(mesh.cells) != n:
        message = (
            f"found no way to fill this domain with {n} simple cells, and made {len(mesh.cells)}"
        )
        warnings.warn(message, stacklevel=2)
    return mesh
