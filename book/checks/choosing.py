"""What the text of 10_choosing.ipynb says, checked on the variables that it leaves."""

import numpy as np
import vemlib
from scipy.stats import gmean
from vemlib_book.domains import L_DIRICHLET

OTHER_SETTINGS = {"N": 40, "k": 1, "seed": 1, "count": 8, "degrees": [1]}

# Three causes of error, and the two ends of the slider.
assert pencil.solve(1, 1, count=count).spurious.sum() > count / 2
assert signed_errors(pencil, 0.03, 0, exact).max() < 0 < signed_errors(pencil, 30, 0, exact).min()
assert plane_errors[1, 0].max() < 0 < plane_errors[10, 0].min()
changes = alphas[(plane_errors[:, 0] > 0).argmax(axis=0)]
assert changes.max() < 3 * changes.min()

# The map: large errors beyond estimate (1), and a best alpha that grows with beta.
assert error_map[np.array(betas) > 2 * slope * alphas[:, None]].min() > 0.3
band = error_map.argmin(axis=0)
assert (np.diff(band) >= 0).all()
assert band[-1] > band[0]

# The recipes.
assert min(by_recipe["dofi", 1] + by_recipe["diagonal", 1]) > 0.8
assert max(by_recipe["dofi", 0] + by_recipe["diagonal", 0]) < 0.2
assert np.allclose(by_recipe["diagonal", 0], by_recipe["dofi", 0], rtol=0.5, atol=0)
assert max(by_recipe["trace", 1]) < 0.06
assert by_recipe["trace", 1][0] == min(errors[0] for errors in by_recipe.values())
cubic = vemlib.laplace(vemlib.Space(mesh, 3), stabilization="trace")
assert signed_errors(cubic, 1, 1, exact).min() > 0
assert by_recipe["trace", 1][2] > 5 * by_recipe["dofi", 0][2]
assert (np.min(list(by_recipe.values()), axis=0) < by_recipe["exact", 1]).all()

# Fig. C: all errors change sign within a factor of 2.5 of the suggestion.
assert predicted[0].max() < 0 < predicted[8].min()
assert observed[0].max() < 0 < observed[8].min()


def column(domain, name):
    """One entry of each case, with a row for each mesh and a column for each degree."""
    return np.array([case[name] for case in cases[domain]]).reshape(-1, len(degrees))


# The errors are monotone in alpha. So no alpha has an error below the lesser of the largest
# positive and the largest negative error at any one alpha, and that proves the search right.
at_limit = []
for i, (domain, cells) in enumerate(meshes):
    row = [name for name, _ in meshes[:i]].count(domain)
    for j, degree in enumerate(degrees):
        best = column(domain, "best alpha")[row, j]
        errors = cases[domain][row * len(degrees) + j]["errors at best"]
        assert np.abs(errors).max() > 50 * 1e-6  # the rtol of the sweep
        if np.isclose(best, 0.01):
            assert column(domain, "rule alpha")[row, j] == 0.01
            assert column(domain, "plain")[row, j] < 1.5
            at_limit.append((i, degree))
        else:
            assert abs(errors.max() / -errors.min() - 1) < 0.03
        if domain == "L-shape" and degree == 3:
            rule = column(domain, "rule alpha")[row, j]
            other = vemlib.laplace(vemlib.Space(cells, degree))
            first = other.solve(rule, 0, count=1).values[0] / L_DIRICHLET[0] - 1
            assert first < -abs(errors[0])
assert at_limit == [(2, 1), (3, 1)]

assert gmean(column("square", "rule"), axis=None) < 1.3
assert gmean(column("square", "rule")[2:], axis=None) < gmean(
    column("square", "rule")[:2], axis=None
)
wins = column("L-shape", "rule") < column("L-shape", "plain")
assert wins[:, :2].all()
assert not wins[:, 2].all()
assert (column("L-shape", "rule alpha") < column("L-shape", "best alpha")).all()
assert (column("graded L", "rule") > column("graded L", "plain")).any()
assert min(column(domain, "plain").max() for domain in ("square", "L-shape")) > 10
least = {
    domain: np.reshape([np.abs(case["errors at best"]).max() for case in group], (-1, len(degrees)))
    for domain, group in cases.items()
}
assert (least["graded L"] > least["L-shape"]).all()
assert unresolved["rule"] > 3 * unresolved["plain"]
assert too_coarse.mesh.h > 2 * np.pi / np.sqrt(exact[-1])

# The exercises.
assert all(errors[1] < 1.5 * errors[0] for errors in jumps.values())
assert jumps[3][2] > 10 * jumps[3][0]
assert jumps[2][2] < 2 * jumps[2][0]
assert abs(10 ** minima[0].x / column("square", "best alpha")[0, 1] - 1) < 0.02
assert magnified == suggested

for prefix, domain in {"square": "square", "l": "L-shape"}.items():
    for name in ("rule", "plain"):
        ratios = column(domain, name).ravel()
        quote(**{f"{prefix}_{name}": f"{gmean(ratios):.1f}"})
        quote(**{f"{prefix}_{name}_worst": f"{ratios.max():.1f}"})
quote(
    voronoi_rule=f"{gmean(column('square', 'rule')[:2], axis=None):.1f}",
    l_cubic_wins=wins[:, 2].sum(),
    graded_rule_worst=f"{column('graded L', 'rule').max():.1f}",
)
