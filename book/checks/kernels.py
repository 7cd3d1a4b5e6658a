"""What the text of 05_kernels.ipynb says, checked on the variables that it leaves."""

OTHER_SETTINGS = {"N": 60, "k": 2, "seed": 1, "sizes": [30, 50, 100], "samples": 1}
EDITS = [
    {"shape": "triangles", "k": 1, "sizes": [20]},
    {"shape": "L-shape", "k": 4, "dofs": "orthonormal", "seed": 3, "samples": 3},
]

# One cell, and one mesh
on_hexagon = [stacked_projectors(one_cell, m, "neumann").toarray() for m in ("A1", "B1")]
assert np.allclose(np.vstack(on_hexagon) @ zigzag, 0), "the zigzag of Fig. A is in both kernels"
assert np.allclose(plane, 0), "is not zero, but its projection is zero"
nullity = [6 - np.linalg.matrix_rank(rows) for rows in on_hexagon]
assert nullity[1] == 3, "leave a kernel of dimension three"
assert nullity[0] == 4, "The kernel of $A_1$ has one more dimension"
assert all(result.dimension for result in found.values()), (
    "On this mesh both matrices have a kernel"
)

# Tables 1 and 2
assert samples == 2, "We use two meshes of each size"
zero = table_1[:5] + table_2[:10]
assert all(row["max"] == 0 for row in zero), "the three columns of zeros in Tables 1 and 2"
for column in (table_1[5:10], table_1[10:], table_2[12:]):
    assert all(row["min"] > 0 for row in column[-3:]), "have a kernel on the finer meshes"
    assert (np.diff([row["min"] for row in column]) > 0).all(), (
        "Refinement makes these kernels larger"
    )

# The counts
for n, b in [(50, 27), (800, 103), (7, 0)]:
    counts = [count(matrix, degree, n, b) for matrix in ("A1", "B1") for degree in (1, 2, 3)]
    tabulated = [2 - b, n + 3 - 2 * b, 2 * n + 4 - 3 * b, 2 - n - b, 3 - 2 * b, n + 4 - 3 * b]
    assert counts == tabulated, "We add up the unknowns, and subtract the conditions"
excess = []
for (matrix, degree, n), results in kernels.items():
    for sample, result in zip(meshes[n], results, strict=True):
        parts = len(sample.vertices), len(sample.edges)
        assert parts == (2 * n + 2, 3 * n + 1), "have $2N + 2$ vertices and $3N + 1$ edges"
        if result.dimension:
            excess.append(result.dimension - count(matrix, degree, n, sample.boundary.sum()))
assert 0 <= min(excess) <= max(excess) < 15, "The count predicts the large dimensions well"
unknowns = 11 * 800 + 4 - 3 * meshes[800][0].boundary.sum()

# Table 3, and stability
assert table_3[0]["min"] > 1.9, "On 50 cells the value is near 2"
assert table_3[-1]["max"] < 1, "on finer meshes it falls far below 2"
one_sign = [abs(lowest[n][0].vector.sum()) / abs(lowest[n][0].vector).sum() for n in chosen]
assert one_sign[0] > 0.95, "the projection looks like the exact eigenfunction"
assert max(one_sign[1:]) < 0.3, "On the finer meshes it oscillates"
for n in chosen[1:]:
    x, matrices = lowest[n][0].vector, pencils[n][0]
    seen, missed = x @ matrices.A1 @ x, x @ matrices.A2 @ x
    assert seen < 0.01 * missed, "these eigenfunctions are almost in the kernel"
assert abs(repaired / PI2 - 2) < 0.01, "is close to the exact value again"
assert (np.diff([bounds, estimates]) < 0).all(), "The bound and the estimate both fall"
assert (100 * np.array(estimates) < bounds).all(), "the estimate of $s_h$ is already only"

# Exercises
assert (free, fixed) == (2, 0), "the chessboard function and the constant function span the kernel"
grid_values, grid_constants = np.array([row[2:] for row in on_grids], dtype=float).T
assert np.allclose(grid_values, 2, rtol=0.1), "stays near the exact value"
assert (grid_constants[:3] == 1).all(), "the method is the linear finite element method"
falls = grid_constants[3:5] / grid_constants[4:]
assert (falls > 2).all(), "but $s_h$ falls, so the form is not stable"

quote(
    share=f"{100 * table_1[-1]['ours'] / unknowns:.0f}",
    excess=f"{max(excess)}",
    coarse=f"{estimates[0]:.3f}",
)
