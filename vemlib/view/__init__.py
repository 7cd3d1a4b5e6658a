"""Matplotlib pictures of meshes, spectra and eigenfunctions, and sliders for them."""

from .fields import plot_mode, plot_modes
from .meshes import plot_mesh
from .sliders import explore
from .spectra import plot_spectrum, plot_sweep

__all__ = ["explore", "plot_mesh", "plot_mode", "plot_modes", "plot_spectrum", "plot_sweep"]
