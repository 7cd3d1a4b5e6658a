"""What the text of 07_beta.ipynb says, checked on the variables that it leaves."""

OTHER_SETTINGS = {
    "N": 40,
    "k": 2,
    "seed": 1,
    "alpha": 3,
    "degrees": [1, 3],
    "alphas": [0.1, 5],
    "sizes": [30, 120],
    "meshes": 1,
}

# Fig. A: true values stay accurate after spurious ones have passed them.
true = sweep.values[-1, ~sweep.spurious[-1]]
assert np.allclose(true[:4], exact[:4], rtol=1e-3)
assert sweep.spurious[-1, :4].tolist() == [False, False, False, True]
assert (sweep.values[1:, :4] * sweep.beta[1:, None] < mu).all()
assert np.isclose(5 * sweep.values[-1, 3], mu[0], rtol=0.02)
far = pencils[k].solve(alpha, 50, count=4).values
assert np.allclose(50 * far, mu, rtol=0.01)
assert 1 < lowest / bound < 1.2

# Fig. 10: only in panel (g) is a spurious value in view at the left edge.
for case, panel in sweeps.items():
    in_view = panel.spurious[0] & (panel.values[0] < 39 * PI2)
    assert in_view.any() == (case == (3, 0.1))
    if case[0] < 3:
        last = panel.values[-1, panel.spurious[-1]]
        assert last[2] / last[0] < 1.15
orange = sweeps[3, 0.1]
assert (orange.beta_share[0, orange.spurious[0]][:3] < 0.5).all()
assert pencils[3].count_below(39 * PI2, 0.1, 0) > np.sum(exact < 39 * PI2)
assert 8 < fourth[1] < fourth[0]
for degree in degrees:
    kernel = vemlib.kernel(vemlib.Space(mesh, degree), "B1")
    assert (kernel.dimension > 0) == (degree == 3)

# The critical beta of the first eigenvalue
miss = {case: pair[0] / pair[1] - 1 for case, pair in first.items()}
worst = miss.pop((3, 0.1))
assert max(map(abs, miss.values())) < 0.01 < worst
for a in alphas:
    assert 0.4 < first[3, a][1] / first[2, a][1] < 0.6
for degree, a in product(degrees, [0.1, 1]):
    assert 8 < first[degree, 10 * a][1] / first[degree, a][1] < 10.5

# Fig. 11 and its table
from_h, from_mu, observed, _ = np.array(list(critical.values())).T
shortfall = 1 - from_h / observed
assert shortfall.min() > 0
assert np.abs(from_mu / observed - 1).max() < 0.01
assert (np.diff(observed) > 0).all()
slope = np.polyfit(np.log(sizes), np.log(observed), 1)[0]
assert abs(slope - 1) < 0.1
assert (refined[50]["sweep"].values[0] > 1.02 * exact[:4]).all()

# The slider
peak = space.free[np.abs(modes[stops[2]].vector).argmax()]
assert np.linalg.norm(space.mesh.vertices[peak] - largest) < space.mesh.h
assert modes[stops[2]].spurious
for stop, value_there in [(stops[0], exact[3]), (stops[4], exact[1])]:
    assert not modes[stop].spurious
    assert np.isclose(modes[stop].value, value_there, rtol=0.06)

# The paper's three numbers
ours = refined[400]["mu"][0] / PI2
assert 0.4 < ours / 280 < 0.6
printed, relaxed, area = map(np.array, found.values())
assert (printed.max(axis=0) < 0.7 * np.array(LANDMARKS)).all()
assert (np.median(relaxed, axis=0) > np.median(printed, axis=0)).all()
assert (relaxed.max(axis=0) < LANDMARKS).all()
assert (area.min(axis=0) < LANDMARKS).all()
assert (area.max(axis=0) > LANDMARKS).all()
assert area[:, 0].max() < 66
assert (area[:, 0] / area[:, 1]).max() < 65 / 55
assert critical[6400][2] < 400 < with_area

# The exercises
assert np.isclose(value, again, rtol=1e-9)
assert not before.spurious.any()
assert after.spurious.any()
assert tops[-1] < 1.1 * tops[-2]

quote(
    worst=f"{worst:.0%}",
    shortfall=f"{shortfall.max():.0%}",
    slope=f"{slope:.2f}",
    ours=f"{ours:.0f}",
    factor=f"{np.median(area / printed):.1f}",
    doubled=f"{critical[800][2]:.0f}",
)
