"""What the text of 04_convergence.ipynb says, checked on the variables that it leaves."""

import math

import numpy as np

OTHER_SETTINGS = {"sizes": [30, 60, 120], "k": 3, "N": 60, "alpha": 2, "seed": 1}
EDITS = [{"shape": "triangles", "k": 1}, {"shape": "L-shape", "k": 2}, {"sizes": [25, 50], "k": 1}]

slopes = [rate(list(examples), error) for error in opening.values()]
assert (np.diff(slopes) > 1).all(), "the faster the error falls"
assert same, "The library computes the same sums"

# The axes of errors[beta] are: mesh, eigenvalue or eigenspace, group.
rates = np.array([rate(counts, errors[0][:, row]) for row in (0, 1)])
deviation = abs(rates / [[2 * k], [k]] - 1).max()
assert deviation < 0.15, "the errors follow the slopes of the theorem"
assert np.allclose(rates[0, 1], rates[0, [0, 2]], rtol=0.1), (
    "converges about as fast as the other two"
)

assert (errors[1][0, 1] > 0.99).all(), "On the coarsest mesh every distance is almost 1"
far = errors[1][:, 1] > 0.5
assert np.allclose(errors[1][-1, 1], errors[0][-1, 1], rtol=0.1), "on coarse meshes, and then drop"
assert (np.diff(far.sum(axis=0)) > 0).all(), "For a higher eigenvalue, this needs a finer mesh"

levels = np.array([min(m.values[m.spurious], default=np.inf) for m in spectra[1].values()])
seen = np.isfinite(levels)
for modes, level in zip(spectra[1].values(), levels, strict=True):
    lower = modes.values < level
    assert np.allclose(modes.values[lower], exact[lower], rtol=0.01), (
        "are correct below a certain value"
    )
assert (np.diff(levels[seen]) > 0).all(), "A finer mesh raises the level"
factors = (levels * [problem(n)[0].mesh.h ** 2 for n in sizes])[seen]
assert factors.max() < 1.3 * factors.min(), "The factor changes little. This explains"
assert (far == (levels[:, None] < exact[[0, 1, 3]])).all(), (
    "when the lowest spurious eigenvalue rises above the exact eigenvalue"
)

assert N == 200, "On 200 cells the fourth mode in the list"
assert below.spurious[3], "the fourth mode in the list is still spurious"
assert np.allclose(below.values[kept], exact[:4], rtol=1e-3), "and its eigenvalue is accurate"

assert signed[0.1] < 0, "the first eigenvalue is too low"
assert ones == small.size - len(small.free), "once for each grey dof"
assert abs(chevron_rate - 4) < 0.4, "The theorem does not ask for convex cells"

quote(deviation=f"{math.ceil(100 * deviation)}%", position=f"{kept[3] + 1}")
