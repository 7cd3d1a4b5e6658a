"""What the text of 13_drums.ipynb says, checked on the variables that it leaves."""

import numpy as np
from vemlib_book.domains import DRUM_VALUES, L_DIRICHLET
from vemlib_book.square import PI2, exact_values

OTHER_SETTINGS = {"N": 40, "k": 2, "seed": 1, "high": 4, "degrees": [1, 2, 3], "sizes": [30, 60]}

# Raising the degree. The first solve of Exercise 1 is that of the opening example.
assert abs(repaired[1].values[0] / PI2 - 2) < 1e-3
assert repaired[1].spurious.tolist() == [False] + [True] * 5
assert np.allclose(repaired[10].values, exact_values(6), rtol=1e-4)
best = np.array(by_dofs["orthonormal"])
assert min(by_dofs["moments"][4:]) > 0.1
assert max(best[-1], by_dofs["lobatto"][-1]) < 1e-11
assert np.abs(np.log10(by_dofs["lobatto"][:6] / best[:6])).max() < 1

# The singular corner.
first, first_share, third, third_share = np.array(list(corner.values())).T
assert (first[1:] < 0).all()
assert np.abs(np.log(np.abs([first / first_share, third / third_share]))).max() < np.log(3)
assert abs(L_DIRICHLET[2] - 2 * PI2) < 1e-11

# Grading.
assert by_grading[0.8][0] < by_grading[1][0]
assert by_grading[0][2] < by_grading[0.8][2] < by_grading[1][2]
assert fitted[0] < fitted[0.5] < fitted[0.8]
misfit = max(abs(fitted[g] / predicted[g] - 1) for g in runs)
assert misfit < 0.25

# The drums.
assert not any(modes.spurious.any() for modes in spectra)
assert abs(DRUM_VALUES[8] - 5 * PI2 / 4) < 1e-9
drum_error = np.abs(columns[:, :2] - columns[:, 2:]).max()

# The exercises.
assert all(errors[0] < 0 < errors[-1] for errors in signed.values())
assert abs(tip[0.9] - 8.3713297112) < 1e-4 < abs(tip[0] - 8.3713297112)


def one_digit(number):
    return f"{float(f'{number:.0e}'):,.0f}"


quote(
    gain=f"{(best[0] / best[5]) ** (1 / 5):.0f}",
    smooth_gain=f"{np.log10(abs(third[0] / third[-1])):.0f}",
    corner_gain=f"{abs(first[0] / first[-1]):.0f}",
    graded_gain=one_digit(by_grading[0][0] / by_grading[0.8][0]),
    rate_misfit=f"{np.ceil(100 * misfit):.0f}%",
    l_digits=int(-np.log10(l_error)),
    l_ratio=one_digit(fine.h / fine.diameters.min()),
    drum_error=f"{np.ceil(1e6 * drum_error) / 1e6:.6f}",
)
