"""What the text of 11_no_parameter.ipynb says, checked on the variables that it leaves."""

import numpy as np
import vemlib
from scipy.linalg import eigh
from vemlib.vem.variants import stabilizers
from vemlib.vem.variants.parameter_free import least_degree, projected_remainder, self_stabilizer
from vemlib_book.square import exact_values

OTHER_SETTINGS = {"N": 30, "k": 3, "seed": 1, "count": 8, "degrees": [1, 2], "small_beta": 0.1}


def column(method, key):
    """One entry of each case, with a row for each mesh and a column for each degree."""
    return np.reshape([results[method][case][key] for case in cases], (len(meshes), -1))


def power_of_ten(value):
    raised = str(round(np.log10(value))).translate(str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹"))
    return f"10{raised}"


# The counting, and the library's choice of the degree.
for n, element in polygons.items():
    least = least_degree(element)
    assert least * (least + 1) / 2 < n * k <= (least + 1) * (least + 2) / 2
    dimension = (least + 1) * (least + 2) / 2 - 1 + k * (k - 1) / 2
    assert projected_remainder(element, least).shape[1] == dimension
    assert kept[n][0] < 1e-8
    assert np.allclose(curl_stabiliser(element, chosen_degree(element)), self_stabilizer(element))
assert kept[10][3] < 1e-8
chosen_kept = min(fraction_kept(e, self_stabilizer(e)) for e in polygons.values())
assert chosen_kept > 0.1

# The honeycomb.
assert np.isclose(meshes["honeycomb"].areas.sum(), 1)
assert np.isclose(meshes["honeycomb"].perimeter, 4)
assert spectra[0, small_beta].spurious.sum() > count / 2
assert not spectra[3, small_beta].spurious.any()
assert not any(spectra[extra, 0].spurious.any() for extra in extras)
assert np.argmin([error(spectra[extra, 0]) for extra in extras]) == 0

# Accuracy.
over_exact = column("self", "error") / column("exact", "error")
over_tuned = column("self", "error") / column("tuned", "error")
over_plain = column("self", "error") / np.reshape(list(untuned.values()), over_exact.shape)
assert 0.7 < over_exact.min() < over_exact.max() < 1
assert over_tuned.min() > 1
assert over_plain[:, 2].min() == over_plain.min() < 1 < over_plain[:, 2].max() == over_plain.max()
for case in cases:
    values = results["exact"][case]["pencil"].solve(1, 0, count=count).values
    assert (values > exact_values(count)).all()

# Conditioning: the first two meshes are the Voronoi ones.
others = np.array([column(method, "condition") for method in ("exact", "tuned")])
worse = column("self", "condition") / others
assert 0.5 < worse[:, 2:].min() < worse[:, 2:].max() < 2
assert worse[:, :2, 1:].min() > 5
scaled_most = max((column("self", "scaled") / column(m, "scaled")).max() for m in results)
assert scaled_most < 2
for name in ("relaxed", "raw"):  # the vector of least stiffness lives on a very short edge
    mesh = meshes[name]
    space = vemlib.Space(mesh, 2)
    pencil = results["self"][name, 2]["pencil"]
    weakest = eigh((pencil.A1 + pencil.A2).toarray(), subset_by_index=(0, 0))[1][:, 0]
    lengths = np.linalg.norm(np.subtract(*mesh.vertices[mesh.edges.T]), axis=1)
    short_dofs = space.numbering.on_edges(np.flatnonzero(lengths < 0.02 * mesh.h))
    assert np.linalg.norm(weakest[np.isin(space.free, short_dofs)]) > 0.9
more = [nodes / own for _, own, nodes in sizes.values()]

# Short edges, beta > 0, and vertices on one line.
assert max(short[0.001][1:]) < 1e-3
for (name, degree), (own, paper) in with_mass.items():
    if degree > 1 and name in ("relaxed", "raw"):
        assert own > 0.5
        assert paper < 0.04
        modes = results["self"][name, degree]["pencil"].solve(1, small_beta, count=count)
        assert modes.spurious.any()
    else:
        assert own < 1.05 * results["self"][name, degree]["error"]
assert len(on_a_line) < 10
assert min(on_a_line.values()) < 0.01

# The exercises.
assert all(first == n / 2 for n, _, first in needed)
assert np.isclose(stiffness, 8 / 3)
bilinear = stabilizers.variant_matrices(unit, stabilization="self")
assert np.allclose(6 * (bilinear[0] + bilinear[1])[0, 0], [4, -1, -2, -1])
assert (np.diff([spectra[extra, 0].values for extra in extras], axis=0) > -1e-7).all()

quote(
    least_error=percent(error(spectra[0, small_beta])),
    least_flagged=spectra[0, small_beta].spurious.sum(),
    extra_error=percent(error(spectra[3, small_beta])),
    chosen_kept=f"{np.floor(100 * chosen_kept):.0f}%",
    over_exact_least=f"{over_exact.min():.2f}",
    over_exact_most=f"{over_exact.max():.2f}",
    over_tuned_least=f"{over_tuned.min():.1f}",
    over_tuned_most=f"{over_tuned.max():.1f}",
    over_plain_least=f"{over_plain.min():.1f}",
    over_plain_most=f"{over_plain.max():.1f}",
    wins=(over_plain < 1).sum(),
    condition_self=power_of_ten(results["self"]["raw", 3]["condition"]),
    condition_exact=power_of_ten(results["exact"]["raw", 3]["condition"]),
    scaled_most=f"{scaled_most:.1f}",
    size_least=f"{min(more):.0f}",
    size_most=f"{max(more):.0f}",
)
