"""Tables 1 to 3: the matrices without their stabilisers."""

from collections.abc import Sequence

import numpy as np
import vemlib

from ..printed import KERNELS, LOWEST, SIZES
from ..square import PI2
from .sample import Sample, shared
from .verdicts import Printed, at_least, at_most, claim, equal

TWO_KERNELS = "05_kernels.ipynb#The-two-kernels"
TABLE_3 = "05_kernels.ipynb#The-lowest-eigenvalue-without-stabilisation"
STABILITY = "05_kernels.ipynb#What-the-table-says-about-stability"


def by_size(numbers: Sequence[float], prefix: str = "") -> dict[str, Printed]:
    return {f"{prefix}N = {N}": Printed(number) for N, number in zip(SIZES, numbers, strict=True)}


def dimensions(sample: Sample, matrix: str, k: int) -> list[int]:
    return [sample.dimension(N, k, matrix) for N in SIZES]


def difference(quadratic: Sequence[int], cubic: Sequence[int]) -> list[float]:
    """A boundary edge removes k dofs, so their number cancels from this combination."""
    return [d3 - 1.5 * d2 for d2, d3 in zip(quadratic, cubic, strict=True)]


@shared
def lowest(sample: Sample, N: int) -> float:
    """The first eigenvalue of A1 x = lambda B1 x for k = 1, over pi^2."""
    return sample.pencil(N, 1).solve(alpha=0, beta=0, count=1).values[0] / PI2


@shared
def inf_sup_constant(sample: Sample, N: int) -> float:
    """The least x'A1x / x'(A1 + A2)x for k = 1. The denominator stands for the H1 norm."""
    pencil = sample.pencil(N, 1)
    return vemlib.Pencil(pencil.A1, None, pencil.A1 + pencil.A2).solve(count=1).values[0]


@claim(
    "Tables 1 and 2",
    TWO_KERNELS,
    says="A₁ is nonsingular for k = 1, and B₁ for k = 1 and 2.",
    measure="the largest dimension of the kernel for 50 to 800 cells",
    entries={"A₁, k = 1": equal(0), "B₁, k = 1": equal(0), "B₁, k = 2": equal(0)},
)
def no_kernels(sample: Sample) -> list[int]:
    return [max(dimensions(sample, *row)) for row in (("A1", 1), ("B1", 1), ("B1", 2))]


@claim(
    "Table 1",
    TWO_KERNELS,
    says="For k = 2 and 3, the kernel of A₁ has the dimensions listed.",
    measure="these dimensions d₂ and d₃, and d₃ − 1.5 d₂, which varies much less from mesh to mesh",
    entries=by_size(KERNELS["A1", 2], "d₂, ")
    | by_size(KERNELS["A1", 3], "d₃, ")
    | by_size(difference(KERNELS["A1", 2], KERNELS["A1", 3]), "d₃ − 1.5 d₂, "),
    costly=False,
)
def stiffness_kernels(sample: Sample) -> list[float]:
    quadratic = dimensions(sample, "A1", 2)
    cubic = dimensions(sample, "A1", 3)
    return [*quadratic, *cubic, *difference(quadratic, cubic)]


@claim(
    "Table 2",
    TWO_KERNELS,
    says="For k = 3, the kernel of B₁ has the dimensions listed.",
    measure="these dimensions",
    entries=by_size(KERNELS["B1", 3]),
    costly=False,
)
def mass_kernel(sample: Sample) -> list[int]:
    return dimensions(sample, "B1", 3)


@claim(
    "Table 3",
    TABLE_3,
    says="The first eigenvalue of A₁x = λB₁x has the values listed.",
    measure="λ/π² for k = 1; the table names neither the unit nor the degree",
    entries=by_size(LOWEST),
    costly=False,
)
def lowest_values(sample: Sample) -> list[float]:
    return [lowest(sample, N) for N in SIZES]


@claim(
    "Table 3",
    STABILITY,
    says="The first eigenvalue of A₁x = λB₁x is an estimate of the inf-sup constant.",
    words="gives an estimate",
    readings=True,
    measure="λ/(2π²) over the inf-sup constant in the norm of A₁ + A₂, for 50 to 800 cells",
    entries={
        "as an upper bound, least ratio": at_least(1),
        "as an approximate value, largest ratio": at_most(10),
    },
)
def inf_sup_estimate(sample: Sample) -> list[float]:
    ratios = [lowest(sample, N) / 2 / inf_sup_constant(sample, N) for N in SIZES]
    return [min(ratios), max(ratios)]


@claim(
    "Table 3",
    STABILITY,
    says="The eigenvalue of Table 3 falls under refinement, because the form of A₁ is not stable.",
    words="is not stable",
    measure="the value for 800 cells over that for 50",
    entries={"the eigenvalue": at_most(0.5), "the inf-sup constant": at_most(0.5)},
    costly=False,
)
def not_stable(sample: Sample) -> np.ndarray:
    fine = [lowest(sample, 800), inf_sup_constant(sample, 800)]
    coarse = [lowest(sample, 50), inf_sup_constant(sample, 50)]
    return np.divide(fine, coarse)
