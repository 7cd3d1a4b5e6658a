"""PolyDiM's folder of CSV tables."""

import re
from collections.abc import Iterator
from pathlib import Path

from ..files import contents, decode, naming
from .tokens import Parsed, Tokens, from_rings, from_rows, positions


def read_polydim(folder: Path) -> Parsed:
    """Vertices from Cell0Ds.csv and the active cells of Cell2Ds.csv. Edges follow from those."""
    files = {path.name.lower(): path for path in folder.iterdir()}
    if not {"cell0ds.csv", "cell2ds.csv"} <= files.keys():
        raise ValueError("expected a folder with PolyDiM's Cell0Ds.csv and Cell2Ds.csv")
    with naming("Cell0Ds.csv"):
        table = from_rows(_vertices(files["cell0ds.csv"]), 4)
    with naming("Cell2Ds.csv"):
        cells = positions(table[:, 0], from_rings(_rings(files["cell2ds.csv"])))
    return Parsed(table[:, 1:], cells)


def _vertices(path: Path) -> Iterator[list[float]]:
    tokens, columns = _table(path, "id", "x", "y")
    while tokens.peek():
        row = dict(zip(columns, tokens.row(len(columns), len(columns)), strict=True))
        yield [row["id"], row["x"], row["y"], row.get("z", 0.0)]


def _rings(path: Path) -> Iterator[list[float]]:
    tokens, columns = _table(path, "numvertices")
    first = columns.index("numvertices") + 1
    while tokens.peek():
        row = tokens.row(first)
        size = row[first - 1]
        expected = first + size + ("numedges" in columns) * (1 + size)
        if size < 0 or size % 1 or len(row) != expected:
            tokens.fail(f"a cell of {size:g} vertices takes {expected:g} numbers, got {len(row)}")
        if dict(zip(columns, row, strict=False)).get("active", 1):
            yield row[first : first + int(size)]


def _table(path: Path, *needed: str) -> tuple[Tokens, list[str]]:
    """A cursor after the header, and the names of the columns."""
    text = decode(contents(path)).replace('"', "")
    if re.search(r"(?i)\bid *[;\t]", text):  # then a comma can only be a decimal mark
        text = text.replace(",", ".")
    tokens = Tokens(re.sub("[;,]", " ", text))
    columns = [word.lower() for word in tokens.seek(r"(?:[^#%\n]*[ \t])?Id")]
    if not set(needed) <= set(columns):
        tokens.fail(f"expected the columns {', '.join(needed)}, got {columns!s:.80}")
    return tokens, columns
