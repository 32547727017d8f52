"""The arrivals, folded over the days or weeks in which their rate repeats."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from poissonness.common.arrays import Floats
from poissonness.logs.checks.gaps.blocks import Blocks, fit_blocks, rush_edges
from poissonness.logs.model.selection import Arrivals
from poissonness.logs.model.silences import has_busy_days
from poissonness.logs.reading.log import ArrivalTimes
from poissonness.logs.units import DAY, HOUR, MINUTE, WEEK

# With more arrivals a day, subintervals are short enough for any cycle that the blocks could miss.
_BLOCKS_SUFFICE_PER_DAY = 24
_FEWEST_DAYS_FOR_A_RUSH = 3  # with fewer, one burst would pass for a pattern
_MOST_OF_A_CYCLE = 0.7  # arrivals that keep to less of it have opening hours
# For each period, the level at which each harmonic is believed. One peak a day is the likeliest.
_LEVELS = {DAY: {1: 0.02, 2: 0.005}, WEEK: {1: 0.005}}


@dataclass(frozen=True)
class Cycles:
    """Sorted times. Cycle k begins at ``origin + k * period``; without a period there is one."""

    log: ArrivalTimes
    times: Floats
    origin: float
    period: float | None
    hours: Floats | None = None  # the user's, as phases

    def _numbers(self) -> Floats:
        """Of each arrival's cycle. They are not kept, as that would raise the peak memory."""
        if self.period is None:
            return np.zeros(len(self.times))
        return np.asarray(np.floor((self.times - self.origin) / self.period))

    @cached_property
    def starts(self) -> Floats:
        """When each cycle that has an arrival begins."""
        numbers = self._numbers()
        distinct: Floats = numbers[np.append(True, numbers[1:] > numbers[:-1])]
        return self.origin + distinct * (self.period or 0.0)

    @cached_property
    def phases(self) -> Floats:
        """Each arrival's time from the start of its cycle."""
        return self.times - self.origin - self._numbers() * (self.period or 0.0)

    @cached_property
    def blocks(self) -> Blocks:
        log, cyclic = self.log, self.period is not None
        return fit_blocks(
            self.phases,
            log.resolution,
            has_clock=log.has_clock,
            cyclic=cyclic,
            varies=self.is_wavy,
        )

    @cached_property
    def rushes(self) -> Floats:
        """The phases at which a pattern that repeats each hour steps."""
        is_fine = (self.log.resolution or 0) <= MINUTE
        if self.period != DAY or not is_fine or len(self.starts) < _FEWEST_DAYS_FOR_A_RUSH:
            return np.empty(0)
        edges = np.add.outer(np.arange(0, DAY, HOUR), rush_edges(self.times))
        return np.asarray((edges.ravel() - self.origin) % DAY)

    def on_the_usual_clock(self, times: Floats) -> Floats:
        """Rescaled by the days' mean count in each step of the stamps, so that the rate is flat."""
        edges, usual = self._usual_clock
        phases = (times - self.origin) % edges[-1]
        return np.asarray(times - phases + np.interp(phases, edges, usual))

    @cached_property
    def _usual_clock(self) -> tuple[Floats, Floats]:
        """The edges of the steps in one cycle, and where each is moved to."""
        tick = self.log.resolution
        assert tick and self.period
        edges = np.append(np.arange(0, self.period, tick), self.period)
        # Half an arrival keeps a step that never had any from having no length.
        counts = np.histogram(self.phases + tick / 2, edges)[0] + 0.5
        return edges, np.append(0, np.cumsum(counts)) / counts.sum() * self.period

    @cached_property
    def is_wavy(self) -> bool:
        """Whether this is a sparse log that fills its cycle, and has a smooth wave in its rate."""
        if self.period is None or np.ptp(self.phases) < _MOST_OF_A_CYCLE * self.period:
            return False
        sparse = len(self.times) < _BLOCKS_SUFFICE_PER_DAY * len(self.starts) * self.period / DAY
        return sparse and has_wave(self.times, self.period)


def find_cycles(arrivals: Arrivals, length: float | None) -> Cycles:
    """`length` is that of the subintervals, if the user gave one."""
    log, times, selection = arrivals.log, arrivals.times, arrivals.selection
    if not log.has_clock and log.window:
        return Cycles(log, times, log.window[0], None)
    if not log.has_clock:
        span = times[-1] - times[0]
        grid = length if length and np.isfinite(length) else 10 ** np.floor(np.log10(span))
        return Cycles(log, times, np.floor(times[0] / grid) * grid, None)

    hours = selection.hours
    origin = 0.0 if hours is None else float(hours[0, 0])
    days = Cycles(log, times, origin, DAY, None if hours is None else hours - origin)
    if hours is not None or selection.weekdays:
        return days

    whole = Cycles(log, times, log.window[0] if log.window else 0.0, None)
    if length is not None:
        return days if length <= DAY else whole
    if has_busy_days(arrivals):
        return days
    # Days that are only numbered have weeks too, which begin with the first.
    since_monday = arrivals.weekdays_of(np.zeros(1, np.int64))[0]
    weeks = Cycles(log, times, -DAY * float(since_monday), WEEK)
    # One arrival a day, lest a few clusters pass for a pattern. Which one must not favour an hour.
    firsts = np.searchsorted(times, days.starts)
    single = firsts + np.arange(len(firsts)) % np.diff(firsts, append=len(times))
    possible = {DAY: days} if arrivals.tick < DAY / 4 else {}
    if times[-1] > 4 * WEEK:
        possible[WEEK] = weeks
    for period, cycles in possible.items():
        if fit_blocks(cycles.phases[single], log.resolution, has_clock=True).varies_over(period):
            return cycles
    return next((possible[period] for period in possible if has_wave(times, period)), whole)


def has_wave(times: Floats, period: float) -> bool:
    """Whether the rate has a smooth cycle, which a sparse log shows long before it shows blocks.

    This is Rayleigh's test, with its variance taken from the days, lest a cluster pass for a cycle.
    Each day's arrivals sum to a point v of the complex plane. If their phases are uniform,
    |sum v|^2 / sum |v|^2 is about exponential with mean 1, however a day's arrivals cluster.
    """
    day_starts = np.unique(times // DAY, return_index=True)[1]
    for harmonic, level in _LEVELS[period].items():
        days = np.add.reduceat(np.exp(2j * np.pi * harmonic * times / period), day_starts)
        if abs(days.sum()) ** 2 > -np.log(level) * np.sum(np.abs(days) ** 2):
            return True
    return False
