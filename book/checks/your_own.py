"""What the text of 15_your_own.ipynb says, checked on the variables that it leaves."""

import contextlib
import io as streams
import warnings

import numpy as np
import vemlib
from scipy import sparse
from vemlib.cli import main

OTHER_SETTINGS = {"N": 30, "k": 1, "seed": 1}

# Your own equation
ratios = []
for posed, solved, known in [
    (mixed, mixed_modes, mixed_known),
    (oscillator, oscillator_modes, oscillator_known),
    (checkerboard, board_modes, board_known),
]:
    result = vemlib.check(posed, solved)
    assert not result.spurious.any()
    assert np.allclose(solved.values, known, rtol=0.02)
    ratios.append(result.errors / (solved.values / known - 1))
assert np.allclose(ratios[:2], 1, atol=0.01)
assert 1.1 < np.max([ratios[2], 1 / ratios[2]]) < 3
assert ratios[2].min() > 0
assert checkerboard.count_below(1e-3, 1, 0) == 1
quote(factor=f"{np.max([ratios[2], 1 / ratios[2]]):.1f}")

plain = vemlib.laplace(mixed_space)
for potential in (5, -5):
    scaled = vemlib.laplace(mixed_space, diffusion=2, density=3, potential=potential)
    assert abs(scaled.A2 - 2 * plain.A2 - max(potential, 0) * plain.B2).max() < 1e-10
    assert abs(scaled.B2 - 3 * plain.B2).max() < 1e-10

# A mesh in two parts
assert np.allclose(apart_modes.values / PI2, [5, 5, 8, 8], rtol=0.01)
assert np.allclose(joined_modes.values / PI2, [2, 5, 5, 8], rtol=0.01)
assert not apart_modes.spurious.any()
assert np.allclose([apart.areas.sum(), apart.perimeter, joined.perimeter], [1, 6, 4])
assert np.allclose(apart.centroids, joined.centroids)
quote(
    hanging=len(joined.cells.corners) - len(apart.cells.corners),
    welded=len(apart.vertices) - len(joined.vertices),
)

# Cracks
assert (np.diff(first) > -1e-9).all()
assert np.allclose(first[[0, -1]], [2, 5], rtol=0.01)
quote(half=f"{first[4] / first[0] - 1:.0%}")

# Other files
assert np.allclose(triangles.areas, [1 / 32] * 32)


def refusal(read, *arguments):
    try:
        read(*arguments)
    except ValueError as error:
        return str(error)
    return ""


assert "cell 7" in refusal(vemlib.read_mesh, folder / "twisted.mat")
assert refusal(vemlib.read_mesh, folder / "short.off")

# Testing a mesh file
assert tested.spurious.tolist() == 3 * [False] + 5 * [True]
assert np.minimum(tested.alpha_share, tested.beta_share)[3:].min() > 0.5
assert not better.spurious.any()
worst = np.abs(better.values / PI2 / [2, 5, 5, 8, 10, 10, 13, 13] - 1).max()
assert np.isclose(abs(estimates).max(), worst, rtol=0.05)
quote(worst=f"{np.ceil(1000 * worst) / 10:.1f}%")

command = ["eig", str(folder / "halves.mat"), "-k", "2", "--count", "8"]
command += ["--csv", str(folder / "modes.csv"), "--vtu", str(folder / "modes.vtu")]
for options, expected in [(["--alpha", "1", "--beta", "0.3"], tested), (["--check"], better)]:
    out = streams.StringIO()
    notes = streams.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(notes):
        assert main(command + options) == 0
    assert ("matched" in out.getvalue()) == ("--check" in options)
    assert ("not checked" in notes.getvalue()) == ("--check" not in options)
    saved = np.genfromtxt(folder / "modes.csv", delimiter=",", names=True)
    assert np.allclose(saved["eigenvalue"], expected.values)

# Your own matrices
weights = 30 * np.tan(np.arange(1, 6) * np.pi * h / 2) ** 2
assert np.allclose(heavy.beta_share, weights / (1 + weights))
assert np.allclose(heavy.values, 4 * heavy.beta_share / (h**2 * 30))
assert (heavy.spurious == (weights >= 1)).all()
assert not heavy.spurious[1]
assert np.allclose((mine.B1 + mine.B2).toarray(), h * np.eye(19))
assert np.allclose(M.toarray()[1, :3], [h / 6, 2 * h / 3, h / 6])
assert (sweep.values / PI2 < bound[:, None]).all()
quote(low=f"{1 - heavy.values[1] / PI2 / 4:.0%}", share=f"{heavy.beta_share[1]:.2f}")

# Matrices as other codes export them
reference = usual.solve(count=3)
assert np.allclose(reference.values / PI2, [1, 4, 9], rtol=0.02)
assert not (reference.alpha_share + reference.beta_share).any()
for other in [named, from_text, completed]:
    assert np.allclose(other.solve(count=3).values, reference.values)
assert "Only one triangle" in refusal(vemlib.read_pencil, folder / "upper.mat")

for name, matrix in {"A": K, "B": M}.items():  # one triangle, counted from 0
    np.savetxt(folder / f"half_{name}.txt", np.column_stack(sparse.find(sparse.triu(matrix))))
with warnings.catch_warnings(record=True) as caught:
    warnings.simplefilter("always")
    halved = vemlib.read_pencil(folder / "half_A.txt")
assert "one triangle" in str(caught[0].message)
assert np.allclose(halved.solve(count=3).values, reference.values)

ones = with_rows.solve(count=2)
assert np.allclose(ones.values, 1)
assert not ones.spurious.any()
assert np.allclose(with_rows.solve(above=1, count=3).values, reference.values)
rows_only = K_all.toarray()
rows_only[1, 0] = -1 / h
assert "not symmetric" in refusal(vemlib.Pencil, rows_only, None, M_all)

# Exercises
assert (len(welded.free), len(separate.free)) == (25, 0)
assert list(orders.values()) == ["2.0", "4.0", "2.0"]
assert np.isclose(error(40, 1), (1 / 6 - 1 / 4) * (np.pi / 40) ** 2, rtol=0.01)
for listed in spectra.values():
    found = np.array(listed.split(", "), dtype=float)
    assert all(np.isclose(found, value, rtol=0.005).any() for value in (5, 8))
