"""Refinement keeps the domain, and gives a valid mesh of convex cells."""

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

import vemlib
from vemlib import Mesh, refine

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

CIRCLE = np.exp(2j * np.pi * np.arange(100) / 100)
RING = shapely.box(0, 0, 3, 3) - shapely.box(1, 1, 2, 2)
SLIT = [(0, 0), (1, 0), (1, 1), (-1, 1), (-1, 0), (-1, -1), (1, -1), (1, 0)]
MESHES = {
    "chevrons": vemlib.chevron_mesh(3),
    "triangles": vemlib.triangle_mesh(2),
    "unrelaxed": vemlib.voronoi_mesh(20, lloyd=0),
    "hole": vemlib.voronoi_mesh(8, domain=RING),
    "crack": Mesh(SLIT, [[0, 1, 2, 3, 4], [0, 4, 5, 6, 7]], weld=False),
    "disc": Mesh(np.column_stack([CIRCLE.real, CIRCLE.imag]), [range(100)]),
    "sliver": Mesh([(0, 0), (1, 0), (0.3, 1e-4), (1, 1), (0, 1)], [[0, 1, 2], [0, 2, 1, 3, 4]]),
}


def polygons(mesh):
    return np.array([shapely.Polygon(mesh.vertices[cell]) for cell in mesh.cells])


@pytest.mark.parametrize("name", MESHES)
@given(seed=st.integers(0, 10**6))
def test_the_domain_is_kept(name, seed):
    rng, given_mesh = np.random.default_rng(seed), MESHES[name]
    mesh = given_mesh
    for _ in range(3):
        mesh = refine(mesh, rng.random(len(mesh.cells)) < 0.5)
    assert mesh.areas.min() > 0
    assert mesh.areas.sum() == pytest.approx(given_mesh.areas.sum(), rel=1e-12)
    assert mesh.perimeter == pytest.approx(given_mesh.perimeter, rel=1e-12)
    assert_array_equal(mesh.vertices[: len(given_mesh.vertices)], given_mesh.vertices)
    assert len(Mesh(mesh.vertices, mesh.cells, weld=False).edges) == len(mesh.edges)  # no repair


@pytest.mark.parametrize("name", MESHES)
def test_the_pieces_are_convex_and_shrink(name):
    mesh = refine(refine(refine(refine(MESHES[name]))))
    assert_allclose(shapely.area(shapely.convex_hull(polygons(mesh))), mesh.areas, rtol=1e-8)
    assert mesh.h < MESHES[name].h / 2


def test_squares_become_four_squares():
    mesh = refine(refine(vemlib.square_mesh(2)))
    assert (len(mesh.cells), len(mesh.vertices)) == (64, 81)
    assert_allclose(mesh.areas, 1 / 64)


def test_a_hanging_vertex_is_used_again():
    mesh = refine(vemlib.square_mesh(2), cells=[0])
    assert mesh.cells.sizes.tolist() == [4, 4, 4, 4, 5, 5, 4]
    assert len(refine(mesh, cells=[4, 5, -1]).vertices) == 25
    assert len(refine(mesh, cells=[]).cells) == 7


def test_a_long_cell_is_cut_across():
    strip = Mesh([(0, 0), (16, 0), (16, 1), (0, 1)], [range(4)])
    assert_allclose(refine(refine(strip)).diameters, np.hypot(4, 1))


def test_bad_input_is_named():
    mesh = vemlib.square_mesh(2)
    for cells in [4], [0.5], [True, False], ["a"]:
        with pytest.raises(ValueError, match="cells must be indices below 4"):
            refine(mesh, cells)
    with pytest.raises(TypeError, match="in 2D"):
        refine(vemlib.cube_mesh(1))
    with pytest.raises(ValueError, match="too small for the digits"):
        refine(Mesh(mesh.vertices + 1e13, mesh.cells))
