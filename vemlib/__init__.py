"""Virtual elements for eigenvalue problems: mesh -> space -> pencil -> modes."""

from importlib import import_module
from types import ModuleType

from .accuracy.bounds.enclose import enclose
from .accuracy.bounds.enclosure import Enclosure
from .accuracy.estimate import Check, check
from .accuracy.suggest import suggest_parameters
from .io.meshes.reading import read_mesh
from .io.meshes.writing import write_mesh
from .io.modes import write_modes
from .io.pencils.files import read_pencil, write_pencil
from .mesh import (
    Mesh,
    Mesh3D,
    chevron_mesh,
    cube_mesh,
    refine,
    square_mesh,
    triangle_mesh,
    voronoi_mesh,
)
from .pencil import Modes, Pencil, Sweep
from .vem import Kernel, Space, kernel, laplace, steklov

__version__ = "0.3.0"
__all__ = [
    "Check",
    "Enclosure",
    "Kernel",
    "Mesh",
    "Mesh3D",
    "Modes",
    "Pencil",
    "Space",
    "Sweep",
    "check",
    "chevron_mesh",
    "cube_mesh",
    "enclose",
    "kernel",
    "laplace",
    "read_mesh",
    "read_pencil",
    "refine",
    "square_mesh",
    "steklov",
    "suggest_parameters",
    "triangle_mesh",
    "voronoi_mesh",
    "write_mesh",
    "write_modes",
    "write_pencil",
]


def __getattr__(name: str) -> ModuleType:
    """Load `vemlib.view`, and matplotlib with it, on first use."""
    if name == "view":
        return import_module(".view", __name__)
    raise AttributeError(f"module 'vemlib' has no attribute {name!r}")
