"""What the text of 03_spaces.ipynb says, checked on the variables that it leaves."""

import numpy as np

OTHER_SETTINGS = {
    "N": 30,
    "k": 1,
    "seed": 1,
    "corners": [(0, 0), (2, 0), (2, 1), (1, 2), (0, 1)],
}
EDITS = [
    {"shape": "triangles", "k": 1, "corners": [(0, 0), (1, 0), (0, 1)]},
    {"shape": "L-shape", "k": 3, "dofs": "lobatto"},
    {"shape": "chevrons", "k": 2, "dofs": "orthonormal"},
]

# A VEM in forty lines
n = len(corners)
assert np.allclose(Pi[:, 1], opening.elliptic[0, :, 1]), "Column 1 gives the polynomial in Fig. A"
assert [rank(C) for C in local(V)[::2]] == [2, 3], "for any number of vertices"
assert np.allclose(values[0][:5], exact, rtol=0.11), "it approximates the exact eigenvalues"
assert 2.1 * PI2 < values[1][1] < 4 * PI2, "the square has no exact eigenvalue between"
assert modes[1].spurious, "it comes from the stabilisers, and approximates no exact eigenvalue"
assert np.isclose(2 * values[2][0], values[1][1], rtol=0.01), "the spurious eigenvalue has halved"
assert np.isclose(2 * values[4][0], values[2][0], rtol=0.01), "it has halved again. So it falls"
for beta in (2, 4):
    likeness = abs(np.corrcoef(vectors[beta][:, 0], vectors[1][:, 1])[0, 1])
    assert likeness > 0.95, "has halved, and is now the first eigenvalue"

smooth, rough = np.zeros((2, size))
smooth[inner], rough[inner] = vectors[0][:, 0], vectors[4][:, 0]
assert abs(np.sign(smooth).sum()) == len(inner), "A true eigenvector (left) is smooth"
products = rough[mesh.edges].prod(axis=1)
assert -products[products < 0].sum() > 0.9 * abs(products).sum(), (
    "changes sign from vertex to vertex"
)
x = rough[inner]
assert x @ B2 @ x > 10 * x @ B1 @ x, "on a few cells, so its remainder is large"

for name, matrix in {"A1": A1, "A2": A2, "B1": B1, "B2": B2}.items():
    assert abs(getattr(pencil, name) - matrix).max() < 1e-12, "the forty lines become two"
assert np.allclose(modes.values, values[1][:5]), "finds the same eigenvalues as in our table"

# Any degree
own_dofs = element.numbers.size
assert len(markers) == own_dofs, "The marker shows the dof that equals 1"
for i in chosen:
    kind, point = markers[i]
    nearest = np.linalg.norm(basis.points - point, axis=1).argmin()
    assert basis.values[nearest, i] > 0.9, "The marker shows the dof that equals 1"
assert np.allclose(LD[1:], G[1:]), "it must equal their stiffness matrix"
assert abs(means["elliptic"] - 1) > 0.002, "The elliptic projection has the wrong mean"
assert abs(means["L2"] - 1) < 1e-12, "corrects the mean by changing only the first coefficient"
assert np.allclose(element.l2[0, 1:], element.elliptic[0, 1:]), (
    "changing only the first coefficient"
)

polynomial, virtual = np.reshape(list(terms.values()), (2, 2, 3))
assert np.allclose(polynomial[:, 1], 0), "so both stabilisers give zero"
assert np.allclose(polynomial[:, 0], polynomial[:, 2]), "The method is then exact"
stiffness_ratio, mass_ratio = virtual[:, :2].sum(axis=1) / virtual[:, 2]
assert 0.7 < stiffness_ratio < 0.8, "is about three quarters of the true stiffness"
assert mass_ratio > 10, "is far above the true mass"

# The stabilisers
on_square, on_ours = found.values()
assert np.allclose(on_square, [1.5, 1.5, 72, 72]), "The square agrees with our prediction"
assert on_ours[2] > 10, "the mass stabiliser is much too strong"
assert max(1 / on_ours[0], on_ours[1]) < on_ours[2], (
    "The stiffness stabiliser is nearer to the truth"
)
assert on_ours[0] < 0.5, "but too weak for some remainders"
variation = max(max(factors) / min(factors) for factors in (sigma, tau))
assert variation < 10, "one value for all cells is reasonable on this mesh"

# Assumption 1
excess = [first + second - length for _, first, second, length in ranks]
assert excess[:2] == [-1, 0], "the sum of the ranks is too small by 1"
assert min(excess[2:]) > len(inner) / 2, "is far above the number of rows"
for pair in pairs.values():
    spectra = abs(np.linalg.eigvalsh(pair))  # none is near the tolerance of `rank`
    assert not ((spectra > 1e-13) & (spectra < 1e-8)).any(), "So the two ranks must add up"
orthogonal = null_space(null_space(element.l2[0]).T @ basis.mass[0])
assert abs(b2 @ orthogonal).max() < 1e-6 * abs(b2).max(), "is zero on polynomials, so (c) holds"
assert np.allclose(local(V)[:2] @ np.ones(n), 0), "both map the constant function to zero"

# Exercises
assert np.allclose(on_triangle[[1, 3]], 0), "Both stabilisers are zero, and"
assert np.allclose(24 * on_triangle[2], 1 + np.eye(3)), "The linear finite element. With three"
assert np.allclose(lighter[:5], exact, rtol=0.11), "lifts them above these five"

quote(
    spurious=f"{values[1][1] / PI2:.2f}",
    least_mass=digits(on_ours[2]),
    own_most=digits(variation),
)
