"""Exact and published eigenvalues lie inside the intervals of `enclose`."""

from decimal import Decimal

import numpy as np
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from vemlib_book.domains import DRUM_VALUES, DRUMS, L_DIRICHLET, L_SHAPE
from vemlib_book.square import PI2, exact_values

import vemlib
from vemlib import Mesh, enclose
from vemlib.accuracy.bounds import search

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

SQUARE = vemlib.square_mesh(1)
SLIT = [(0, 0), (1, 0), (1, 1), (-1, 1), (-1, 0), (-1, -1), (1, -1), (1, 0)]
SLIT_VALUE = 8.3713297112


def polygon(vertices):
    return Mesh(vertices, [range(len(vertices))])


def assert_holds(bounds, exact, rtol, last_digit=0.0):
    exact = np.asarray(exact, dtype=float)
    assert (bounds.lower <= exact + last_digit).all()
    assert (exact - last_digit <= bounds.upper).all()
    sizes = np.where(exact == 0, np.abs(exact).max() or 1, np.abs(exact))
    assert (bounds.upper - bounds.lower <= 1.01 * rtol * sizes).all()


def assert_meet(one, other):
    assert (np.maximum(one.lower, other.lower) <= np.minimum(one.upper, other.upper)).all()


@pytest.mark.parametrize("solver", ["superlu", "rslab"])
def test_the_square_and_the_l_shape(monkeypatch, solver):
    monkeypatch.setenv("VEMLIB_SOLVER", solver)
    assert_holds(enclose(SQUARE, 5, 1e-8), exact_values(5), 1e-8)
    assert_holds(enclose(polygon(L_SHAPE), 5, 1e-8), L_DIRICHLET[:5], 1e-8, 1e-12)


def test_a_crack_and_its_half_with_mixed_conditions():
    slit = Mesh(SLIT, [[0, 1, 2, 3, 4], [0, 4, 5, 6, 7]], weld=False)
    assert_holds(enclose(slit, 1, 1e-6), [SLIT_VALUE], 1e-6, 1e-10)
    half = enclose(polygon(SLIT[:5]), 1, 1e-6, dirichlet=lambda x, y: (y > 1e-9) | (x > 0))
    assert_holds(half, [SLIT_VALUE], 1e-6, 1e-10)


@pytest.mark.slow
def test_the_isospectral_drums():
    one, other = (enclose(polygon(drum), 10, 1e-6) for drum in DRUMS)
    assert_holds(one, DRUM_VALUES, 1e-6, 1e-10)
    assert_holds(other, DRUM_VALUES, 1e-6, 1e-10)
    assert_meet(one, other)


@pytest.mark.slow
def test_a_checkerboard():
    grid = vemlib.square_mesh(2)
    board = Mesh(2 * grid.vertices - 1, grid.cells)
    bounds = enclose(board, 4, 1e-3, boundary="neumann", diffusion=[100, 1, 1, 100])
    # These intervals come from a second implementation of the bounds.
    known = np.array([[0, 4.89318, 7.20665, 15.248], [0, 4.89320, 7.20668, 15.270]])
    assert_meet(bounds, vemlib.Enclosure(*known, board))
    assert bounds.upper[3] / bounds.lower[3] < 1.001


@pytest.mark.parametrize("count", [1, 4])
def test_a_zero_eigenvalue(count):
    exact = PI2 * np.array([0, 1, 1, 2])
    assert_holds(enclose(SQUARE, count, 1e-8, boundary="neumann"), exact[:count], 1e-8)


def test_two_free_bodies():
    both = Mesh(np.vstack([SQUARE.vertices, SQUARE.vertices + 2]), [[0, 1, 3, 2], [4, 5, 7, 6]])
    assert_holds(enclose(both, 3, boundary="neumann"), [0, 0, PI2], 1e-6)


@pytest.mark.parametrize("potential", [-4 * PI2, -500, 1e5])
def test_constant_coefficients(potential):
    bounds = enclose(SQUARE, 3, diffusion=2, density=3, potential=potential)
    assert_holds(bounds, (2 * exact_values(3) + potential) / 3, 1e-6)


def test_two_materials_are_inherited():
    """In one dimension: u = sin(w x) on the left, and a multiple of sin(w (2 - x)) on the right."""
    mesh = Mesh([(0, 0), (1, 0), (2, 0), (2, 1), (1, 1), (0, 1)], [[0, 1, 4, 5], [1, 2, 3, 4]])
    data = {"diffusion": [1, 1000], "density": [1, 4000], "potential": [0, 3000 * PI2 / 4]}
    bounds = enclose(mesh, 1, dirichlet=lambda x, y: (x < 1e-9) | (x > 2 - 1e-9), **data)
    assert_holds(bounds, [PI2 / 4], 1e-6)


def test_the_selector_is_read_on_the_given_mesh():
    with pytest.warns(UserWarning, match="changes inside"):
        bounds = enclose(SQUARE, 1, dirichlet=lambda x, y: (y < 1e-9) & (abs(x - 0.5) < 0.1))
    assert_holds(bounds, [PI2 / 4], 1e-6)


@pytest.mark.parametrize(
    "mesh",
    [
        vemlib.chevron_mesh(2),
        vemlib.voronoi_mesh(30, lloyd=0),
        Mesh([(0, 0), (1, 0), (0.3, 1e-4), (1, 1), (0, 1)], [[0, 1, 2], [0, 2, 1, 3, 4]]),
        polygon([*((x, 0) for x in np.linspace(0, 1, 300)), (1, 1), (0, 1)]),
    ],
    ids=["non-convex", "unrelaxed", "sliver", "many vertices"],
)
def test_awkward_meshes_of_the_square(mesh):
    assert_holds(enclose(mesh, 3), exact_values(3), 1e-6)


@pytest.mark.parametrize(("scale", "offset"), [(2.0**-40, 0), (2.0**40, 0), (1, 3e8)])
def test_scale_and_offset(scale, offset):
    bounds = enclose(polygon(scale * np.array(L_SHAPE) + offset), 1)
    assert_holds(bounds, L_DIRICHLET[:1] / scale**2, 1e-6)
    assert bounds.mesh.areas.sum() == pytest.approx(3 * scale**2)
    assert bounds.mesh.vertices.max() == scale + offset


def test_a_thin_rectangle():
    strip = polygon([(0, 0), (1, 0), (1, 0.05), (0, 0.05)])
    assert_holds(enclose(strip, 2), PI2 * np.array([401, 404]), 1e-6)


@pytest.mark.slow
@settings(max_examples=8)
@given(st.integers(0, 10**6), st.booleans(), st.sampled_from(["dirichlet", "neumann"]))
def test_two_meshes_of_a_random_polygon_agree(seed, has_hole, boundary):
    rng = np.random.default_rng(seed)
    n = rng.integers(5, 10)
    points = rng.uniform(0.5, 1, n) * np.exp(2j * np.pi * (np.arange(n) + rng.random(n) / 2) / n)
    outline = np.column_stack([points.real, points.imag])
    domain = shapely.Polygon(outline, [0.3 * outline] if has_hole else [])
    meshes = [vemlib.voronoi_mesh(cells, seed=seed, domain=domain) for cells in (4, 9)]
    one, other = (enclose(mesh, 3, 1e-2, k=4, boundary=boundary) for mesh in meshes)
    assert (one.lower <= one.upper).all()
    assert_meet(one, other)


@pytest.mark.parametrize("max_unknowns", [1, 3000, 10_000])
def test_an_early_end_gives_true_bounds_and_a_warning(max_unknowns):
    with pytest.warns(UserWarning, match="bounds are true.*max_unknowns"):
        bounds = enclose(polygon(L_SHAPE), 5, 1e-8, max_unknowns=max_unknowns)
    assert_holds(bounds, L_DIRICHLET[:5], 2, 1e-12)


def test_rounding_ends_it_too():
    with pytest.warns(UserWarning, match="bounds are true.*rounding"):
        assert_holds(enclose(SQUARE, 1, 1e-15), exact_values(1), 1e-8)


def test_a_failure_of_the_solver_loses_nothing(monkeypatch):
    def fail(*arguments):
        raise MemoryError("no room")

    monkeypatch.setattr(search, "LowerProblem", fail)
    with pytest.warns(UserWarning, match="bounds are true.*no room"):
        assert_holds(enclose(SQUARE, 1), exact_values(1), 2)


@given(st.floats(-1e9, 1e9), st.floats(1e-14, 10))
def test_the_table_rounds_outwards(value, width):
    lower, upper = value, value + width * abs(value)
    row = str(vemlib.Enclosure(np.array([lower]), np.array([upper]), SQUARE)).splitlines()[1]
    assert Decimal(row.split()[1]) <= Decimal(lower) <= Decimal(upper) <= Decimal(row.split()[2])


@pytest.mark.parametrize(
    ("mesh", "options", "says"),
    [
        (vemlib.cube_mesh(1), {}, "only in 2D.*check"),
        (L_SHAPE, {}, "a mesh of one cell"),
        (SQUARE, {"potential": lambda x, y: x}, "constant on each cell.*one number for each cell"),
        (SQUARE, {"diffusion": 0}, "must be positive"),
        (SQUARE, {"density": [1, 2]}, "one for each cell"),
        (SQUARE, {"rtol": 0}, "rtol must be positive"),
        (SQUARE, {"count": 0}, "count must be at least 1"),
        (SQUARE, {"k": 9}, "limit of 8"),
        (SQUARE, {"boundary": "free"}, "must be one of"),
    ],
)
def test_what_is_refused(mesh, options, says):
    with pytest.raises((ValueError, TypeError), match=says):
        enclose(mesh, **options)
