"""The arrivals in an interval, as in Kim and Whitt (2014)."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Annotated, Literal, Self

import numpy as np
from pydantic import BeforeValidator, model_validator

from poissonness.studies.keys import Names
from poissonness.studies.processes.declared import Fault, Positive
from poissonness.studies.processes.model import Model, Sample
from poissonness.studies.processes.paths import Paths
from poissonness.studies.processes.rates import Rate
from poissonness.studies.sampling.gap_trials import PathTrials, in_pieces

if TYPE_CHECKING:
    from poissonness.stats.samples import Samples


class Interval(PathTrials):
    """The arrivals in [0, t), perhaps at a varying rate, or as a coarse clock would log them."""

    sampling: Literal["interval"] = "interval"
    tests: Names = ("cu", "log", "lewis", "omnibus")
    rate: Annotated[Rate, BeforeValidator(Rate.parse)] | None = None
    rounding: Positive | None = None
    unround: bool = False

    symbol = "t"
    is_timed = True

    @model_validator(mode="after")
    def _unrounds_what_is_rounded(self) -> Self:
        if self.unround and not self.rounding:
            raise Fault(["unround"], "needs the key rounding")
        return self

    def path_length(self) -> float:
        return self._horizon(max(self.sizes))

    def batches(
        self, sample: Sample, model: Model, size: float, rng: np.random.Generator
    ) -> Iterator["Samples"]:
        from poissonness.stats.windows import unround

        assert isinstance(sample, Paths)
        times = sample.times(self._horizon(size))
        if self.rate:
            times = self.rate.warp(times, size, rng)
        if self.rounding:
            times = np.floor(times / self.rounding) * self.rounding
            if self.unround:
                times = unround(times, self.rounding, rng)
        return in_pieces(times, np.linspace(0, size, (self.subintervals or 1) + 1))

    def _horizon(self, size: float) -> float:
        """How much of the rate-1 path the interval may take."""
        return size * self.rate.stretch() if self.rate else size
