"""Sample paths after a burn-in, cut to a number of gaps or to an interval."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from poissonness.common.arrays import Floats
from poissonness.common.errors import InputError
from poissonness.common.kernels import compiled

# As in the papers: 1,000 gaps before a fixed number, 1,000 time units before an interval.
BURN_IN = 1000
# Gaps that need this many times the expected number to fill the window are on the wrong scale.
_LONGEST_STRETCH = 50


@dataclass(frozen=True)
class Paths:
    """Row r's gaps begin at time `origin[r]` <= 0, and its fixed-n sample at column `first`."""

    gaps: Floats
    origin: Floats
    first: int

    def fixed_n(self, n: int) -> Floats:
        return self.gaps[:, self.first : self.first + n].copy()

    def times(self, horizon: float) -> Floats:
        """Arrival times, from before 0 until after the horizon."""
        width = self.gaps.shape[1]  # a short interval needs only the start of a long path
        while width > 2 * horizon + 64 and self._covers(int(width * 0.6), horizon):
            width = int(width * 0.6)
        return _running_sums(self.gaps, self.origin, width)

    def _covers(self, width: int, horizon: float) -> bool:
        return bool((self.gaps[:, :width].sum(axis=1) + self.origin > horizon + 1).all())

    def __getitem__(self, rows: slice) -> "Paths":
        return Paths(self.gaps[rows], self.origin[rows], self.first)


@compiled
def _running_sums(gaps: Floats, origin: Floats, width: int) -> Floats:
    """Several times as fast as `np.cumsum`."""
    times = np.empty((len(gaps), width))
    for row in range(len(gaps)):
        total = 0.0
        for j in range(width):
            total += gaps[row, j]
            times[row, j] = total + origin[row]
    return times


def after_burn_in(chunks: Callable[[int], Iterator[Floats]], count: int, horizon: float) -> Paths:
    """Paths with at least `count` gaps after the burn-in, that also last beyond `horizon`."""
    expected = BURN_IN + max(count, int(horizon))
    kept: list[Floats] = []
    origin = end = np.array([-float(BURN_IN)])
    drawn = skipped = 0
    for chunk in chunks(expected):
        drawn += chunk.shape[1]
        end = end + chunk.sum(axis=1)
        if not kept and drawn <= BURN_IN and (not horizon or end.max() < 0):
            origin, skipped = end, drawn  # wholly within both burn-ins, so not kept
        else:
            kept.append(chunk)
        if drawn >= BURN_IN + count and (not horizon or end.min() > horizon + 1):
            break
        if drawn > _LONGEST_STRETCH * expected:
            raise InputError(f"{drawn} gaps do not fill the window: make their mean 1")
    gaps = np.concatenate(kept, axis=1)
    return Paths(gaps, np.full(len(gaps), origin), BURN_IN - skipped)
