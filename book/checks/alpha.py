"""What the text of 06_alpha.ipynb says, checked on the variables that it leaves."""

OTHER_SETTINGS = {"N": 50, "k": 2, "seed": 1, "degrees": [1, 2], "betas": [0, 1]}
EDITS = [
    {"N": 50, "k": 1, "seed": 3},
    {"shape": "triangles", "k": 1},
    {"shape": "L-shape"},
]

# The opening picture
assert not chosen["true"].spurious, "Two black rings mark two eigenvalues"
assert abs(chosen["true"].value / (2 * PI2) - 1) < 0.01, "(blue) stay near the exact values"

# The obvious choice fails
error = {case: first[case] / exact - 1 for case in cases}
assert abs(error[3, 1][3, 0]) < 1e-3, "the first eigenvalue is right, but"
assert np.abs(first[3, 1][3, 1:6, None] / exact - 1).min() > 0.1, "but the next five are spurious"
assert np.abs(error[3, 1][4, :6]).max() < 1e-3, "on the same mesh, all six are right"

# Where alpha enters
assert np.allclose(by_hand, by_vemlib), "give them to SciPy. The eigenvalues are the same"

# Which eigenvalues move
curves = {case: first_30(*case) for case in cases}
for values in curves.values():
    assert (values[1:] > 0.998 * values[:-1]).all(), "can only raise the eigenvalues, and"
for degree in degrees:
    by_beta = np.array([curves[degree, beta] for beta in betas])
    assert (by_beta[1:] < 1.002 * by_beta[:-1]).all(), "a larger $\\beta$ can only lower them"
assert np.allclose(100 * growth, before.alpha_share, atol=0.01), "The last two columns agree"
both = np.array([before.alpha_share, before.beta_share])
assert both[:, 0].max() < 0.005, "both shares are nearly 0"
assert both[:, 1:].min() > 0.8, "The stabilisers supply most of their stiffness and most"

# The first 30 eigenvalues
means = {case: np.abs(error[case]).mean(axis=1) for case in cases}
assert all(error[case][0, -1] < -0.5 for case in cases), "flat. Every panel has such curves"
assert error[1, 0][4].min() > 0, "lies far above the crosses"
assert means[1, 0][4] > 0.3, "lies far above the crosses"
assert np.max([*means.values()], axis=0).min() > 0.3, "gives small errors in every row"
assert means[1, 0].argmin() == 2, "the best of the five values is"
for degree in (2, 3):
    assert means[degree, 1].argmin() == 4, "the best is $\\alpha = 10$"
    assert means[degree, 0][3:].max() < 0.01, "and $\\alpha = 10$ give small errors"
for degree in degrees:
    assert error[degree, 5][4, -1] < -0.5, "even $\\alpha = 10$ is too small"

# Every eigenvalue against alpha
for degree, beta in cases:
    points, higher = after_30(degree, beta)
    for alpha in 1, 3, 10:
        row = curves[degree, beta][np.searchsorted(grid, alpha)]
        drawn = np.append(row, higher[:, points.index(alpha)] if alpha in points else [])
        count = pencil_of(degree).count_below(level, alpha, beta)
        assert abs(np.sum(drawn < level) - count) <= 1, "Each panel shows every eigenvalue below"
exact_count = np.sum(exact < level)
for degree in (2, 3):
    lines = curves[degree, 0][grid >= 0.5, :exact_count]
    assert np.allclose(lines, exact[:exact_count], rtol=0.02), "(d) and (g) are close to the ideal"
    assert pencil_of(degree).count_below(level, 1, 0) == exact_count, "pencil has exactly that many"
assert (error[1, 0][4] > error[1, 0][3] + 0.01).all(), "the true eigenvalues drift upwards"
assert pencil_of(2).count_below(level, 10, 1) == exact_count, "the whole fan is above"
assert pencil.count_below(level, 10, 1) > exact_count, "In panel (h) the fan is lower"
for degree in degrees:
    ratio = first[degree, 1][3, -1] / first[degree, 5][3, -1]
    assert 4.3 < ratio < 5.1, "the fan is about five times flatter"
    at_ten = first[degree, 5][4]
    assert at_ten[-1] < 1.4 * at_ten[9], "fewer than ten true eigenvalues lie below the fan"
quote(exact_count=exact_count, crowd=pencil.count_below(level, 1, 1))

# Four points on one line
assert len(marked) == 4, "with four rings on its lowest oblique line"
for alpha, mode in marked.items():
    row = curves[3, 1][np.searchsorted(grid, alpha)]
    assert np.abs(row / mode.value - 1).min() < 1e-3, "with four rings on its lowest oblique line"
assert np.abs(cosines).min() > 0.98, "every cosine is close to 1"
assert 1.8 < marked[8].value / marked[4].value < 2, "although its eigenvalue almost doubles"

# A line meets a double eigenvalue
assert found, "To the right, $\\lambda_4$ is the spurious one"
assert np.allclose(trio.values, 5 * PI2, rtol=1e-4), (
    "all three eigenvalues are excellent approximations"
)
assert np.allclose(trio.alpha_share[::2], 0.5, atol=0.1), (
    "Each is a mixture of a true mode and a spurious mode"
)
assert trio.alpha_share[1] < 0.01, "That combination does not mix with the spurious mode"
assert abs(trio[0].vector @ B @ vectors[-1]) < 0.3, "another oblique line is the lowest"
distances = np.ptp(narrow.values[:, 1:], axis=1)
assert distances.min() > 0.9 * np.ptp(trio.values), (
    "The curves exchange their roles without touching"
)
quote(interval=f"{10 * gap:.2%}")

# Exercises
assert abs(predicted / observed - 1) < 0.05, "Scale the eigenvalue in proportion to"
assert np.allclose(low, high), "The remainder is zero, so both stabilisers are zero"
