"""The value of a function of the space at points whose cells are found for the caller."""

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

import vemlib
from vemlib import Space

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

L_SHAPE = [(0, 0), (1, 0), (1, 1), (-1, 1), (-1, -1), (0, -1)]
U = [(0, 0), (1, 0), (1, 1), (0.8, 1), (0.8, 0.2), (0.2, 0.2), (0.2, 1), (0, 1)]
U_PRISM = [range(8), range(8, 16), *([i, (i + 1) % 8, (i + 1) % 8 + 8, i + 8] for i in range(8))]
MESHES = {
    "chevrons": vemlib.chevron_mesh(5),
    "a U and its inside": vemlib.Mesh(U, [range(8), [3, 6, 5, 4]]),
    "Voronoi": vemlib.voronoi_mesh(60),
    "cubes": vemlib.cube_mesh(2),
    "Voronoi in 3D": vemlib.voronoi_mesh(20, dim=3),
}


def polynomial(k):
    return lambda x, y, z=0: (1 + x - 2 * y + z) ** k + x * y ** (k - 1)


@pytest.mark.parametrize("k", [1, 2, 3])
@pytest.mark.parametrize("name", MESHES)
def test_polynomials_are_reproduced_inside_on_edges_and_at_vertices(name, k):
    mesh, p = MESHES[name], polynomial(k)
    inside = np.random.default_rng(0).random((200, mesh.dim))
    on_edges = np.einsum("eij,i->ej", mesh.vertices[mesh.edges], [0.3, 0.7])
    points = np.vstack([inside, on_edges, mesh.vertices, mesh.facet_centres])
    space = Space(mesh, k)
    assert_allclose(space.evaluate(space.interpolate(p), points=points), p(*points.T), atol=1e-9)


def test_a_solid_that_is_not_convex():
    mesh = vemlib.Mesh3D([(x, y, z) for z in (0, 1) for x, y in U], [U_PRISM])
    space, p = Space(mesh, 2), polynomial(2)
    points = np.vstack([[(0.5, 0.5, 0.5), (0.5, 0.5, 1), (0.1, 0.5, 0.5)], mesh.vertices])
    values = space.evaluate(space.interpolate(p), points=points)
    assert np.isnan(values[:2]).all()
    assert_allclose(values[2:], p(*points[2:].T), atol=1e-10)


@given(st.integers(0, 100), st.floats(-6, 6), st.floats(-1000, 1000))
def test_each_point_gets_its_own_cell_or_nan(seed, power, shift):
    unit = vemlib.voronoi_mesh(30, seed=seed, lloyd=0, domain=L_SHAPE)
    space = Space(vemlib.Mesh(10**power * (unit.vertices + shift), unit.cells))
    rng = np.random.default_rng(seed)
    points, vector = rng.uniform(-1.2, 1.2, (100, 2)), rng.normal(size=space.size)
    inside = np.array(
        [shapely.contains_xy(shapely.Polygon(unit.vertices[c]), points) for c in unit.cells]
    )
    points, has_cell = 10**power * (points + shift), inside.any(axis=0)
    values = space.evaluate(vector, points=points)
    assert_array_equal(np.isnan(values), ~has_cell)
    known = space.evaluate(vector, inside.argmax(axis=0)[has_cell], points[has_cell])
    assert_allclose(values[has_cell], known, atol=1e-9)


def test_modes_and_the_shape_of_the_points():
    space = Space(vemlib.voronoi_mesh(100), 3)
    modes = vemlib.laplace(space).solve(count=3)
    x, y = np.meshgrid(np.linspace(0, 1, 5), np.linspace(0, 1, 4))
    grid = np.stack([x, y], axis=-1)
    exact = 2 * np.sin(np.pi * x) * np.sin(np.pi * y)
    assert_allclose(abs(space.evaluate(modes[0], points=grid)), exact, atol=1e-3)
    assert space.evaluate(modes, points=grid).shape == (4, 5, 3)
    assert space.evaluate(modes[0], points=(0.5, 0.5)).shape == ()
    assert space.evaluate(modes[0], points=np.empty((0, 2))).shape == (0,)
    assert np.isnan(space.evaluate(modes[0], points=[(np.nan, 0), (1 + 1e-8, 0.5)])).all()


def test_given_cells_are_checked():
    space, points = Space(vemlib.square_mesh(2)), [(0.2, 0.2), (0.7, 0.2)]
    vector = space.interpolate(lambda x, y: x)
    assert_allclose(space.evaluate(vector, [0.0, 1.0], points), [0.2, 0.7])
    for cells in [False, True], [0, 0.5], [0, 4]:
        with pytest.raises(ValueError, match="cells must be indices"):
            space.evaluate(vector, cells, points)
    with pytest.warns(UserWarning, match="is not in cell 0"):
        assert_allclose(space.evaluate(vector, [0, 0], points), [0.2, 0.7])
    with pytest.raises(TypeError, match="points=xy"):
        space.evaluate(vector, points)
