"""What the text of 14_dg_maxwell.ipynb says, checked on the variables that it leaves."""

import numpy as np
from numpy.testing import assert_allclose

OTHER_SETTINGS = {
    "N": 32,
    "seed": 1,
    "vem_degree": 2,
    "k": 1,
    "dg_degree": 2,
    "small_alpha": 0.7,
    "large_alpha": 50,
    "refinements": [1, 2],
}

# Steklov
assert exact[-1] < level < 4 * np.pi * np.tanh(4 * np.pi)
assert_allclose(waves.values[~waves.spurious], exact, rtol=1e-4)
assert (result.spurious == waves.spurious).all()
assert waves.spurious[2]
assert waves.values[waves.spurious].max() < exact[-1]
assert not sloshing.B2.count_nonzero()
for lower in (1, 2):
    milder = vemlib.steklov(vemlib.Space(tank.mesh, lower), on=surface)
    assert milder.count_below(level, 1, 0) == 4
    too_high = milder.solve(10, count=3).values[2] > 1.1 * exact[2]
    assert too_high == (lower == 1)
missed = (rising.values[0] < level) & ~rising.spurious[0]
assert missed.sum() > 4
assert rising.alpha_share[0, missed].max() < 0.5
assert_allclose(third[10].value, exact[2], rtol=1e-4)
assert_allclose(cleared.values, exact, rtol=1e-4)
assert 1 < clearing_alpha(sloshing) < 10
quote(extra=waves.spurious.sum(), clearing=clearing_alpha(sloshing))
assert len({row[1] for row in by_seed}) > 1
assert all(row[2] == 4 for row in by_seed)

# Maxwell on the square
values, kinds = zip(*sorted(predicted)[:9], strict=True)
assert_allclose(modes.values, values, rtol=0.01)
assert (modes.spurious == (np.array(kinds) == "gradient")).all()
assert modes.spurious[0]
assert_allclose(modes.alpha_share, modes.spurious, atol=0.02)
for row, flags in zip(fan.values, fan.spurious, strict=True):
    assert_allclose(row[np.isfinite(row) & ~flags], resonances[:7], rtol=0.01)
finer = maxwell(mesh.refined()).solve(small_alpha, count=9)
assert abs(finer.values - values).max() < abs(modes.values - values).max() / 8

# Edge elements
zeros = edge.count_below(1e-3)
assert zeros == len(fine_mesh.interior_nodes())
assert 0.3 < zeros / edge.size < 1 / 3
assert_allclose(nonzero.values, resonances[:7], rtol=0.01)
assert_allclose(edge.solve(above=5, count=7).values, nonzero.values)
quote(zeros=zeros)

# The L-shape. Aitken's rule estimates the limits of the first two columns.
*history, shares, by_edges, _ = results.values()
history = np.array(history)
steps = np.diff(history[:, :2], axis=0)
assert (steps < 0).all()
assert (steps[1:] / steps[:-1] < 0.75).all()
limits = history[-1, :2] - steps[-1] ** 2 / (steps[-1] - steps[-2])
assert_allclose(limits[0], published[1], rtol=0.01)
assert abs(limits[1] - published).min() > 2
assert_allclose(history[-1, 2:], published[2:], rtol=0.01)
assert_allclose(by_edges, published, rtol=0.01)
assert shares.max() < 0.01
assert not found.spurious.any()
assert pencil.size < len(found.vectors)
assert difference < 1e-9
quote(false=f"{history[-1, 1]:.1f}", missing=f"{published[0]:.3f}")

moving = corner.alpha > 2
assert not corner.spurious[moving, 1].any()
assert corner.alpha_share[moving, 1].max() > 0.2
assert corner.alpha_share[-1, 1] < 0.02
assert published[1] + 2 < corner.values[-1, 1] < published[2] - 1

# DG
assert dg.count_below(0, threshold - 1e-4) == 1
assert dg.count_below(0, threshold + 1e-4) == 0
assert dg.count_below(12 * PI2, 1.3 * threshold) == 6
assert len(negative) > 1
assert_allclose(estimates, crossings, rtol=0.005)
assert crowded[penalties > 1.01 * threshold].any()
assert not crowded[-1]
shown = lines.spurious & (lines.values > 0) & (lines.values < 12 * PI2)
assert np.median(lines.alpha_share[shown]) > 10
plain = successes(abs(lines.alpha_share) >= 0.5)
assert plain < successes(lines.spurious) < 0.9 * crowded.sum()
quote(plain=plain, flags=successes(lines.spurious), crowded=crowded.sum())
deep = dg.solve(0.5, count=1)[0]
assert deep.value < 0
assert -0.5 < deep.alpha_share < 0

# A huge penalty leaves the continuous method, which is assembled here independently.
continuous = skfem.Basis(mesh, lagrange[dg_degree])
inner = continuous.complement_dofs(continuous.get_dofs())
K, M = (form.assemble(continuous)[inner][:, inner] for form in (laplace, mass))
expected = vemlib.Pencil(K, None, M).solve(count=6).values
assert_allclose(dg.solve(1e5, count=6).values, expected, rtol=1e-4)

# The exercises
assert (~cavity.solve(0.001, below=3.5 * PI2).spurious).sum() > 3
assert least > 10 > threshold
assert published[0] < kept[0] < 1.2 * published[0]
assert_allclose(kept[1:], published[1:], rtol=0.01)
