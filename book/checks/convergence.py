"""What the text of 04_convergence.ipynb says, checked on the variables that it leaves."""

import math

import numpy as np

OTHER_SETTINGS = {
    "sizes": [30, 60, 120],
    "degrees": [1, 2],
    "k": 2,
    "N": 60,
    "alpha": 2,
    "seed": 1,
}

# The first table: little until 400 cells, where another mode is fourth, and then a jump.
assert (k, alpha, N, sizes[4:6]) == (3, 1, 400, [400, 800])
fourth_errors = errors[k, 1][:, 0, 2]
assert (fourth_errors[:5] > 0.05).all()
assert (errors[k, 1][:5, 1, 2] > 0.99).all()
assert errors[k, 1][5, 1, 2] < 1e-3
assert abs(lowest_modes(100, k, 1).values[3] / (2 * PI2) - 1) < 1e-5

assert np.allclose(by_hand, library)
assert np.allclose(pencil.solve(1, 0, count=4).values, exact_values(4), rtol=1e-3)
assert not np.allclose(wrong.solve(1, 0, count=4).values, exact_values(4), rtol=0.02)
assert np.isclose(values, 1).sum() == cubic.size - len(cubic.free)

# The columns hold the products that the text says they do.
modes = lowest_modes(100, 3, 0)
U, V = columns(vemlib.Space(mesh_of(100), 3), modes)
assert np.allclose(U.T @ U, np.diag(exact_values(4)) / 4, atol=1e-4)
assert np.allclose(V.T @ V, modes.vectors.T @ (pencil_of(100, 3).A1 @ modes.vectors))
single, planes = np.array(double, dtype=float).T[1:]
assert single[-1] > 100 * planes[-1]
assert np.allclose(planes[:-1] / planes[1:], 4, rtol=0.15)

deviations = []
changes = []
for degree in degrees:
    for which, predicted in enumerate([2 * degree, degree]):
        history = errors[degree, 0][:, which]
        deviations.extend(abs(rate(sizes[-4:], history[-4:]) / predicted - 1))
        assert np.allclose(rate(sizes[:4], history[:4]), predicted, rtol=0.25)
    changes.append(errors[degree, 1][-1] / errors[degree, 0][-1] - 1)
    assert (lowest_modes(sizes[-1], degree, 1).values[:4] > exact_values(4)).all()
    assert (errors[degree, 1][:, 0] < 0.8 * errors[degree, 0][:, 0]).any()
    far = (errors[degree, 1][:, 1] > 0.9).sum(axis=0)
    assert 0 < far[0] <= far[1] <= far[2]
changes = np.array(changes)
assert max(deviations) < 0.1
assert (changes[:, 0] < 0).all()

flagged = {cells: modes.values[modes.spurious][0] for cells, modes in spectra.items()}
factors = [value * mesh_of(cells).h ** 2 for cells, value in flagged.items()]
assert max(factors) < 1.3 * min(factors)
assert all((value < 8 * PI2) == (cells <= 400) for cells, value in flagged.items())
assert np.allclose(below.values[kept], exact_values(4), rtol=1e-6)
assert weak.spurious[3]
assert weak.alpha_share[3] > 0.5

assert float(trials[0][1]) < float(trials[1][1]) == 0 < float(trials[2][1])
assert float(trials[1][2]) > 1e-3
for degree, a, b in share_rates:
    assert np.allclose([float(a), float(b)], [2 * degree, 2 * degree + 2], rtol=0.15)
assert all(abs(float(measured) / predicted - 1) < 0.1 for _, predicted, measured in chevrons)


def at_most(fraction):
    return f"{math.ceil(100 * fraction)}%"


quote(
    gained=f"{int(np.log10(fourth_errors[4] / fourth_errors[5]))}",
    deviation=at_most(max(deviations)),
    values_change=at_most(abs(changes[:, 0]).max()),
    spaces_change=at_most(abs(changes[:, 1]).max()),
    c_least=f"{min(factors):.2f}",
    c_most=f"{max(factors):.2f}",
    position=f"{kept[3] + 1}",
)
