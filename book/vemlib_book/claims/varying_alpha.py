"""Figs. 6 to 9: oblique lines on 200 cells, and what happens where they meet true eigenvalues."""

from itertools import product

import numpy as np
from scipy.optimize import minimize_scalar
from vemlib import Modes, Pencil

from ..square import PI2, exact_values
from .first_thirty import ALPHAS, BETAS, FROM_A_TENTH, good
from .sample import DEGREES, Sample, sines, threshold
from .verdicts import CLOSE, at_least, at_most, claim, equal

FIGURE_6 = "06_alpha.ipynb#Every-eigenvalue-against-alpha"
MARKED_LEVELS = (11.5, 15, 19, 22.5)
"""Over pi^2: halfway between the exact 10, 13, 17, 18, 20 and 25, leaving out 17 to 18."""


def on_lowest_line(pencil: Pencil, level: float) -> Modes | None:
    """At beta = 1, the modes up to the lowest spurious one, at the alpha that lifts it to `level`.

    Counting finds that alpha: beyond it, only the true eigenvalues are left below the level.
    """
    true = int(np.sum(exact_values(30) < level))
    alpha = threshold(lambda alpha: pencil.count_below(level, alpha, 1) <= true, 0.1, 20)
    return None if np.isnan(alpha) else pencil.solve(alpha, 1, count=true + 1)


@claim(
    "Fig. 6",
    FIGURE_6,
    says="At first glance the panels resemble Case 1, with level lines and lines through the "
    "origin.",
    words="remind of",
    readings=True,
    measure="the percentage of eigenvalues whose share of α is within 0.1 of 0 or 1",
    entries={
        "of the first 30, in the worst panel": at_least(50),
        "of all that are plotted for k = 1": at_least(50),
    },
)
def like_case_1(sample: Sample) -> list[float]:
    def percentage(spectra: list[Modes]) -> float:
        shares = np.concatenate([modes.alpha_share for modes in spectra])
        return 100 * np.mean((shares < 0.1) | (shares > 0.9))

    panels = []
    for k, beta in product(DEGREES, BETAS):
        panels.append(percentage([sample.first_thirty(k, a, beta) for a in FROM_A_TENTH]))
    pencil = sample.pencil(200, 1)
    plotted = [pencil.solve(a, b, below=40 * PI2) for a, b in product((1, 3, 5, 7, 9), BETAS)]
    return [min(panels), percentage(plotted)]


@claim(
    "Fig. 6",
    FIGURE_6,
    says="With a small β, a higher degree gives better results.",
    words="more reliable",
    measure="the largest error of 30, for β = 0 and α = 1 and 10, over that of the degree below",
    entries={"k = 2": at_most(1), "k = 3": at_most(1)},
)
def higher_degree(sample: Sample) -> np.ndarray:
    errors = [np.max([sample.errors(k, 1, 0), sample.errors(k, 10, 0)]) for k in DEGREES]
    return np.divide(errors[1:], errors[:-1])


@claim(
    "Figs. 5 and 6",
    FIGURE_6,
    says="Raising β gains little, and β = 0 is the safest choice.",
    words="the safest choice",
    measure="the good eigenvalues, summed over the five α: those for β = 0 less those for the "
    "better of β = 1 and 5",
    entries={f"k = {k}": at_least(1) for k in DEGREES},
)
def zero_is_safest(sample: Sample) -> list[int]:
    def total(k: int, beta: float) -> int:
        return sum(good(sample, k, alpha, beta) for alpha in ALPHAS)

    return [total(k, 0) - max(total(k, 1), total(k, 5)) for k in DEGREES]


@claim(
    "Figs. 7 and 8",
    "06_alpha.ipynb#Four-points-on-one-line",
    says="For k = 3 and β = 1, four spurious eigenvalues lie on one oblique line, and their "
    "eigenfunctions are alike.",
    words="apparently aligned … look similar",
    measure="four points of our own choice, on the lowest such line",
    entries={
        "distance from a straight line, in %": at_most(CLOSE),
        "least cosine between two eigenfunctions": at_least(0.9),
    },
)
def oblique_line(sample: Sample) -> list[float]:
    pencil = sample.pencil(200, 3)
    found = [on_lowest_line(pencil, level * PI2) for level in MARKED_LEVELS]
    points = [modes for modes in found if modes is not None]
    if len(points) < len(found):
        return [np.nan, np.nan]
    alphas = [modes.alpha for modes in points]
    values = [modes.values[-1] for modes in points]
    line = np.polyval(np.polyfit(alphas, values, 1), alphas)
    X = np.column_stack([modes.vectors[:, -1] for modes in points])
    cosines = X.T @ ((pencil.B1 + pencil.B2) @ X)
    return [100 * np.abs(line / values - 1).max(), np.abs(cosines).min()]


@claim(
    "Fig. 9",
    "06_alpha.ipynb#A-line-meets-a-double-eigenvalue",
    says="Where an oblique line meets two good eigenvalues, the three form a cluster and their "
    "eigenfunctions may mix.",
    words="clustered … mix together",
    measure="a crossing of our own choice, that of the lowest line with 5π²",
    entries={
        "eigenvalues within 2%": equal(3),
        "eigenfunctions that are 10% to 90% true": at_least(2),
    },
)
def mixing(sample: Sample) -> list[float]:
    pencil = sample.pencil(200, 3)
    near = on_lowest_line(pencil, 5.05 * PI2)
    if near is None:
        return [np.nan, np.nan]
    # The three vectors mix quickly but their span hardly moves, so a 3 x 3 pencil finds the spot.
    X = near.vectors[:, -3:]
    small = Pencil(*(X.T @ (C @ X) for C in (pencil.A1, pencil.A2, pencil.B1, pencil.B2)))
    closest = minimize_scalar(
        lambda alpha: np.ptp(small.solve(alpha, 1).values),
        bounds=(0.97 * near.alpha, near.alpha),
        options={"xatol": 1e-10},
    )
    modes = pencil.solve(closest.x, 1, count=6)
    cluster = modes.vectors[:, 100 * np.abs(modes.values / (5 * PI2) - 1) <= CLOSE]
    eigenspace = sample.exact_modes(200, 3)[:, 1:3]
    true = 1 - sines(cluster, eigenspace, pencil.B1 + pencil.B2) ** 2
    return [len(true), np.sum((true > 0.1) & (true < 0.9))]
