"""Pictures of meshes."""

from __future__ import annotations

import io
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from ..mesh import Mesh, Mesh3D
from . import polygons, solids

DRAWING: dict[int, Any] = {2: polygons, 3: solids}
"""The module that draws a mesh of each dimension."""


def plot_mesh(
    mesh: Mesh | Mesh3D,
    ax: Axes | None = None,
    *,
    values: ArrayLike | None = None,
    shown: ArrayLike | None = None,
) -> Axes:
    """Draw the cells, coloured by one of `values` each if they are given.

    Polyhedra are drawn on ordinary axes, as seen from the side of large x, y and z. `shown` has
    True or False for each of them; by default the nearest corner of the mesh is cut away.
    """
    for name, given in {"values": values, "flags as shown": shown}.items():
        if given is not None and np.shape(given) != (len(mesh.cells),):
            raise ValueError(f"expected {len(mesh.cells)} {name}, got shape {np.shape(given)}")
    ax = ax or plt.subplots()[1]
    DRAWING[mesh.dim].draw_cells(mesh, ax, values, shown)
    return framed(ax)


def thumbnail(mesh: Mesh | Mesh3D) -> bytes:
    """A small PNG of the mesh."""
    figure, buffer = Figure(figsize=(3, 3)), io.BytesIO()
    plot_mesh(mesh, figure.subplots())
    figure.savefig(buffer, format="png", dpi=100, bbox_inches="tight")
    return buffer.getvalue()


def framed(ax: Axes) -> Axes:
    """Fit the view to the mesh, with equal scales and without the axes."""
    ax.margins(0.01)
    ax.autoscale_view()
    ax.set_aspect("equal")
    ax.set_axis_off()
    return ax
