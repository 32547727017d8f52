"""Time-varying and random rates, through N(t) = A(Lambda(t)) (Kim and Whitt 2014, Section 4.2)."""

import math
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from poissonness.common.arrays import Floats
from poissonness.studies.processes.declared import Declared, Fault

# The rate is held constant on cells: at least this many in the window, and in each cycle.
_FEWEST_CELLS, _CELLS_IN_CYCLE = 2000, 200
# A random rate passes its bound with probability exp(-14), which is under one in a million.
_LOG_RISK = 14


class Rate(Declared):
    """A product of parts, over a window taken as [0, 1], scaled to an expected mean of 1.

    `steps` are the levels of equal parts. `slope` gives 1 + slope x, and `amplitude` gives
    1 + amplitude sin(2 pi cycles x). `random_scv` gives an independent gamma factor in each of
    `periods` equal parts.
    """

    steps: Annotated[tuple[Annotated[float, Field(ge=0)], ...], Field(max_length=1000)] = (1,)
    slope: Annotated[float, Field(ge=-1)] = 0
    amplitude: Annotated[float, Field(ge=-1, le=1)] | None = None
    cycles: Annotated[float, Field(gt=0, le=1000)] = 1
    random_scv: Annotated[float, Field(gt=0, le=2)] | None = None
    periods: Annotated[int, Field(ge=1, le=1000)] = 1

    @model_validator(mode="after")
    def _parts_are_whole(self) -> Self:
        if not any(self.steps):
            raise Fault(["steps"], "must have a level above 0")
        if self.cycles != 1 and self.amplitude is None:
            raise Fault(["cycles"], "needs the key amplitude")
        if self.periods != 1 and self.random_scv is None:
            raise Fault(["periods"], "needs the key random_scv")
        return self

    def stretch(self) -> float:
        """A bound on Lambda(t) / t, which is a weighted sum of gamma variables.

        It is Bernstein's, or if less, the exact one for every weight at the largest.
        """
        if not (scv := self.random_scv):
            return 1.0
        from scipy.special import gammainccinv

        shares = self._profile().reshape(self.periods, -1).mean(axis=1) / self.periods
        spread = np.sqrt(2 * _LOG_RISK * scv * np.sum(shares**2))
        bernstein = 1 + spread + _LOG_RISK * scv * shares.max()
        exact = shares.max() * scv * gammainccinv(self.periods / scv, math.exp(-_LOG_RISK))
        return float(min(bernstein, exact))

    def warp(self, times: Floats, length: float, rng: np.random.Generator) -> Floats:
        """Turn rows of rate-1 times, in place, into arrivals at this rate on [0, length)."""
        profile, most = self._profile(), self.stretch()
        edges = np.linspace(0, length, len(profile) + 1)
        for path in times:
            level = profile
            if scv := self.random_scv:
                factors = rng.gamma(1 / scv, scv, self.periods)
                level = level * np.repeat(factors, len(profile) // self.periods)
                level *= most / max(most, level.mean())
            cumulative = np.append(0, np.cumsum(level)) * length / len(level)
            first, last = np.searchsorted(path, [0, cumulative[-1]])
            path[first:last] = np.interp(path[first:last], cumulative, edges)
            path[:first], path[last:] = -np.inf, np.inf
        return times

    def is_constant_in(self, pieces: int) -> bool:
        """Whether it changes only at the edges of so many equal pieces."""
        changes = 1 + np.flatnonzero(np.diff(profile := self._profile()))
        return not (pieces % self.periods or np.any(changes * pieces % len(profile)))

    def _profile(self) -> Floats:
        """The deterministic part, on cells whose edges include every jump."""
        jumps = math.lcm(len(self.steps), self.periods)
        cells = jumps * math.ceil(max(_FEWEST_CELLS, _CELLS_IN_CYCLE * self.cycles) / jumps)
        x = (np.arange(cells) + 0.5) / cells
        level = np.repeat(self.steps, cells // len(self.steps)) * (1 + self.slope * x)
        level *= 1 + (self.amplitude or 0) * np.sin(2 * np.pi * self.cycles * x)
        profile: Floats = level / level.mean()
        return profile
