"""Every further format that meshio knows."""

import io
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path

from ...mesh.polyhedra import faces_of
from ...mesh.repair.arrays import as_polyhedra
from ..files import parsing
from .tokens import Parsed, from_rings

_FIRST_ORDER = ("triangle", "quad", "polygon", "tetra", "pyramid", "wedge", "hexahedron")


def extensions() -> list[str]:
    """Those that meshio has a format for."""
    import meshio

    return sorted(meshio.extension_to_filetypes)


def read_with_meshio(path: Path, file_format: str | None = None) -> Parsed:
    """The solids, or else the polygons. Cells of lower dimension only mark the boundary."""
    import meshio

    printed = io.StringIO()  # meshio prints the reason of a failure, and then exits
    with parsing(f"{path.suffix} by meshio"), redirect_stdout(printed), redirect_stderr(printed):
        try:
            mesh = meshio.read(path, file_format)
        except SystemExit:
            raise ValueError(" ".join(printed.getvalue().split())) from None
    dim = max([2, *(block.dim for block in mesh.cells)])
    blocks = [block for block in mesh.cells if block.dim == dim]
    for block in blocks:
        if block.type not in _FIRST_ORDER:
            raise ValueError(f"got {block.type}, which is of second order or higher")
    rows = (row for block in blocks for row in block.data.tolist())
    return Parsed(mesh.points, from_rings(rows) if dim == 2 else as_polyhedra(map(faces_of, rows)))
