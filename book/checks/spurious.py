"""What the text of 09_spurious.ipynb says, checked on the variables that it leaves."""

import numpy as np
import vemlib
from vemlib.pencil.classify import spurious

OTHER_SETTINGS = {"N": 40, "k": 1, "seed": 1, "trials": 4, "sizes": [30, 60], "degrees": [1, 2]}

# An example
assert np.allclose(modes[~modes.spurious].values, exact_values(8), rtol=0.02)
quote(found=len(modes))

# Two shares
assert np.allclose(slopes, modes.alpha_share, atol=1e-3)
distance = np.abs(modes.values[:, None] / exact_values(8) - 1).min(axis=1)
assert distance[S.diagonal() < 0.9].max() < 0.05
assert modes[modes.spurious].beta_share.min() > 0.5
weak = solved[min(alphas), 0]
assert weak.spurious.any()
assert weak[weak.spurious].alpha_share.min() > 0.3

# Why a threshold is not enough
assert plain_threshold(modes).sum() < 8 < plain_threshold(case).sum()
assert with_fourth.max() < 0.5
quote(best=f"{with_fourth.max():.2f}", three=f"{with_fourth[best].sum():.2f}")

# Undoing the mixing
assert np.allclose(S.diagonal(), modes.alpha_share + modes.beta_share)
assert (spurious(S) == modes.spurious).all()
assert totals[7] < 0.1 < 0.9 < totals[8]
fourth = space.interpolate(exact_mode(2, 2))[space.free]
mass = pencil.B1 + beta * pencil.B2
cosine = (
    fourth @ mass @ projected / np.sqrt(fourth @ mass @ fourth * (projected @ mass @ projected))
)
assert cosine**2 > 0.99
quote(eighth=f"{totals[7]:.2f}", ninth=f"{totals[8]:.2f}")

neumann = vemlib.laplace(vemlib.Space(vemlib.square_mesh(3), 1), boundary="neumann")
assert not neumann.solve(count=1).spurious[0]
diagonal = vemlib.Pencil(np.diag([0, 1, 1]), np.diag([1, 0, 0]), np.diag([1, 1, 0]))
assert diagonal.solve(alpha=0).spurious.tolist() == [True, False, True]

# The overlaps with an eigenspace add up to its dimension, and an absent one gets no mode.
tiny_space = vemlib.Space(vemlib.square_mesh(6), 2)
tiny_pencil = vemlib.laplace(tiny_space)
whole = overlaps(tiny_space, tiny_pencil, tiny_pencil.solve(1, 0.001), 8)
assert np.allclose(whole.sum(axis=0), [1, 2, 2, 1, 2, 2, 2, 2])
assert np.flatnonzero(true_modes(whole)).tolist() == list(range(8))
assert np.flatnonzero(true_modes(whole[3:])).tolist() == list(range(5))
example = score(np.array([True, True, False, True]), np.array([True, False, True, False]))
assert dict(example) == {"right": 0, "true": 2, "lost": 1, "false": 2}

# Lines and hyperbolas by family
for sweep in sweeps:
    for point in np.flatnonzero(sweep.spurious.any(axis=1)):
        lowest = np.flatnonzero(sweep.spurious[point])[:5]
        assert np.median(sweep.alpha_share[point, lowest]) > 0.8
        assert np.median(sweep.beta_share[point, lowest]) > 0.8
    for values, flagged in zip(sweep.values, sweep.spurious, strict=True):
        assert np.allclose(values[~flagged & np.isfinite(values)], exact_values(8), rtol=0.05)

# How often the flags are right
levels = (exact_values(40) / PI2).round()
assert [(levels < 40).sum(), (levels == 40).sum(), (levels < 43).sum()] == [24, 2, 28]
flags = {degree: total("flags", degree) for degree in degrees}
plain = {degree: total("plain", degree) for degree in degrees}


def wrong(degree, chosen):
    group = [r for r in results if r["degree"] == degree and chosen(r)]
    return np.array([r["flags"]["lost"] + r["flags"]["false"] for r in group])


def unstabilised(result):
    return result["beta"] == 0 and result["alpha"] < 0.1


for degree in degrees:
    assert not wrong(degree, lambda r: r["beta"] == 0 and r["alpha"] >= 0.1).any()
    assert wrong(degree, unstabilised).mean() > 10
with_beta = [wrong(degree, lambda r: r["beta"] > 0) for degree in degrees]
assert with_beta[0].mean() > with_beta[1].mean() > 1 > with_beta[2].mean()
assert with_beta[0].all()
elsewhere = [r["flags"] for r in results if r["degree"] == 3 and not unstabilised(r)]
quote(**{f"right_{degree}": flags[degree]["right"] for degree in degrees})
quote(
    problems=trials,
    lost_3=flags[3]["lost"],
    true_3=flags[3]["true"],
    false_3=flags[3]["false"],
    false_3_elsewhere=sum(one["false"] for one in elsewhere),
    lost_2=f"{flags[2]['lost'] / flags[2]['true']:.0%}",
)
assert 0.45 < flags[2]["lost"] / plain[2]["lost"] < 0.55
assert flags[2]["right"] == plain[2]["right"]
assert flags[3]["right"] > plain[3]["right"]
assert flags[1]["lost"] < plain[1]["lost"]
assert flags[1]["false"] > plain[1]["false"]

# Where the flags fail
lost_overlap = max(r["overlap of lost"] for r in results if r["degree"] > 1)
assert lost_overlap < 0.5
quote(lost_overlap=f"{lost_overlap:.2f}")
still = false_kept(1, 0.0001)
assert np.median(still.alpha_share) < 0.05
assert len(false_kept(1, 0)) == len(still)
assert 0.1 < np.median(false_kept(2, 0.0001).alpha_share) < 0.5
assert 0.1 < np.median(false_kept(3, 0.0001).alpha_share) < 0.5
quote(false_kept=len(still), false_share=f"{np.median(still.alpha_share):.2f}")
stiff = linear.solve(100, 0, below=15 * PI2)
assert np.flatnonzero(~stiff.spurious).tolist() == [0]
assert len(kept) < 4
quote(stiff=f"{stiff.values[0] / PI2:.2f}")

# Checking against a better solve
fine_true = true_modes(overlaps(fine_space, fine_pencil, fine_modes, 28))
assert (levels < 39).sum() == fine_true.sum() == 24
assert (~fine_check.spurious == fine_true).all()
missed = score(~fine_modes.spurious, fine_true)["false"]
assert missed > 0
quote(missed=missed, check_kept=int(np.sum(~fine_check.spurious)))
ratios = {name: [e / t for key, (e, t) in worst.items() if key[0] == name] for name in domains}
on_square = np.abs(np.subtract(ratios["square"], 1)).max()
assert on_square < 0.2
assert 1 / 3 < min(ratios["L-shape"]) < max(ratios["L-shape"]) < 3
for (name, degree, pair), (estimated, actual) in worst.items():
    if pair != pairs[0]:
        assert actual > 2 * worst[name, degree, pairs[0]][1]
        assert abs(estimated / actual - 1) < 0.05
quote(
    check_square=f"{np.ceil(100 * on_square):.0f}%",
    check_l_least=f"{min(ratios['L-shape']):.2f}",
    check_l_most=f"{max(ratios['L-shape']):.2f}",
)

# Where the check fails
shift = np.argmax(fine_check.spurious)
estimates = np.abs(fine_check.errors[fine_true])
assert estimates[:shift].max() < 0.005 < 0.3 < estimates[shift:].min()
unshifted = np.abs(fine_modes.values[fine_true] / exact_values(24) - 1).max()
quote(shifted=f"{estimates[shift]:.2f}", unshifted=f"{np.ceil(1000 * unshifted) / 10:.1f}%")
assert corner[2][0] > 0 > corner[2][1]
too_low = {f"{1 - (1 + actual) / (1 + estimated):.1%}" for estimated, actual in corner.values()}
assert too_low == {"0.2%"}
quote(corner_reference=too_low.pop())
heavy_true = true_modes(overlaps(vemlib.Space(mesh, 1), linear, heavy, 8))
by_flags = score(~heavy.spurious, heavy_true)
by_check = score(~mixed.spurious, heavy_true)
assert 0 < by_check["lost"] <= by_flags["lost"]
quote(mixed_lost=by_check["lost"])
assert reference_error.max() > 0.05
assert kept_error.max() > 0.5
quote(
    unresolved_reference=f"{reference_error.max():.0%}", unresolved_kept=f"{kept_error.max():.0%}"
)

# Exercises
assert passing.spurious.sum() > len(modes) / 3
assert errors[1] < errors[0]
assert np.isclose(toy.solve(alpha=0.3).alpha_share.sum(), 1)
assert np.allclose(toy.solve(alpha=1).alpha_share, 0.5)
