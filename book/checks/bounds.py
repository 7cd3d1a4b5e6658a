"""What the text of the chapter on bounds says, checked on the variables that it leaves."""

OTHER_SETTINGS = {"N": 4, "k": 1, "seed": 1}
EDITS = [{"shape": "triangles"}, {"shape": "L-shape"}, {"shape": "chevrons", "k": 3}]

assert first.lower[0] < L_DIRICHLET[0] < first.upper[0], "Every interval contains zero"
smallest = first.mesh.centroids[first.mesh.diameters.argmin()]
assert np.hypot(*smallest) < 1e-2, "with very small cells at the inner corner"
assert (bounds.lower <= exact[:4]).all(), "The bounds hold index by index"
assert (exact[:4] <= bounds.upper).all(), "The bounds hold index by index"
assert (from_above > exact[:4]).all(), "and so their eigenvalues are upper bounds"
assert abs(weights @ w(inside)) < 1e-8 * np.sqrt(square(u)), "The mean of $w$ is zero"
assert dofs @ A2 @ dofs <= energy(w), "a stabiliser that is never too large"
assert np.isclose(dofs @ A1 @ dofs + energy(w), energy(u), 1e-6), "By Pythagoras"
assert (np.minimum(mu, cap) < exact[:4]).all(), "Each exact value lies between its two bounds"
caps = (1 - alphas[:, None]) * np.pi**2 / convex.h**2
assert (np.minimum(sweep.values, caps) <= exact[:12]).all(), (
    "No bound is ever above its exact value"
)
slopes = sweep.values[:2, 0] / alphas[:2]
assert np.isclose(*slopes, 0.1), "the spurious eigenvalues are proportional to"
meeting = alphas[np.abs(sweep.values[:, 7] - caps[:, 0]).argmin()]
assert 0.5 < meeting < 0.8, "which is about where the spurious lines meet the cap"
assert (mine.upper / mine.lower < 1.0001).all(), "until the two bounds are as close as you ask"
assert is_apart, "second eigenvalue differs from the first and from the third"
assert too_high.any(), "are above the exact ones"

quote(cap=f"{cap:.1f}")
