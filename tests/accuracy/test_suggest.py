from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from vemlib_book.square import exact_values

import vemlib
from vemlib import Space, laplace, suggest_parameters
from vemlib.accuracy.suggest import tuned_alpha, wave_errors, weyl_level


def error(space, alpha, exact):
    return np.abs(laplace(space).solve(alpha, 0, count=len(exact)).values / exact - 1).max()


def test_weyl_level_is_near_the_eigenvalue_of_that_index():
    mesh = vemlib.square_mesh(3)
    for count in (20, 100, 400):
        assert weyl_level(mesh, count) == pytest.approx(exact_values(count)[-1], rel=0.05)


@pytest.mark.parametrize("k", [1, 2, 3])
def test_wave_errors_fall_at_the_rate_of_eigenvalue_errors(k):
    coarse, fine = (wave_errors(Space(vemlib.chevron_mesh(n), k), 30.0)(20.0) for n in (12, 24))
    assert np.log2(coarse.max() / fine.max()) == pytest.approx(2 * k, abs=0.4)


def test_the_search_finds_a_known_minimum():
    assert tuned_alpha(lambda alpha: np.log(alpha / np.array([2, 50]))) == pytest.approx(10, 0.05)


@pytest.mark.parametrize("dofs", ["moments", "lobatto", "orthonormal"])
@pytest.mark.parametrize("k", [1, 2, 3, 4])
def test_a_rectangle_gets_nearly_the_best_alpha(k, dofs):
    mesh = vemlib.voronoi_mesh(120 // k, seed=3, domain=[(0, 0), (3, 0), (3, 2), (0, 2)])
    i, j = np.indices((10, 10)) + 1
    exact = np.sort(np.pi**2 * (i**2 / 9 + j**2 / 4), axis=None)[:10]
    space = Space(mesh, k, dofs=dofs)
    alpha, beta = suggest_parameters(space, count=10)
    best = min(error(space, a, exact) for a in np.logspace(-1, 2, 7))
    assert beta == 0
    assert error(space, alpha, exact) < 3 * best


@settings(max_examples=10, deadline=None, derandomize=True)
@given(st.integers(1, 3), st.floats(-6, 6), st.floats(-100, 100))
def test_units_and_origin_do_not_matter(k, power, shift):
    mesh = vemlib.voronoi_mesh(25, seed=1)
    moved = vemlib.Mesh(10**power * (mesh.vertices + shift), mesh.cells)
    expected = suggest_parameters(Space(mesh, k), 5)
    assert suggest_parameters(Space(moved, k), 5) == pytest.approx(expected, rel=0.1)


def test_a_spurious_mode_that_the_waves_miss_is_lifted():
    """The mesh has a bad cell that holds such a mode."""
    mesh = vemlib.read_mesh(Path(__file__).parents[1] / "data" / "one_bad_cell.off")
    space, exact = Space(mesh, k=5), exact_values(20)
    assert error(space, tuned_alpha(wave_errors(space, weyl_level(space.mesh, 20))), exact) > 0.1
    assert error(space, suggest_parameters(space, 20)[0], exact) < 0.05


@pytest.mark.filterwarnings("ignore:.*unknowns are too few")
def test_linear_triangles_have_nothing_to_tune():
    assert suggest_parameters(Space(vemlib.triangle_mesh(8))) == pytest.approx((1, 0), abs=0.05)


@pytest.mark.parametrize("k", [1, 2, 3])
@pytest.mark.filterwarnings("ignore:.*unknowns are too few")
def test_the_whole_spectrum_may_be_asked_for(k):
    space = Space(vemlib.square_mesh(2), k)
    assert 0.01 <= suggest_parameters(space, len(space.free))[0] < np.inf


def test_bad_input_is_named():
    space = Space(vemlib.square_mesh(3))
    with pytest.raises(ValueError, match=r"count is 30.*4 free dofs.*refine"):
        suggest_parameters(space)
    with pytest.raises(ValueError, match="count must be at least 1"):
        suggest_parameters(space, 0)
    with pytest.raises(TypeError, match="count must be an integer"):
        suggest_parameters(space, 2.5)
    with pytest.raises(TypeError, match="Space"):
        suggest_parameters(space.mesh)
    with pytest.raises(ValueError, match="no free dofs"):
        suggest_parameters(Space(vemlib.square_mesh(1)), 1)
