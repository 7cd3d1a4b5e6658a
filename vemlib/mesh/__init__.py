"""Meshes of polygons and of polyhedra: their types, generators and repair."""

from .._moved import MOVED, forwarder
from .generate.grids import chevron_mesh, cube_mesh, square_mesh, triangle_mesh
from .generate.voronoi import voronoi_mesh
from .mesh import Mesh
from .mesh3d import Mesh3D
from .refinement import refine

__all__ = [
    "Mesh",
    "Mesh3D",
    "chevron_mesh",
    "cube_mesh",
    "refine",
    "square_mesh",
    "triangle_mesh",
    "voronoi_mesh",
]
__all__ += MOVED[__name__]
__getattr__ = forwarder(__name__)
