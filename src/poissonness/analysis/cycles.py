"""The arrivals that the user selected, folded over the days or weeks in which the rate repeats."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from poissonness.analysis.choices import Choices
from poissonness.analysis.profile import Profile, fit_profile
from poissonness.analysis.waves import has_wave
from poissonness.arrays import Floats, Ints
from poissonness.errors import InputError
from poissonness.options import option
from poissonness.reading.log import ArrivalTimes
from poissonness.units import DAY, WEEK

FEWEST_ARRIVALS = 5
# With fewer arrivals a day than this, a single day holds too few gaps to judge.
_SPARSE_PER_DAY = 4
# With more, subintervals are short enough for any cycle that the blocks could miss.
_BLOCKS_SUFFICE_PER_DAY = 24
_MOST_OF_A_CYCLE = 0.7  # arrivals that keep to less of it have opening hours


@dataclass(frozen=True)
class Cycles:
    """Sorted times. Cycle k begins at ``origin + k * period``; without a period there is one."""

    log: ArrivalTimes
    times: Floats
    origin: float
    period: float | None
    hours: Floats | None = None  # the user's, as phases
    weekdays: list[int] | None = None  # the user's

    @cached_property
    def _index(self) -> Ints:
        if self.period is None:
            return np.zeros(len(self.times), np.int64)
        return np.floor((self.times - self.origin) / self.period).astype(np.int64)

    @cached_property
    def starts(self) -> Floats:
        """When each cycle that has an arrival begins."""
        numbers: Ints = self._index[np.append(True, self._index[1:] > self._index[:-1])]
        return self.origin + numbers * (self.period or 0.0)

    @cached_property
    def phases(self) -> Floats:
        """Each arrival's time from the start of its cycle."""
        return self.times - self.origin - self._index * (self.period or 0.0)

    @cached_property
    def profile(self) -> Profile:
        log, cyclic = self.log, self.period is not None
        return fit_profile(
            self.phases,
            log.resolution,
            has_clock=log.has_clock,
            cyclic=cyclic,
            varies=self.is_wavy,
        )

    @cached_property
    def is_wavy(self) -> bool:
        """Whether this is a sparse log that fills its cycle, and has a smooth wave in its rate."""
        if self.period is None or np.ptp(self.phases) < _MOST_OF_A_CYCLE * self.period:
            return False
        sparse = len(self.times) < _BLOCKS_SUFFICE_PER_DAY * len(self.starts) * self.period / DAY
        return sparse and has_wave(self.times, self.period)

    def includes(self, times: Floats) -> NDArray[np.bool_]:
        """Whether each time is in the chosen hours and weekdays."""
        chosen = np.ones(len(times), dtype=bool)
        if self.hours is not None:
            phases = (times - self.origin) % DAY
            chosen &= np.searchsorted(self.hours.ravel(), phases, side="right") % 2 == 1
        if self.weekdays:
            chosen &= np.isin(self.weekday(times - self.origin), self.weekdays)
        return chosen

    @property
    def left_out(self) -> int:
        """How many arrivals lie outside the chosen hours and weekdays."""
        return len(self.log.times) - len(self.times)

    def weekday(self, times: Floats) -> Ints:
        assert self.log.first_day is not None
        days = self.log.first_day.astype(int) + np.floor(times / DAY).astype(np.int64)
        return np.asarray((days + 3) % 7)  # 1970 began on a Thursday


def select_cycles(log: ArrivalTimes, choices: Choices) -> Cycles:
    """Keep the chosen hours and weekdays, and find the period."""
    hours, weekdays, length = choices.hours, choices.weekdays, choices.subinterval
    if hours is not None and (not log.has_clock or (log.resolution or 0) >= DAY):
        raise InputError(f"{option('hours')} needs times of day, and the file has none")
    if weekdays and log.first_day is None:
        raise InputError(f"{option('weekdays')} needs dates, and the file has none")
    _require_enough(log.times, "in the file")
    if not log.has_clock and log.window:
        return Cycles(log, log.times, log.window[0], None)
    if not log.has_clock:
        span = log.times[-1] - log.times[0]
        grid = length if length and np.isfinite(length) else 10 ** np.floor(np.log10(span))
        return Cycles(log, log.times, np.floor(log.times[0] / grid) * grid, None)

    origin = 0.0 if hours is None else float(hours[0, 0])
    days = Cycles(log, log.times, origin, DAY, None if hours is None else hours - origin, weekdays)
    if hours is not None or weekdays:
        chosen = log.times[days.includes(log.times)]
        _require_enough(chosen, "in the chosen hours and weekdays")
        return replace(days, times=chosen)

    whole = Cycles(log, log.times, log.window[0] if log.window else 0.0, None)
    if length is not None:
        return days if length <= DAY else whole
    timed = (log.resolution or 0) < DAY / 4
    if timed and len(log.times) >= _SPARSE_PER_DAY * len(days.starts):
        return days
    # Days that are only numbered have weeks too, which begin with the first.
    since_monday = 0 if log.first_day is None else days.weekday(np.zeros(1))[0]
    weeks = Cycles(log, log.times, -DAY * float(since_monday), WEEK)
    # One arrival a day, lest a few clusters pass for a pattern. Which one must not favour an hour.
    firsts = np.searchsorted(log.times, days.starts)
    single = firsts + np.arange(len(firsts)) % np.diff(firsts, append=len(log.times))
    possible = {DAY: days} if timed else {}
    if log.times[-1] > 4 * WEEK:
        possible[WEEK] = weeks
    for period, cycles in possible.items():
        if fit_profile(cycles.phases[single], log.resolution, has_clock=True).varies_over(period):
            return cycles
    return next((possible[period] for period in possible if has_wave(log.times, period)), whole)


def _require_enough(times: Floats, where: str) -> None:
    if len(times) < FEWEST_ARRIVALS:
        raise InputError(
            f"too few arrivals: {len(times)} {where}, and the tests need {FEWEST_ARRIVALS}"
        )
    if times[0] == times[-1]:
        raise InputError(f"all the arrivals {where} have the same time: check {option('time')}")
