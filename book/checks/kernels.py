"""What the text of 05_kernels.ipynb says, checked on the variables that it leaves."""

OTHER_SETTINGS = {"N": 60, "k": 2, "seed": 1, "sizes": [30, 50, 100], "samples": 2}

# How to measure a kernel
both = [vemlib.Space(mesh, k, dofs=dofs) for dofs in measured]
true = measured["moments"].dimension
by_rule = [assembled_kernel(vemlib.laplace(space).B1) for space in both]
assert by_rule[0] != by_rule[1]
assert min(by_rule) > true == measured["lobatto"].dimension
answers = [{(values < 10.0**e).sum() for e in range(-14, -8)} for values in spectra.values()]
assert len(answers[0]) == 6
assert answers[1] == {true}

# Tables 1 and 2
assert samples == 6
assert least_jump > 1e5
assert list(table_1[0]) == list(table_2[0]) == ["k", "N", "paper", "ours", "min", "max"]
assert [row["paper"] for row in table_1[-5:]] == [*printed.KERNELS["A1", 3]]
zero = table_1[:5] + table_2[:10]
others = table_1[5:] + table_2[10:]
assert all(row["paper"] == row["max"] == 0 for row in zero)
outside = [row["paper"] for row in others if not row["min"] <= row["paper"] <= row["max"]]
assert outside == [565, 1312, 504]
further_b = [vemlib.voronoi_mesh(800, seed=s).boundary.sum() for s in (6, 7)]
assert count("A1", 2, 800, max(further_b)) > 565
assert count("A1", 3, 800, min(further_b)) + 2 * 3 + 1 >= 1312 > table_1[-1]["min"]
assert count("B1", 3, 800, min(further_b)) >= 504 > table_2[-1]["min"]
for row in growing:
    first = [kernels[*row, n][0].dimension for n in sizes]
    assert first[2] > 2 * first[1] >= 4 * first[0]

# The counts, as the text tabulates them
for n, b in [(50, 27), (800, 103), (7, 0)]:
    assert [count("A1", d, n, b) for d in (1, 2, 3)] == [2 - b, n + 3 - 2 * b, 2 * n + 4 - 3 * b]
    assert [count("B1", d, n, b) for d in (1, 2, 3)] == [2 - n - b, 3 - 2 * b, n + 4 - 3 * b]
excesses = [value for row in growing for value in excess[row]]
assert min(excesses) >= 0
assert trials[0][1] + 1 == trials[0][2] == trials[1][1] + 2 == trials[1][2] + 1
assert min(unexplained) == 0
assert max(unexplained) <= 2
assert unexplained.count(0) > len(unexplained) / 2
for n, degree in product(sizes[:1], (1, 2, 3)):
    for sample, found in zip(meshes[n], kernels["A1", degree, n], strict=True):
        assert lower_bound(vemlib.Space(sample, degree), voronoi=True) <= found.dimension


# Two doubtful entries
def common_b(n, rows):
    entries = {row: printed.KERNELS[row][printed.SIZES.index(n)] for row in rows}
    return sorted(set.intersection(*(set(fitting_b(r, n, d)) for r, d in entries.items() if d)))


assert [n for n in sizes if common_b(n, growing)] == [50, 200, 400]
b_100 = common_b(100, growing[:2])
b_800 = fitting_b(growing[1], 800, 1312) + fitting_b(growing[2], 800, 504)
b_kernel = max(b for b, dimension, _ in hundred if dimension)
assert b_kernel < min(b_100)
assert count("B1", 3, 100, min(b_100)) < 0
assert min(by_rank for *_, by_rank in hundred) > 1
assert count("A1", 2, 800, 119) == 565 < count("A1", 2, 800, max(b_800))
assert 1312 - count("A1", 3, 800, 119) == 65
assert 504 - count("B1", 3, 800, 119) == 57
assert too_large["A1"] + max(excess["A1", 3]) < 65
assert too_large["B1"] + max(excess["B1", 3]) < 57

# Table 3 and the inf-sup constant
assert list(table_3[0]) == ["N", "paper", "ours", "min", "max"]
assert [row["min"] <= row["paper"] <= row["max"] for row in table_3] == [True] * 4 + [False]
assert (np.diff([row["ours"] for row in table_3]) < 0).all()
for n in chosen:
    vector = lowest_mode(meshes[n][0]).vector
    smooth = abs(vector.sum()) / np.abs(vector).sum()
    assert smooth > 0.95 if n == 50 else smooth < 0.3
assert (np.diff(constants) < 0).all()
assert all(s < row["ours"] / 200 for s, row in zip(constants, table_3, strict=True))
exact = vemlib.laplace(vemlib.Space(meshes[50][0], 1), stabilization="exact")
s_h = vemlib.Pencil(exact.A1, None, exact.A1 + exact.A2).solve(count=1).values[0]
assert 0.8 < s_h / constants[0] < 1.25

# Exercises
assert all(difference < 0 for _, difference, _ in on_squares)
assert [dimension > 0 for *_, dimension in on_squares] == [False, False, False, True]
assert all(difference == dimension for _, difference, dimension in neumann)
grid_values, grid_constants = np.array([row[2:] for row in on_grids], dtype=float).T
assert np.allclose(grid_values, 2, rtol=0.1)
assert (grid_constants[:3] == 1).all()
assert grid_constants[3] > 2 * grid_constants[4] > 4 * grid_constants[5]

quote(
    inside=f"{len(others) - len(outside)}",
    most_excess=f"{max(excesses)}",
    b_kernel=f"{b_kernel}",
    b_100=" or ".join(map(str, b_100)),
    b_800=f"{min(b_800)} to {max(b_800)}",
    count_800=f"{count('A1', 2, 800, max(b_800))}",
    above=f"{100 * (table_3[-1]['paper'] / table_3[-1]['max'] - 1):.0f}",
    bound_falls=f"{table_3[0]['ours'] / table_3[-1]['ours']:.1f}",
    constant_falls=f"{constants[0] / constants[-1]:.0f}",
    bound_coarse=bounds[0],
    constant_coarse=f"{constants[0]:.3f}",
)
