"""What the text of 06_alpha.ipynb says, checked on the variables that it leaves."""

OTHER_SETTINGS = {
    "N": 50,
    "k": 2,
    "seed": 1,
    "degrees": [1, 2],
    "betas": [0, 1],
    "meshes": 1,
}

# The obvious choice fails
error = {case: first[case] / exact - 1 for case in cases}
assert abs(error[3, 1][3, 0]) < 1e-4
assert np.abs(first[3, 1][3, 1:6, None] / exact - 1).min() > 0.1
assert np.abs(error[3, 1][4, :6]).max() < 1e-4
for case in cases:
    growth = first[case][1:] / first[case][:-1]
    assert 1 <= growth.min() <= growth.max() <= 10
for degree in degrees:
    assert (np.diff([first[degree, beta] for beta in betas], axis=0) < 0).all()

# The first 30 eigenvalues
good = {case: count_good(first[case]) for case in cases}
assert min(error[1, 0][4].min(), error[1, 1][4].min()) > tolerance
means = np.abs(errors).mean(axis=1)
assert list(np.sign(np.diff(means))) == [-1, -1, 1, 1]
for case in product([2, 3], [1, 5]):
    assert (np.diff(np.abs(error[case]).mean(axis=1)) < 0).all()
assert good[2, 1][4] == 30
assert all(good[degree, 5][4] < good[degree, 1][4] for degree in (2, 3))
quote(
    mean_best=f"{means[2]:.1%}",
    worst_two=f"{np.ceil(1000 * np.abs(error[2, 0][2:]).max()) / 1000:.1%}",
    good_a=good[3, 0][2],
    good_b=good[3, 1][4],
)

# Two other conventions
assert np.max(counts["as printed"]) < 25
assert np.min(counts["Gauss-Lobatto"]) == 30
assert np.min(counts["area"], axis=0)[1] == 30
assert doubled == [30, 30]
quote(
    miss_a=f"{np.abs(error[3, 0][2]).max():.0%}",
    miss_b=f"{np.abs(error[3, 1][4]).max():.0%}",
    ratio=f"{np.median(mesh.diameters**2 / mesh.areas):.1f}",
)

# Every eigenvalue against alpha
assert small.values[0].max() < 1e-6
assert np.allclose(small.values[-1], exact[:20], rtol=tolerance)
exact_count = np.sum(exact < 39 * PI2)
for degree in (2, 3):
    assert pencils[degree].count_below(39 * PI2, 1, 0) == exact_count
assert pencils[1].count_below(0.1 * PI2, 0, 0) == 0  # A1 has no kernel
assert sweeps[1, 1][0].spurious[-1].sum() < sweeps[1, 5][0].spurious[-1].sum()
assert [len(sweeps[degree, 1][1].alpha) for degree in degrees] == [3, 3, 2]
for beta in (1, 5):
    every = sweeps[3, beta][1]
    for values, flags in zip(every.values, every.spurious, strict=True):
        true = values[~flags & (values < 39 * PI2)]
        assert np.allclose(true, exact[:exact_count], rtol=0.005)
for case in [(1, 1), (1, 5), (2, 5)]:
    every = sweeps[case][1]
    flags = np.take_along_axis(every.spurious, every.order, axis=1)
    kept = ~flags & (every.overlap > 0.25) & (every.branches < 39 * PI2)
    assert kept.all(axis=0).sum() < 20
quote(
    exact_count=exact_count,
    crowd=pencil.count_below(39 * PI2, 1, 1),
    middle=f"{sweeps[2, 1][1].alpha[1]:.1f}",
)

# Four points on one line
points = [modes[-1] for modes in marked]
assert len(marked[0]) == 7
assert end == 10
assert np.allclose([point.value / PI2 for point in points], levels, rtol=1e-3)
assert all(modes.spurious.sum() == 1 for modes in marked)
assert all(min(p.alpha_share, p.beta_share) > 0.9 for p in points)
assert (np.diff([modes[-1].value / modes.alpha for modes in marked]) < 0).all()
assert np.abs(cosines).min() > 0.98
assert abs(predicted / observed - 1) < 0.05
assert likeness[lowest] < 0.5
quote(cosine=f"{np.floor(100 * np.abs(cosines).min()) / 100:.2f}")

# A line meets a double eigenvalue
assert found
assert np.allclose([*map(true_fraction, trio)], [0.5, 1, 0.5], atol=0.01)
for t, (_, mode) in lower.items():
    assert abs(true_fraction(mode) - (1 + t / np.hypot(1, t)) / 2) < 0.01
distances = np.ptp(narrow.values[:, -3:], axis=1)
assert np.allclose(distances, delta * np.hypot(1, 5 * steps), rtol=0.02)
assert np.diff(fine.alpha).min() > 100 * width
assert also_found
assert width_of(higher) > 2 * width
worst = np.abs(trio.values / (5 * PI2) - 1).max()
quote(error=f"{np.ceil(1e5 * worst) / 1e5:.3%}", width=f"{width:.2g}")
