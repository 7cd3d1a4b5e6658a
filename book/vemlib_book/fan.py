"""The hundreds of eigenvalues that lie above the first thirty in Figs. 6 and 10."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

FAN = "#5B4A8A"


def draw_fan(ax: Axes, x: np.ndarray, curves: np.ndarray, top: float) -> None:
    """Draw each row of `curves` that dips below `top`, so faintly that their density shows."""
    curves = np.reshape(curves, (-1, len(x)))
    curves = curves[curves.min(axis=1) < top]
    lines = np.stack(np.broadcast_arrays(x, curves), axis=-1)
    opacity = 0.5 if len(curves) < 500 else 0.25
    ax.add_collection(LineCollection(list(lines), lw=0.25, color=FAN, alpha=opacity, zorder=1))
