"""What the text of 16_claims.ipynb says, checked on the variables that it leaves."""

from vemlib_book import printed
from vemlib_book.claims import verdicts as v

OTHER_SETTINGS = {
    "seed": 20,
    "meshes": 2,
    "costly_meshes": 1,
    "skip": [
        "mass_kernel",
        "higher_alpha",
        "zero_is_safest",
        "hyperbolas",
        "oblique_line",
        "finest_mesh",
    ],
}

by_name = {row["name"]: row for row in claims}


def having(verdict):
    return [name for name, row in by_name.items() if row["verdict"] == verdict]


def measured(name):
    return findings[name].values["printed"]


def between(values):
    return f"{values.min():.0f} to {values.max():.0f}"


named = [*having(v.VARIANT), "higher_alpha", "to_infinity", "finest_mesh"]
quote(total=len(claims), **{name: NUMBERS[name] for name in named})
keys = ["reproduced", "spread", "variant", "hypothesis", "undecided", "not_reproduced"]
quote(**dict(zip(keys, tally.values(), strict=True)))

assert len(claims) == len(CLAIMS)
assert having(v.SPREAD) == ["mass_kernel", "lowest_values", "quadratic_without_mass"]
assert having(v.VARIANT) == ["cubic_without_mass", "cubic_with_mass", "fourth_eigenvalue"]
assert having(v.HYPOTHESIS) == ["two_parameters"]
assert having(v.UNDECIDED) == [name for name, claim in CLAIMS.items() if claim.readings]
assert having(v.NOT_REPRODUCED) == ["stiffness_kernels"]
assert by_name["stiffness_kernels"]["misses"] == "d₃ − 1.5 d₂, N = 400; d₃ − 1.5 d₂, N = 800"

# The counterexample, and the two exercises
assert np.all((shares > 0.1) & (shares < 0.9))
assert np.all((euclidean.alpha_share > 0.1) & (euclidean.alpha_share < 0.9))
assert np.allclose(in_B.alpha_share, [0, 1])
assert passed > 0

# Why the rates take alpha = 10
assert samples[0].first_thirty(3, 1, 1).values[3] < 0.9 * 8 * np.pi**2

# The tables
theirs = np.array(printed.KERNELS["A1", 3]) - 1.5 * np.array(printed.KERNELS["A1", 2])
excess = theirs - measured("stiffness_kernels")[:, 10:].max(axis=0)
assert 0 < excess[3] < 4 < 40 < excess[4]
quote(excess_400=f"{excess[3]:g}", excess_800=f"{excess[4]:g}")
assert measured("stiffness_kernels")[:, 4].min() > printed.KERNELS["A1", 2][4] == 565
last = measured("lowest_values")[:, -1]
assert last.max() < printed.LOWEST[-1] < last.mean() + 2.5 * last.std(ddof=1)
falls = 1 / measured("not_stable")
assert np.all(falls[:, 1] > 2 * falls[:, 0])
quote(
    above=f"{printed.LOWEST[-1] / last.max() - 1:.0%}",
    eigenvalue_falls=between(falls[:, 0]),
    constant_falls=between(falls[:, 1]),
)

# The readings
assert np.abs(measured("like_case_1") - 50).max() < 10
assert samples[0].errors(3, 0.1, 0).max() > samples[0].errors(2, 0.1, 0).max()
assert mean_errors[0] > mean_errors[1] > mean_errors[2] < mean_errors[3] < mean_errors[4]
assert np.all(measured("to_infinity")[:, 0] == 0)
assert np.all(measured("to_infinity")[:, 1] >= 200)
assert by_name["finest_mesh"]["misses"] == "if it has 6400 cells"

# The variants
assert by_name["cubic_without_mass"]["variant"] == "lobatto"
assert by_name["cubic_with_mass"]["variant"] == "lobatto | area | lobatto+area"
assert by_name["fourth_eigenvalue"]["variant"] == "area"
assert np.all(measured("fourth_eigenvalue") < 0.7 * np.array(printed.LANDMARKS))
for name in ("cubic_without_mass", "cubic_with_mass"):
    assert {with_tolerance(findings[name], t).verdict for t in (0.1, 10)} == {v.VARIANT}
for name in ("quadratic_without_mass", "quadratic_with_mass"):
    assert with_tolerance(findings[name], 3).verdict == v.REPRODUCED
    assert with_tolerance(findings[name], 1).verdict == v.NOT_REPRODUCED
