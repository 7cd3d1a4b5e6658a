"""Drawing a mesh of polygons. solids.py has the same two functions for polyhedra."""

from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from numpy.typing import ArrayLike

from .._arguments import Ints
from ..mesh import Mesh, geometry
from . import colours


class Section(NamedTuple):
    """The flat part of a mesh on which a function is drawn."""

    cells: Ints
    polygons: np.ndarray  # a Shapely polygon for each of those cells
    lines: list[LineCollection]
    axes: list[int]  # the coordinates that are constant on it, and their values
    levels: list[float]


def draw_cells(mesh: Mesh, ax: Axes, values: ArrayLike | None, shown: ArrayLike | None) -> None:
    """Draw the edges, over cells that are coloured by their `values`."""
    if shown is not None:
        raise ValueError("shown= exists only in 3D")
    if values is not None:
        rings = np.split(mesh.vertices[mesh.cells.corners], mesh.cells.offsets[1:-1])
        ax.add_collection(PolyCollection(rings, array=values, cmap=colours.ORDERED))
    for lines in _edges(mesh, opacity=1.0):
        ax.add_collection(lines)


def section(mesh: Mesh, plane: object) -> Section:
    """The whole mesh."""
    if plane is not None:
        raise ValueError("plane= exists only in 3D")
    polygons = geometry.polygons(mesh.vertices, mesh.cells)
    return Section(np.arange(len(polygons)), polygons, _edges(mesh, opacity=0.3), [], [])


def _edges(mesh: Mesh, opacity: float) -> list[LineCollection]:
    segments, width = mesh.vertices[mesh.edges], min(0.8, 8 / np.sqrt(len(mesh.cells)))
    return [
        LineCollection(list(segments), color="0.3", lw=width, alpha=opacity),
        LineCollection(list(segments[mesh.boundary]), color=colours.REFERENCE, lw=1),
    ]
