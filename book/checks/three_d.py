"""What the text of 12_three_d.ipynb says, checked on the variables that it leaves."""

import numpy as np
import vemlib

OTHER_SETTINGS = {
    "N": 60,
    "k": 2,
    "seed": 1,
    "sizes": {1: [30, 40], 2: [20]},
    "refined": {1: [30, 60], 2: [15, 30]},
    "layers": {1: [2, 3], 2: [2, 3]},
}

# The meshes, and the scaling of the four matrices.
assert np.isclose(prisms.volumes.sum(), 3)
assert np.isclose(prisms.surface, 14)
assert np.allclose(exact / PI2, [3, 6, 6, 6, 9, 9, 9, 11, 11, 11])
assert np.allclose(levels[10:] / PI2, [12] + 6 * [14])
coarse = voronoi(25)
one = vemlib.laplace(vemlib.Space(coarse, 2))
two = vemlib.laplace(vemlib.Space(vemlib.Mesh3D(2 * coarse.vertices, coarse.cells), 2))
for matrix, factor in {"A1": 2, "A2": 2, "B1": 8, "B2": 8}.items():
    scaled = factor * getattr(one, matrix)
    assert abs(getattr(two, matrix) - scaled).max() < 1e-9 * abs(scaled).max()
parts = [coarse.vertices, coarse.edges, coarse.faces, coarse.cells]
assert vemlib.Space(coarse, 2).size == sum(map(len, parts))

# Kernels.
excesses = []
for (case, matrix), dimension in kernels.items():
    counted = count(spaces[case], matrix)
    if "cubes" in case[0]:
        assert counted < 0
        assert (dimension > 0) == (case[1] == 2)
    elif counted < 0:
        assert dimension == 0
    else:
        excesses.append(dimension - counted)
assert min(excesses) >= 0
per_cell = [len(spaces[f"{n} Voronoi", 1].free) / n for n in sizes[1]]
assert (np.diff(per_cell) > 0).all()
assert per_cell[-1] > 4
assert min(kernels[finest, matrix] for matrix in ("A1", "B1")) > 0
assert kernels[("50 Voronoi", 2), "B1"] > len(spaces["50 Voronoi", 2].free) / 4

# Figs. B to E.
assert 0.9 < pencils[2].size / pencils[1].size < 1.1
for each in pencils.values():
    assert each.solve(1, 1, count=10).values[-1] < exact[0]
    assert (each.solve(1, 0, count=10).values > 1.05 * exact).all()
    assert (each.solve(0.03, 0, count=10).values < exact).all()
    assert (each.solve(0.15, 0, count=10).values > exact).all()
    leaving = each.solve(10, 1, count=1)[0]
    smooth = each.solve(0.1, 0, count=1)[0].vector
    assert leaving.spurious
    weighted = each.B1 @ leaving.vector
    assert (weighted @ smooth) ** 2 > 0.9 * weighted @ leaving.vector
    assert each.solve(0.1, 0.01, count=10).spurious.any()
linear = pencils[1]
assert 1 <= linear.solve(1, 1, count=1).values[0] * mesh.h**2 < 1.15
assert (pencil.solve(positions[0], 0, count=10).values < exact).all()
assert spurious.spurious
assert not true.spurious
squares = np.sort(at_centroids**2)
assert squares[-10:].sum() > 0.9 * squares.sum()

# The four choices of parameters.
worst = {case: [error(modes.values) for modes in spectra[case]] for case in spaces}
for case, (both, plain, tenth, rule) in worst.items():
    assert both < -0.8
    assert spectra[case][0].spurious.all()
    assert abs(rule) <= abs(tenth) + 1e-9 < plain
    assert suggested[case][1] == 0
assert finest == ("400 Voronoi", 1)
assert abs(worst[finest][3]) < 0.05
assert suggested["216 cubes", 1][0] == 0.01
assert worst["216 cubes", 1][3] > 0.05
assert not modes.spurious.any()
assert not checked.spurious.any()
assert abs(checked.errors - actual).max() < 0.01
assert 0.9 < len(spaces["100 Voronoi", 2].free) / len(spaces[finest].free) < 1.1
assert abs(worst["100 Voronoi", 2][3]) < abs(worst[finest][3]) / 2

# Convergence.
first = {case: np.array(found)[:, 0] for case, found in errors.items()}
assert L_DIRICHLET[2] + PI2 < L_DIRICHLET[0] + 4 * PI2  # the lowest three have m = 1
for name, degree in widths:
    assert (abs(first[name, degree, 0.1]) < first[name, degree, 1]).all()
for degree in (1, 2):
    assert abs(rate("cube", degree, 1) - 2 * degree) < 0.3
    assert rate("thick L", degree, 1) > 1.8
    low = vemlib.laplace(vemlib.Space(voronoi(100), degree)).solve(0.01, 0, count=1)
    assert low.values[0] < exact[0]  # the negative error, without most of the stabiliser's
assert abs(first["thick L", 2, 0.1][-1]) > abs(first["thick L", 2, 0.1][-2])
l_first, _, l_third = errors["thick L", 2, 0.1][-1]
assert abs(l_first) > 4 * abs(l_third)

# The exercises.
for n, counted, dimension in on_cubes:
    assert counted == (2 * n - 1) ** 3 - 9 * n**3
    assert dimension == (n - 1) ** 3
assert np.allclose(stabilised, 8 * np.sqrt(3))
assert by_volume.spurious.any()

quote(
    excess=max(excesses),
    per_cell=f"{per_cell[-1]:.1f}",
    corners=f"{corners:.0f}",
    plain_400=f"{worst[finest][1]:.0%}",
    suggested_400=f"{abs(worst[finest][3]):.1%}",
    quadratic_100=f"{abs(worst['100 Voronoi', 2][3]):.1%}",
    l_first=f"{abs(l_first):.2%}",
    l_third=f"{abs(l_third):.2%}",
    most_cells=f"{len(thick_l(layers[1][-1]).cells):,}",
)
