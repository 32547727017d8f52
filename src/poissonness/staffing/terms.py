"""What a plan is asked for: how long calls take, how long callers wait, and the targets."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from poissonness.arrays import Floats

Measure = Literal["service_level", "abandoned"]


@dataclass(frozen=True)
class Service:
    """Service times in seconds: drawn from the `logged` ones, or else exponential."""

    mean: float
    logged: Floats | None = None
    column: str | None = None  # that they, or their mean, came from
    distribution: str | None = None  # its name, if `logged` are its quantiles

    @classmethod
    def resampling(cls, logged: Floats, column: str | None = None) -> "Service":
        return cls(float(logged.mean()), np.sort(logged), column)

    @cached_property
    def scv(self) -> float:
        return 1.0 if self.logged is None else float(self.logged.var()) / self.mean**2

    @property
    def relative_error(self) -> float:
        """The standard error of the mean, as a share of it. A stated mean is taken as exact."""
        if self.logged is None or self.distribution:
            return 0.0
        return float(np.sqrt(self.scv / len(self.logged)))

    def draw(self, rng: np.random.Generator, size: int) -> Floats:
        if self.logged is None:
            return rng.exponential(self.mean, size)
        return rng.choice(self.logged, size)

    def capped_mean(self, caps: Floats) -> Floats:
        """E[min(S, cap)], which is the integral of P(S > x) from 0 to each cap."""
        if self.logged is None:
            return np.asarray(-self.mean * np.expm1(-caps / self.mean))
        shorter = np.searchsorted(self.logged, caps)
        totals = np.append(0, np.cumsum(self.logged))[shorter] + caps * (len(self.logged) - shorter)
        return np.asarray(totals / len(self.logged))


@dataclass(frozen=True)
class Target:
    """A least share of calls answered in time, or a greatest share abandoned."""

    measure: Measure
    share: float

    @property
    def sign(self) -> int:
        return 1 if self.measure == "service_level" else -1

    def slack(self, achieved: Floats | float) -> Floats:
        """By how much the target is beaten. More agents give more slack."""
        return np.asarray(self.sign * (achieved - self.share))


@dataclass(frozen=True)
class Terms:
    """A plan must meet all the `targets`. Times are in seconds."""

    service: Service
    targets: tuple[Target, ...]
    within: float
    patience: float | None = None  # the mean of an exponential
