"""The result of `enclose`, and its table."""

from dataclasses import dataclass
from decimal import ROUND_CEILING, ROUND_FLOOR, Context, Decimal

import numpy as np

from ..._arguments import Floats
from ...mesh import Mesh


@dataclass(frozen=True, repr=False, eq=False)
class Enclosure:
    """What :func:`enclose` returns. It prints as a table whose digits are rounded outwards."""

    lower: Floats
    """True eigenvalue j, counted with multiplicity, is at least ``lower[j]``."""
    upper: Floats
    """True eigenvalue j is at most ``upper[j]``."""
    mesh: Mesh
    """The refined mesh."""

    def __repr__(self) -> str:
        lines = [f"mode {'lower':>19} {'upper':>19}  relative width"]
        for i, (lower, upper) in enumerate(zip(self.lower, self.upper, strict=True)):
            if lower <= 0 <= upper:
                digits, width = 2, "holds zero"
            else:
                relative = (upper - lower) / min(abs(lower), abs(upper))
                digits = int(np.clip(2 - np.log10(relative + 1e-16), 3, 14))
                width = f"{float(_rounded(relative, 2, ROUND_CEILING)):.1e}"
            low, high = _rounded(lower, digits, ROUND_FLOOR), _rounded(upper, digits, ROUND_CEILING)
            lines.append(f"{i + 1:4} {low:>19g} {high:>19g} {width:>15}")
        return "\n".join(lines)


def _rounded(value: float, digits: int, direction: str) -> Decimal:
    return Context(digits, direction).create_decimal_from_float(value)
