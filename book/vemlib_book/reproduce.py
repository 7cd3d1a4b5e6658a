"""Write the paper's figures and tables, and the verdict on its claims, by running the chapters.

A chapter leaves each result in a variable of that name: a Figure, or a list of rows as dicts.
"""

import csv
import io
import json
import sys
import warnings
from collections.abc import Iterator, Sequence
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
from matplotlib.figure import Figure
from tqdm import tqdm

RESULTS = {
    "toys": ["figure_01", "figure_02", "figure_03"],
    "meshes": ["figure_04"],
    "kernels": ["table_1", "table_2", "table_3"],
    "alpha": ["figure_05", "figure_06", "figure_07", "figure_08", "figure_09"],
    "beta": ["figure_10", "figure_11"],
    "claims": ["claims"],
}
_SKIPPED_TAGS = {"nbval-ignore-output", "solution"}  # sliders and exercises


def reproduce(folder: Path, only: Sequence[str] = ()) -> None:
    """Compute all results, or only those named, into a folder that is made if need be."""
    known = [name for names in RESULTS.values() for name in names]
    wanted = {Path(name).stem for name in only} or set(known)
    if unknown := wanted - set(known):
        raise ValueError(f"there is no result {min(unknown)!r}; choose from {', '.join(known)}")
    folder.mkdir(parents=True, exist_ok=True)
    plt.switch_backend("agg")
    for chapter, names in RESULTS.items():
        for name, result in _run(chapter, wanted.intersection(names)):
            _save(result, folder / name)


def _run(chapter: str, names: set[str]) -> Iterator[tuple[str, Any]]:
    """Run a chapter's cells, as far as the last that makes one of these results."""
    if not names:
        return
    variables: dict[str, Any] = {}
    options = {} if sys.stderr.isatty() else {"disable": True}  # no bar in a pipe or a log
    for source in tqdm(_cells(chapter), desc=chapter, unit="cell", leave=False, **options):
        printed = io.StringIO()  # a cell's own text and progress bars
        with redirect_stdout(printed), redirect_stderr(printed), warnings.catch_warnings():
            warnings.filterwarnings("ignore", ".*non-interactive")  # from plt.show()
            exec(compile(source, f"{chapter}.ipynb", "exec"), variables)
        yield from ((name, variables[name]) for name in names & set(variables))
        plt.close("all")
        if not (names := names - set(variables)):
            return
    raise RuntimeError(f"{chapter}.ipynb does not compute {min(names)}")


def _cells(chapter: str) -> list[str]:
    here = Path(__file__).parent
    folder = here / "chapters" if (here / "chapters").is_dir() else here.parent  # wheel or checkout
    (path,) = folder.glob(f"??_{chapter}.ipynb")
    cells = json.loads(path.read_text(encoding="utf-8"))["cells"]
    return [
        "".join(cell["source"])
        for cell in cells
        if cell["cell_type"] == "code"
        and _SKIPPED_TAGS.isdisjoint(cell["metadata"].get("tags", []))
    ]


def _save(result: Figure | list[dict[str, Any]], stem: Path) -> None:
    if isinstance(result, Figure):
        result.savefig(stem.with_suffix(".png"), dpi=150)
        return
    with stem.with_suffix(".csv").open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, list(result[0]))
        writer.writeheader()
        writer.writerows(result)
