"""The code that the chapter on spaces teaches, on cells that the chapter does not use."""

import re
from pathlib import Path

import nbformat
import numpy as np
import pytest
from scipy.spatial.distance import pdist

import vemlib
from vemlib.vem.forms import local_matrices

CELLS = nbformat.read(Path(__file__).parents[2] / "book" / "03_spaces.ipynb", 4).cells


@pytest.fixture(scope="module")
def local():
    """The chapter's function for the four local matrices."""
    names = {"np": np, "pdist": pdist}
    for cell in CELLS:
        if re.match(r"def (geometry|projector|monomial_mass|local)\(", cell.source):
            exec(cell.source, names)
    return names["local"]


@pytest.mark.parametrize(
    "vertices",
    [
        [(0, 0), (2, 0), (0.5, 1)],
        [(0, 0), (0.5, 0), (1, 0), (1, 1), (0, 1)],
        [(0, 0), (3, 0), (3, 3), (2, 3), (2, 1), (1, 1), (1, 3), (0, 3)],
    ],
    ids=["triangle", "straight angle", "centroid outside"],
)
def test_the_forty_lines_give_the_librarys_matrices(local, vertices):
    mesh = vemlib.Mesh(vertices, [range(len(vertices))])
    expected = np.concatenate(local_matrices(vemlib.Space(mesh, 1).element(0)))
    assert np.allclose(local(np.array(vertices, dtype=float)), expected)


def test_the_forty_lines_on_a_square_by_hand(local):
    A1, A2, B1, B2 = local(np.array([(0.0, 0), (1, 0), (1, 1), (0, 1)]))
    hourglass = np.array([1, -1, 1, -1])
    assert np.allclose(A1[0], [1 / 2, 0, -1 / 2, 0])
    assert np.allclose(B1[0], np.array([5, 3, 1, 3]) / 48)
    assert np.allclose(A2, np.outer(hourglass, hourglass) / 4)
    assert np.allclose(B2, 2 * A2)
