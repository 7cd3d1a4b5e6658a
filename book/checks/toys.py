"""What the text of 01_toys.ipynb says, checked on the variables that it leaves."""

import numpy as np

OTHER_SETTINGS = {
    "singular": [2, 0, 7, 0, 0],
    "stabiliser": [0, 1, 0, 3, 0.5],
    "alpha": 0.7,
    "beta": 4,
}
EDITS = [
    {"stabiliser": [0.1, 1, 0, 3, 0]},  # breaks (b) and (c)
    {"singular": [1, 2], "stabiliser": [0, 0]},  # no kernel
]

HOLDS = {"a": True, "b": True, "c": True}
FAILS_B, FAILS_C = HOLDS | {"b": False}, HOLDS | {"c": False}

# The first example
assert np.allclose(opening.solve(10, count=4).values, [3, 4, 5, 6]), "we get them (blue circles)"
for a in (2.2, 1):
    assert opening.solve(a, count=4).spurious.sum() == 2, "two unwanted eigenvalues enter the list"
assert np.allclose(case_1.solve(alpha).values, sorted([3, 4, 5, 6, alpha, 2 * alpha])), (
    r"It also contains $\alpha$ and $2\alpha$"
)
assert assumption(A1, 0 * A2, identity) == FAILS_B, "The zero matrix fails (b)"
assert assumption(A1, identity, identity) == FAILS_C, "The identity fails (c), because it also adds"

# In each cut of Figs. 1 to 3, every dot that is seen lies on a line.
for figure in (figure_01, figure_02, figure_03):
    for ax in (ax for ax in figure.axes if ax.name != "3d"):
        curves = [line.get_data() for line in ax.lines if line.get_marker() == "None"]
        x, y = np.hstack([line.get_data() for line in ax.lines if line.get_marker() == "o"])
        seen = y < ax.get_ylim()[1]
        misses = np.abs([np.interp(x[seen], *curve) - y[seen] for curve in curves])
        assert misses.min(axis=0).max() < 1e-3, "The coloured lines are the formulas"
assert formulas(case_2)[4:] == [(1, 0, 1), (0.5, 0, 1)], r"they are $1/\beta$ and $1/(2\beta)$"

# Infinite and zero eigenvalues
assert np.allclose(case_2.solve(beta=0).values, [1 / 6, 1 / 5, 1 / 4, 1 / 3, np.inf, np.inf]), (
    "The true eigenvalues do not change"
)
assert np.allclose(case_1.solve(0).values[:2], 0), "Their eigenvalues are zero, so they come first"

# The solver
assert np.allclose(values, [alpha, 3, np.inf]), r"are $\alpha/1$, $3/1$ and $4/0 = \infty$"
assert np.allclose(values, tiny.solve(alpha).values), "Our values agree with those of `solve`"

# Case 3
meet, apart = ([(p, q) for _, p, q in formulas(toy)] for toy in (kernels_meet, kernels_apart))
assert [meet.count(family) for family in FAMILIES] == [3, 1, 1, 1], (
    "The kernels meet, and all four families appear"
)
assert [apart.count(family) for family in FAMILIES] == [2, 2, 2, 0], (
    "Each of the other three families has two eigenvalues"
)
assert np.allclose([f for f, _, q in formulas(kernels_apart) if q], [5 / 0.8, 6]), (
    r"The two green eigenvalues, $5/(0.8\beta)$ and $6/\beta$"
)
expected = sorted((f * alpha**p / beta**q, p, q) for f, p, q in formulas(kernels_meet))
columns = np.column_stack([modes.values, modes.alpha_share, modes.beta_share])
assert np.allclose(columns, expected), "A spurious mode has at least one share equal to"
assert (modes.spurious == (columns[:, 1:].sum(axis=1) >= 0.5)).all(), (
    "library marks a mode as spurious when"
)
T = np.triu(np.ones((6, 6)))  # a change of basis keeps both inner products
parts = [T.T @ getattr(kernels_meet, name) @ T for name in ("A1", "A2", "B1", "B2")]
assert np.allclose(vemlib.Pencil(*parts).solve(alpha, beta).values, modes.values), (
    "Matrices that are not diagonal have the same four families"
)

# The avoided crossing
assert assumption(pencil.A1, pencil.A2, pencil.B1) == FAILS_C, "part (c) fails: the vector"
for epsilon in (0.001, 0.2):
    mixed = coupled(epsilon).solve(1)
    assert np.allclose(mixed.values, [1 / (1 + epsilon), 1 / (1 - epsilon)]), "they never meet"
    assert np.allclose([mode.vector / mode.vector[0] for mode in mixed], [[1, 1], [1, -1]]), (
        "The eigenvectors there are $(1, 1)$ and $(1, -1)$"
    )
    assert np.allclose(mixed.alpha_share, 0.5), r"both modes have $s_\alpha = 1/2$ for every"
assert pencil.solve(0.1).alpha_share[0] > 0.9 > 0.1 > pencil.solve(2).alpha_share[0], (
    "the lower mode changes from spurious to true"
)

# The exercises
for a, b, clean in [(4.9, 6.6, True), (4.7, 6.6, False), (4.9, 6.7, False)]:
    assert kernels_meet.solve(a, b, count=3).spurious.any() != clean, (
        "all three conditions hold when"
    )
assert np.allclose(found, np.add(wanted, 1)), "to every eigenvalue, including the true ones"
