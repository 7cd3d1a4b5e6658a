"""What the text of 03_spaces.ipynb says, checked on the variables that it leaves."""

import numpy as np

OTHER_SETTINGS = {
    "N": 30,
    "k": 1,
    "seed": 1,
    "betas": [0, 3],
    "corners": [(0, 0), (2, 0), (2, 1), (1, 2), (0, 1)],
}

# Our own element is the library's, and passes the check that the text recommends.
lowest = one_cell(corners, 1)
assert np.allclose(D, lowest.monomial_dofs[0])
assert np.allclose(L, lowest.conditions[0])
assert np.allclose(Pi, lowest.elliptic[0])
assert np.allclose(local(V), np.concatenate(forms.local_matrices(lowest)))
assert np.allclose((L @ D)[1:], lowest.measure / lowest.diameter**2 * np.eye(3)[1:])
assert [np.linalg.matrix_rank(C, 1e-10) for C in local(V)[::2]] == [2, 3]
for name, matrix in {"A1": A1, "A2": A2, "B1": B1, "B2": B2}.items():
    assert abs(getattr(linear, name) - matrix).max() < 1e-12
for beta in betas:
    assert np.allclose(linear.solve(1, beta, count=5).values, ours[beta])

# The second eigenvalue at beta = 1 is spurious, and is the first at beta = 2 and 4.
assert np.allclose(ours[0], exact_values(5), rtol=0.11)
assert 2.1 * PI2 < ours[1][1] < 4 * PI2
assert np.allclose([2 * ours[2][0], 4 * ours[4][0]], ours[1][1], rtol=0.01)
second = linear.solve(1, 1, count=2)[1]
assert second.spurious
for beta in (2, 4):
    vector = linear.solve(1, beta, count=1).vectors[:, 0]
    assert abs(np.corrcoef(vector, second.vector)[0, 1]) > 0.95

n = len(corners)
assert element.numbers.size == n * k + k * (k - 1) // 2
assert np.allclose(element.frame[0], np.eye(2) / element.diameter)
assert np.allclose(element.cell_basis, 1)
assert (abs(remainders).max(axis=0) > 0.2 * abs(basis.values).max(axis=0)).all()
assert assumption == [
    ["$a$", (n - 2) * k, 1, "yes", "no"],
    ["$b$", (n - 2) * k - 1, 0, "yes", "no"],
]
assert min(mixed.values()) > 0

assert np.allclose(constants(one_cell(unit, 1)), [1.5, 1.5, 72, 72])
assert all(c[1] < 2.5 and c[2] > 1 for c in found.values())
assert found["short edge"][3] > 1000 * found["square"][3]
assert all((c[:, 2] > 1).all() for c in ranges.values())
spread = {kind: c[2, 1] / c[2, 0] for kind, c in ranges.items()}
assert spread["moments"] > 10 * max(spread["lobatto"], spread["orthonormal"])

factors = [row[3] for row in own.values()]
medians = {key: row[1] for key, row in own.items()}
assert max(factors) < 10
for name in (r"$\sigma_P$", r"$\tau_P$"):
    assert medians[name, 3] / medians[name, 1] > 5 * max(factors)

assert np.allclose(on_triangle[[1, 3]], 0)
steps = np.diff([float(row[1]) for row in short])
assert abs(steps[1] / steps[0] - 1) < 0.1
assert abs(float(short[2][2]) / float(short[1][2]) - 1) < 0.2
assert (safe >= bound).all()
assert (bound >= exact_values(5)).all()

quote(
    spurious=f"{ours[1][1] / PI2:.2f}",
    halved=f"{ours[2][0] / PI2:.2f}",
    least_mass=digits(least[2]),
    spread_moments=digits(spread["moments"]),
    spread_lobatto=digits(spread["lobatto"]),
    own_least=digits(min(factors)),
    own_most=digits(max(factors)),
    sigma_1=digits(medians[r"$\sigma_P$", 1]),
    sigma_3=digits(medians[r"$\sigma_P$", 3]),
)
