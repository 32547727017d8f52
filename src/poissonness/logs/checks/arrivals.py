"""The tests of a log of time stamps."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from poissonness.common.arrays import Floats
from poissonness.common.errors import InputError
from poissonness.common.kernels import expect_work
from poissonness.common.options import option
from poissonness.common.progress import doing
from poissonness.logs.checks.choices import Choices
from poissonness.logs.checks.gaps.cycles import Cycles, find_cycles
from poissonness.logs.checks.gaps.deviation import Deviation, Ties, excess_ties, measure_deviation
from poissonness.logs.checks.gaps.pieces import Cutter
from poissonness.logs.checks.gaps.subinterval import choose_length, per_piece, usable_lengths
from poissonness.logs.checks.hourly_dispersion import DailyDispersion, day_to_day
from poissonness.logs.model.calendar import LogCalendar, find_calendar
from poissonness.logs.reading.log import ArrivalTimes
from poissonness.logs.units import DAY, MINUTE
from poissonness.stats.arrival_test import arrival_test, run_test
from poissonness.stats.gap_tests import gap_tests
from poissonness.stats.gap_tests.base import GapTest, Use
from poissonness.stats.gap_tests.conditional import ConditionalUniform, Lewis
from poissonness.stats.gap_tests.omnibus import Omnibus
from poissonness.stats.result import TestResult
from poissonness.stats.samples import ArrivalSamples
from poissonness.stats.windows import cut, unround

# Redrawing the noise costs a whole test, so large logs get fewer draws.
_MOST_REDRAWS, _REDRAWN_ARRIVALS = 19, 300_000
_LARGE_LOG = 300_000  # arrivals, from which every test at every length takes seconds
_MICROSECONDS_AN_ARRIVAL = 150  # that the tests at five lengths take, with their loops as Python
_BORDERLINE = 0.25  # the share of the other seeds that may give the opposite verdict
_BEYOND_DOUBT = 1e-12  # a p-value that no other noise would lift to any level
_NEAR_THE_LEVEL = 5  # times it: other seeds hardly ever overturn a larger p-value
_COARSE_STAMPS = 15 * MINUTE  # a piece spans four steps, and so an hour or more
_DAYS_FOR_A_USUAL_RATE = 7  # the mean of fewer follows their noise, and the gaps look regular


@dataclass(frozen=True)
class Analysis:
    """A log, cut into pieces. The tests are run when they are asked for."""

    cutter: Cutter
    length: float  # infinite for no subintervals
    choices: Choices
    draw: int = 0  # which un-rounding noise is used, counted from the chosen seed

    @property
    def seed(self) -> int:
        return self.choices.seed + self.draw

    @property
    def cycles(self) -> Cycles:
        return self.cutter.cycles

    @cached_property
    def pieces(self) -> Floats:
        return self.cutter.pieces(self.length)

    @cached_property
    def times(self) -> Floats:
        return self._unrounded(self.seed)

    @cached_property
    def samples(self) -> ArrivalSamples:
        return self._cut(self.pieces)

    @cached_property
    def omnibus(self) -> TestResult[float]:
        return run_test(self.samples, Omnibus())

    @cached_property
    def deviation(self) -> Deviation:
        return measure_deviation(self.samples.spacings)

    @cached_property
    def ties(self) -> Ties | None:
        return excess_ties(self.cycles.times, self.pieces, self.cycles.log.resolution)

    def tests(self, tests: Sequence[GapTest], length: float) -> dict[str, TestResult[float]]:
        """The tests share one cutting of the log, which matters when it is large."""
        if length != self.length:
            samples = self._cut(self.cutter.pieces(length))
            return {test.name: run_test(samples, test) for test in tests}
        return {
            test.name: self.omnibus if isinstance(test, Omnibus) else run_test(self.samples, test)
            for test in tests
        }

    def _cut(self, pieces: Floats) -> ArrivalSamples:
        times, pieces = self._flattened(self.times), self._flattened(pieces)
        return ArrivalSamples(cut(times[None], pieces[:, 0], pieces[:, 1]))

    @property
    def follows_the_usual_rate(self) -> bool:
        """Stamps to the hour force pieces of several hours, in which the rate is far from flat."""
        cycles = self.cycles
        coarse = (cycles.log.resolution or 0) >= _COARSE_STAMPS and cycles.period == DAY
        return coarse and self.cutter.steps and len(cycles.starts) >= _DAYS_FOR_A_USUAL_RATE

    def _flattened(self, times: Floats) -> Floats:
        return self.cycles.on_the_usual_clock(times) if self.follows_the_usual_rate else times

    def other_lengths(self, each_side: int) -> list[float]:
        """Round lengths below and above the one in use, each about twice the last or more."""
        usable = usable_lengths(self.cycles)
        usable = usable[per_piece(self.cycles, usable) >= 1]
        chosen: list[float] = []
        for side in (usable[usable < self.length][::-1], usable[usable > self.length]):
            last, taken = self.length, 0
            for length in side:
                if taken < each_side and max(length / last, last / length) >= 2:
                    chosen.append(last := float(length))
                    taken += 1
        return sorted(chosen)

    @cached_property
    def pvalues_by_draw(self) -> list[float]:
        """The omnibus p-value under the chosen seed's un-rounding noise, and the next seeds'."""
        pvalues = [self.omnibus.pvalue]
        if self.cycles.log.resolution is None or self.omnibus.pvalue < _BEYOND_DOUBT:
            return pvalues
        pieces = self._flattened(self.pieces)
        for draw in range(min(_MOST_REDRAWS, _REDRAWN_ARRIVALS // len(self.times))):
            times = self._flattened(self._unrounded(self.choices.seed + 1 + draw))
            pvalues.append(arrival_test(times, window=pieces, method=Omnibus.name).pvalue)
        return pvalues

    def settled(self) -> "Analysis":
        """This, unless most seeds give the other verdict: then the one with the middle p-value."""
        alpha = self.choices.alpha
        if self.omnibus.pvalue > _NEAR_THE_LEVEL * alpha:
            return self
        pvalues = np.array(self.pvalues_by_draw)
        if np.mean((pvalues <= alpha) != (pvalues[0] <= alpha)) <= 1 / 2:
            return self
        return replace(self, draw=int(np.argsort(pvalues)[len(pvalues) // 2]))

    def _unrounded(self, seed: int) -> Floats:
        times, resolution = self.cycles.times, self.cycles.log.resolution
        return unround(times, resolution, np.random.default_rng(seed)) if resolution else times


@dataclass(frozen=True)
class Outcome:
    analysis: Analysis
    by_length: dict[float, dict[str, TestResult[float]]]  # by ascending subinterval, then by method
    pvalues_by_draw: list[float]
    dispersion: DailyDispersion | None
    constant_rate: TestResult[float] | None

    @property
    def calendar(self) -> LogCalendar:
        return self.analysis.cutter.calendar

    @property
    def opposite_draws(self) -> int:
        """How many other seeds' un-rounding noise gives the opposite verdict."""
        alpha = self.analysis.choices.alpha
        rejected = self.analysis.omnibus.pvalue <= alpha
        return sum((p <= alpha) != rejected for p in self.pvalues_by_draw)

    @property
    def hangs_on_noise(self) -> bool:
        return self.opposite_draws >= max(1, _BORDERLINE * (len(self.pvalues_by_draw) - 1))

    @property
    def tests(self) -> dict[str, TestResult[float]]:
        return self.by_length[self.analysis.length]


def run_deciding_tests(first_draw: Analysis) -> Outcome:
    """Only those that the answer rests on."""
    expect_work(_MICROSECONDS_AN_ARRIVAL * len(first_draw.cycles.times))
    analysis = first_draw.settled()
    by_length = {analysis.length: {Omnibus.name: analysis.omnibus}}
    return Outcome(analysis, by_length, first_draw.pvalues_by_draw, None, None)


def run_tests(first_draw: Analysis) -> Outcome:
    """Every test that is reported. A large log gets few at other lengths."""
    cycles = first_draw.cycles
    every = list(gap_tests(Use.ARRIVALS).values())
    doing("Testing")
    expect_work(_MICROSECONDS_AN_ARRIVAL * len(cycles.times))
    analysis = first_draw.settled()
    by_length = {analysis.length: analysis.tests(every, analysis.length)}
    thorough = len(cycles.times) < _LARGE_LOG
    others = analysis.other_lengths(2 if thorough else 1)
    for number, length in enumerate(others, 1):
        doing(f"Testing other subintervals, {number} of {len(others)}")
        by_length[length] = analysis.tests(every if thorough else [Lewis()], length)
    doing("Testing other un-rounding noise")
    by_draw = first_draw.pvalues_by_draw
    doing("Comparing days")
    dispersion = None
    if cycles.period == DAY:
        dispersion = day_to_day(analysis.cutter.calendar, analysis.choices.seed)
    window, constant_rate = cycles.log.window, None
    one_day = window and window[1] - window[0] <= DAY and cycles.hours is None
    if (cycles.period != DAY or one_day) and np.isfinite(analysis.length):
        constant_rate = arrival_test(analysis.times, window=window, method=ConditionalUniform.name)
    by_length = dict(sorted(by_length.items()))
    return Outcome(analysis, by_length, by_draw, dispersion, constant_rate)


def analyse(log: ArrivalTimes, choices: Choices) -> Analysis:
    calendar = find_calendar(log, choices)
    log, length = calendar.arrivals.log, choices.subinterval
    if log.resolution and length and length <= log.resolution:
        raise InputError(
            f"{option('subinterval')} must be longer than the resolution of the times, "
            "or only the un-rounding noise would be tested"
        )
    cycles = find_cycles(calendar.arrivals, length)
    if log.resolution and np.ptp(cycles.times) < 3 * log.resolution:
        raise InputError("the times are too coarse: the whole log spans under four steps of them")
    # What the user fixed is left alone: with both hours and length, the pieces are the papers'.
    closures = length is None or (choices.hours is None and cycles.period is not None)
    cutter = Cutter(calendar, cycles, steps=length is None, closures=closures)
    return Analysis(cutter, length or choose_length(cycles, cutter.lulls), choices)
