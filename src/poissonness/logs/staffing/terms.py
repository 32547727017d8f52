"""What a plan is asked for: how long calls take, how long callers wait, and the targets."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from poissonness.common.arrays import Floats, Ints
from poissonness.logs.staffing.service import Service

# The first two are shares of the calls. The mean wait is in seconds.
Measure = Literal["service_level", "abandoned", "mean_wait"]
MEASURES: tuple[Measure, ...] = ("service_level", "abandoned", "mean_wait")


@dataclass(frozen=True)
class Target:
    """A least share of calls answered in time, or a greatest share abandoned or mean wait."""

    measure: Measure
    bound: float

    @property
    def sign(self) -> int:
        return 1 if self.measure == "service_level" else -1

    def slack(self, achieved: Floats | float) -> Floats:
        """By how much the target is beaten. More agents give more slack."""
        return np.asarray(self.sign * (achieved - self.bound))

    def relative_slack(self, achieved: Floats | float) -> Floats:
        """On a scale that all targets share: about the change in the log of a wait, or of odds."""
        is_share = self.measure != "mean_wait"
        return self.slack(achieved) / (self.bound * (1 - self.bound) if is_share else self.bound)

    @property
    def bad_day(self) -> float:
        """A day is bad beyond twice the misses that are allowed, as under 60% for 80%."""
        if self.measure == "service_level":
            return max(2 * self.bound - 1, self.bound / 2)
        return 2 * self.bound


@dataclass(frozen=True)
class Terms:
    """A plan must meet all the `targets`. Times are in seconds."""

    service: Service
    targets: tuple[Target, ...]
    within: float
    patience: float | None = None  # the mean of an exponential
    max_occupancy: float | None = None  # in any slot
    shrinkage: float = 0.0  # the share of scheduled time that is not spent ready for calls

    def agents_for_occupancy(self, load: Floats) -> Floats:
        """The fewest whom a load keeps busy for no more than the greatest occupancy."""
        return _whole(load / self.max_occupancy) if self.max_occupancy else np.zeros_like(load)

    def scheduled(self, agents: Ints) -> Ints:
        return _whole(agents / (1 - self.shrinkage)).astype(np.int64)

    def left_after_shrinkage(self, scheduled: Floats) -> Floats:
        """To the nearest whole agent. A lone one stays."""
        return np.asarray(np.maximum(np.round(scheduled * (1 - self.shrinkage)), scheduled > 0))


def _whole(agents: Floats) -> Floats:
    """Rounded up, though not for floating point's sake: 7 / 0.7 is slightly more than 10."""
    return np.asarray(np.ceil(np.round(agents, 9)))
