"""Two-sided bounds for eigenvalues from a subspace.

Ritz values bound the eigenvalues from above. Lehmann's theorem turns their residuals and one
inertia count into bounds from below, index by index, so that a missing eigenvalue cannot hide.
"""

from typing import NamedTuple

import numpy as np

from ..._arguments import Floats


class Ritz(NamedTuple):
    """Ritz pairs of B x = theta K x, of which the first few are `wanted`."""

    theta: Floats
    vectors: Floats
    residuals: Floats  # no less than R' K^-1 R, where R = B X - K X theta
    wanted: int
    shift: float
    rtol: float

    @property
    def values(self) -> Floats:
        return 1 / self.theta - self.shift

    @property
    def least(self) -> float:
        """The size below which a value gets an absolute tolerance, in place of a relative one."""
        return 1e-3 * self.shift

    def gap(self) -> tuple[int, float]:
        """Choose a level in a clear gap. Return the number of values below it, and the level.

        The higher the level, the sharper the bounds.
        """
        gaps = np.diff(self.values[self.wanted - 1 :])
        last = int(np.flatnonzero(gaps >= gaps.max() / 4)[-1])
        return self.wanted + last, self.values[self.wanted + last] - 0.3 * gaps[last]

    def accurate(self, number: int, level: float) -> bool:
        """Whether the bounds agree to rtol, given at most `number` eigenvalues below `level`."""
        if not self.wanted <= number <= len(self.theta):
            return False
        pole = 1 / (level + self.shift)
        room = self.theta[:number] - pole
        if room.min() <= 1e-8 * pole:
            return False
        lehmann = np.diag(room) + self.residuals[:number, :number] / np.sqrt(np.outer(room, room))
        lower = 1 / (pole + np.linalg.eigvalsh(lehmann)[::-1][: self.wanted]) - self.shift
        upper = self.values[: self.wanted]
        allowed = self.rtol * np.maximum(np.abs(upper), self.least)
        return bool((np.abs(upper - lower) <= allowed).all())
