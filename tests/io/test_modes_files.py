"""Modes in files, read back by other libraries."""

import meshio
import numpy as np
import pytest
from matplotlib.figure import Figure
from scipy.io import loadmat

import vemlib

SPACE = vemlib.Space(vemlib.voronoi_mesh(20), k=3)
MODES = vemlib.laplace(SPACE).solve(count=2)


@pytest.mark.parametrize("boundary", ["dirichlet", "neumann"])
def test_paraview_gets_the_eigenfunction_at_the_vertices(tmp_path, boundary):
    modes = vemlib.laplace(SPACE, boundary=boundary).solve(count=2)
    vemlib.write_modes(tmp_path / "a.vtu", modes, SPACE)
    written = meshio.read(tmp_path / "a.vtu")
    name, values = next(iter(written.point_data.items()))
    x, y, _ = np.pi * written.points.T
    exact = 2 * np.sin(x) * np.sin(y) if boundary == "dirichlet" else 1
    assert name == f"mode_1_lambda_{modes.values[0]:.6g}"
    np.testing.assert_allclose(np.abs(values), exact, atol=0.05)


@pytest.mark.parametrize("space", [SPACE, None])
def test_matlab_and_numpy_get_every_digit(tmp_path, space):
    for name in ("a.mat", "a.npz"):
        vemlib.write_modes(tmp_path / name, MODES, space)
    with np.load(tmp_path / "a.npz") as archive:
        for found in (loadmat(tmp_path / "a.mat", squeeze_me=True), archive):
            for name in ("values", "vectors", "alpha", "alpha_share", "spurious"):
                np.testing.assert_array_equal(found[name], getattr(MODES, name))
            assert ("vertex_values" in found) == (space is not None)


def test_a_missing_or_foreign_space_is_refused(tmp_path):
    with pytest.raises(ValueError, match="needs the mesh"):
        vemlib.write_modes(tmp_path / "a.vtu", MODES)
    with pytest.raises(ValueError, match="another space"):
        vemlib.write_modes(tmp_path / "a.vtu", MODES, vemlib.Space(SPACE.mesh))
    assert not list(tmp_path.iterdir())


def test_modes_above_a_level_keep_their_numbers(tmp_path):
    space = vemlib.Space(vemlib.square_mesh(4), 2)
    modes = vemlib.laplace(space).solve(above=60, count=2)
    vemlib.write_modes(tmp_path / "modes.csv", modes)
    vemlib.write_modes(tmp_path / "modes.vtu", modes, space)
    assert np.loadtxt(tmp_path / "modes.csv", delimiter=",", skiprows=1)[:, 0].tolist() == [4, 5]
    assert "mode_4_lambda" in (tmp_path / "modes.vtu").read_text()
    assert vemlib.view.plot_spectrum(modes, Figure().subplots()).lines[0].get_xdata()[0] == 4
