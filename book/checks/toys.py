"""What the text of 01_toys.ipynb says, checked on the variables that it leaves."""

import numpy as np
from numpy.testing import assert_allclose

OTHER_SETTINGS = {
    "singular": [2, 0, 7, 0, 0],
    "stabiliser": [0, 1, 0, 3, 0.5],
    "largest": 12,
    "meeting": [[2, 0, 0, 3], [0, 1, 3, 0], [5, 4, 0, 0], [0, 0, 1, 2]],
    "apart": [[0, 1, 3], [2, 0, 0], [9, 2, 4], [0, 0, 0]],
    "alpha_max": 5,
    "beta_max": 10,
    "lambda_max": 2,
    "alpha_cut": 1,
    "beta_cut": 4,
    "coupling": 0.3,
}

HOLDS = "(a) True, (b) True, (c) True"
FAILS_C = "(a) True, (b) True, (c) False"

# The first example
assert_allclose(case_1.solve(10).values[:4], [3, 4, 5, 6])
assert_allclose(case_1.solve(1).values, [1, 2, 3, 4, 5, 6])
assert case_1.solve(1).spurious.tolist() == [True] * 2 + [False] * 4
assert_allclose(sweep.values[:, 0], np.minimum(sweep.alpha, 3), atol=1e-12)
assert assumption(A1, 0 * A2, identity) == "(a) True, (b) False, (c) True"
assert assumption(A1, identity, identity) == FAILS_C

# Remarks 1 and 2
assert np.isinf(case_2.solve(beta=0).values).sum() == 2
assert np.isinf(vemlib.Pencil(identity, None, 0 * identity).solve().values).all()
missed = vemlib.Pencil(A1, np.diag([0, 0, 0, 0, 0, 2]), identity)
assert_allclose(missed.solve(100).values[:2], [0, 3], atol=1e-12)

# The paper's four pencils meet the assumption and the hypothesis, and follow the formulas.
for toy in (case_1, case_2, kernels_meet, kernels_apart):
    for a, b in [(0.013, 70), (2, 5.5), (90, 0.02)]:
        assert assumption(toy.A1, toy.A2, toy.B1 + b * toy.B2) == HOLDS
        assert assumption(toy.B1, toy.B2, toy.A1 + a * toy.A2) == HOLDS
        expected = sorted((factor * a**p / b**q, p, q) for factor, p, q in formulas(toy))
        found = toy.solve(a, b)
        columns = np.column_stack([found.values, found.alpha_share, found.beta_share])
        assert_allclose(columns, expected, rtol=1e-10, atol=1e-12)
assert families_of(kernels_meet) == [(0, 0), (1, 0), (0, 1), (1, 1)]
assert families_of(kernels_apart) == [(0, 0), (1, 0), (0, 1)]
assert_allclose([factor for factor, _, q in formulas(kernels_apart) if q], [6.25, 6])

# In each cut of Figs. 1 to 3, every dot that is seen lies on a line.
for figure in (figure_01, figure_02, figure_03):
    for ax in (ax for ax in figure.axes if ax.name != "3d"):
        curves = [line.get_data() for line in ax.lines if line.get_marker() == "None"]
        x, y = np.hstack([line.get_data() for line in ax.lines if line.get_marker() == "o"])
        seen = y < ax.get_ylim()[1]
        misses = np.abs([np.interp(x[seen], *curve) - y[seen] for curve in curves])
        assert misses.min(axis=0).max() < 1e-3

# The counterexample to Case 1 with the Euclidean inner product
assert assumption(example.A1, example.A2, np.eye(2)) == HOLDS
assert assumption(example.B1, example.B2, np.eye(2)) == HOLDS
assert assumption(example.A1, example.A2, example.B1) == FAILS_C
assert_allclose(formula_2(example, 1), 4 / 3)
for epsilon in (0.001, 0.01, coupling):
    found = coupled(epsilon).solve(1)
    assert_allclose(found.values, [1 / (1 + epsilon), 1 / (1 - epsilon)])
    assert_allclose(found.alpha_share, 0.5)
    assert_allclose(abs(found.vectors[0]), abs(found.vectors[1]))
for epsilon in (0.001, 0.01):
    weak = coupled(epsilon)
    assert weak.solve(0.5).alpha_share[0] > 0.99 > 0.01 > weak.solve(2).alpha_share[0]
    near, far = (abs(formula_2(weak, a) / weak.solve(a).values - 1).max() for a in (1, 3))
    assert_allclose([near, far], [epsilon, 1.5 * epsilon**2], rtol=0.05)

# The counterexample to Case 3 meets the assumption at (1, 1), but not the added hypothesis.
assert_allclose([oblique.A1 + oblique.A2, oblique.B1 + oblique.B2], [np.eye(2)] * 2)
assert assumption(oblique.A1, oblique.A2, np.eye(2)) == HOLDS
assert assumption(oblique.B1, oblique.B2, np.eye(2)) == HOLDS
assert assumption(oblique.A1, oblique.A2, oblique.B1 + 3 * oblique.B2) == FAILS_C
assert (abs(np.array([modes.alpha_share, modes.beta_share]) - 0.5) < 0.48).all()

# The exercises
for a, b, clean in [(4.9, 6.6, True), (4.7, 6.6, False), (4.9, 6.7, False)]:
    assert kernels_meet.solve(a, b, count=3).spurious.any() != clean
assert [(p, q) for _, p, q in terms if p or q] == [(1, 0), (1, 1), (0, 1)]
assert too_wide.solve(5.9, count=4).spurious.any()
assert too_wide.solve(6.1).values[0] > 1.02 * 3
assert [row[1] for row in rows] == [True, HOLDS, FAILS_C]
