"""The arrivals in an interval, as in Kim and Whitt (2014)."""

import itertools
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Annotated, Literal, Self

import numpy as np
from pydantic import BeforeValidator, model_validator

from poissonness.common.arrays import Floats
from poissonness.studies.processes.declared import Fault, Positive
from poissonness.studies.processes.model import Model, Sample
from poissonness.studies.processes.paths import Paths
from poissonness.studies.processes.rates import Rate
from poissonness.studies.sampling.gap_trials import PathTrials, in_pieces
from poissonness.studies.sampling.trials import Tests

if TYPE_CHECKING:
    from poissonness.stats.samples import Samples


class Interval(PathTrials):
    """The arrivals in [0, t), perhaps at a varying rate, or as a coarse clock would log them."""

    sampling: Literal["interval"] = "interval"
    tests: Tests = ("cu", "log", "lewis", "omnibus")
    rate: Annotated[Rate, BeforeValidator(Rate.parse)] | None = None
    rounding: Positive | None = None
    unround: bool = False

    symbol = "t"
    is_timed = True
    own_arguments = ("times", "length")

    @model_validator(mode="after")
    def _unrounds_what_is_rounded(self) -> Self:
        if self.unround and not self.rounding:
            raise Fault(["unround"], "needs the key rounding")
        return self

    def path_length(self) -> float:
        return self._horizon(max(self.sizes))

    def observed(
        self, sample: Sample, model: Model, size: float, rng: np.random.Generator
    ) -> Floats:
        """Ascending times. A row also has some from before and after the interval."""
        from poissonness.stats.windows import unround

        assert isinstance(sample, Paths)
        times = sample.times(self._horizon(size))
        if self.rate:
            times = self.rate.warp(times, size, rng)
            if self.rate.random_scv:  # most of the path was only there for a rare high rate
                times = times[:, : 1 + (times < size).sum(axis=1).max()].copy()
        if step := self.rounding:
            times = np.where(times < size, np.floor(times / step) * step, np.inf)
            if self.unround:  # the interval's end may cut the last step short
                times = unround(times, np.clip(size - times, 0, step), rng)
        return times

    def observed_under_null(
        self, rows: int, model: Model, size: float, rng: np.random.Generator
    ) -> Floats:
        """Poisson arrivals need no burn-in. So many fall short less than once in 10^11 paths."""
        horizon = self._horizon(size)
        gaps = rng.standard_exponential((rows, int(horizon + 7 * np.sqrt(horizon) + 20)))
        return self.observed(Paths(gaps, np.zeros(rows), 0), model, size, rng)

    def batches(self, observed: Floats, model: Model, size: float) -> Iterator["Samples"]:
        return in_pieces(observed, np.linspace(0, size, (self.subintervals or 1) + 1))

    def own_samples(self, observed: Floats, size: float) -> list[Floats]:
        inside = (observed >= 0) & (observed < size)
        times, ends = observed[inside], np.count_nonzero(inside, axis=1).cumsum().tolist()
        return [times[start:end] for start, end in itertools.pairwise([0, *ends])]

    def cautions(self, cases: Mapping[str, Model]) -> Iterator[str]:
        # A user's statistic is calibrated with these settings, and so holds its level.
        by_pvalue = [name for name, test in self.own_tests().items() if test.gives == "pvalue"]
        tests, rate = self.built_in_tests() + by_pvalue, self.rate or Rate()
        if self.rounding and not self.unround:
            yield from self.liberal(tests, "rounded times have ties, and unround is not set")
        if not rate.is_constant_in(1):
            # Un-rounding carries arrivals across the edge of a subinterval.
            if self.rounding or not rate.is_constant_in(self.subintervals or 1):
                yield from self.liberal(tests, "the rate varies within a subinterval")
            else:
                yield from self.liberal(self.of_whole_gaps() + by_pvalue, "the rate varies")
        elif rate.random_scv:
            of_known_rate = [test for test in tests if test.startswith("standard")]
            yield from self.liberal(of_known_rate + by_pvalue, "the rate is not 1")
        yield from self.cautions_on_pieces()

    def _horizon(self, size: float) -> float:
        """How much of the rate-1 path the interval may take."""
        return size * self.rate.stretch() if self.rate else size
