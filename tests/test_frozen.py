"""What later results are computed from cannot be changed, also in a copy."""

import copy
import pickle

import pytest

import vemlib

COPIES = [lambda same: same, copy.deepcopy, lambda given: pickle.loads(pickle.dumps(given))]


@pytest.mark.parametrize("duplicate", COPIES)
@pytest.mark.parametrize("dim", [2, 3])
def test_arrays_are_read_only(duplicate, dim):
    def arrays(space, pencil):
        mesh = space.mesh
        sizes = mesh.areas if dim == 2 else mesh.volumes
        geometry = mesh.vertices, mesh.diameters, mesh.centroids, mesh.edges, mesh.boundary, sizes
        return *geometry, space.free, pencil.A1.data, pencil.B1.data

    space = vemlib.Space(vemlib.voronoi_mesh(8, dim=dim), 2)
    pencil = vemlib.laplace(space)
    arrays(space, pencil)  # fill the caches before they are copied
    for array in arrays(duplicate(space), duplicate(pencil)):
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 0


def test_a_space_keeps_its_degree():
    space = vemlib.Space(vemlib.square_mesh(2))
    with pytest.raises(AttributeError, match=r"make a new vemlib\.Space"):
        space.k = 3
    with pytest.raises(IndexError, match="no cell 99"):
        space.element(99)
