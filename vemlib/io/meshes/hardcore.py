"""HArDCore3D's pair of files: the vertices in NAME.node, and the polyhedra in NAME.ele."""

from pathlib import Path

import numpy as np

from ...mesh.repair.arrays import as_polyhedra
from ..files import contents, decode, naming
from .parsed import Parsed, from_rows
from .tokens import Tokens
from .via_meshio import read_with_meshio


def read_node_and_ele(path: Path) -> Parsed:
    """Either file stands for both."""
    node, ele = (
        path.with_suffix(suffix.upper() if path.suffix.isupper() else suffix)
        for suffix in (".node", ".ele")
    )
    with naming(ele.name):
        tokens = Tokens(decode(contents(ele)))
        header = tokens.row(2, 3)
    if len(header) == 3:  # TetGen has the same extensions
        return read_with_meshio(path)
    with naming(node.name):
        labels, *coordinates = _rows(Tokens(decode(contents(node)))).T
        base = int(labels[:1].sum())
        if (labels != base + np.arange(len(labels))).any():
            raise ValueError("the vertices must be numbered in order, without gaps")
    with naming(ele.name):
        cells = as_polyhedra((_cell(tokens) for _ in range(tokens.count(header[0]))), base)
        tokens.end_of_block()
    return Parsed(np.column_stack(coordinates), cells, (base,))


def _rows(tokens: Tokens) -> np.ndarray:
    count = tokens.count(tokens.row(2, 4)[0])
    rows = from_rows((tokens.row(4)[:4] for _ in range(count)), 4)
    tokens.end_of_block()
    return rows


def _cell(tokens: Tokens) -> list[list[float]]:
    """A line `id faces`, and then `id n v1 ... vn` for each face, on one line or several."""
    return [tokens.ring(labels=1) for _ in range(tokens.count(tokens.row(2, 2)[1]))]
