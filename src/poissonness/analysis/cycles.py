"""The arrivals that the user selected, folded over the days or weeks in which the rate repeats."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from poissonness.analysis.choices import Choices
from poissonness.analysis.profile import Profile, fit_profile
from poissonness.arrays import Floats, Ints
from poissonness.errors import InputError
from poissonness.options import option
from poissonness.reading.arrival_log import ArrivalLog
from poissonness.units import DAY, WEEK

FEWEST_ARRIVALS = 5
# With fewer arrivals a day than this, a single day holds too few gaps to judge.
_SPARSE_PER_DAY = 4


@dataclass(frozen=True)
class Cycles:
    """Sorted times. Cycle k begins at ``origin + k * period``; without a period there is one."""

    log: ArrivalLog
    times: Floats
    origin: float
    period: float | None
    hours: Floats | None = None  # the user's, as phases

    @cached_property
    def _index(self) -> Ints:
        if self.period is None:
            return np.zeros(len(self.times), np.int64)
        return np.floor((self.times - self.origin) / self.period).astype(np.int64)

    @cached_property
    def starts(self) -> Floats:
        """When each cycle that has an arrival begins."""
        numbers = self._index[np.diff(self._index, prepend=self._index[0] - 1) > 0]
        return self.origin + numbers * (self.period or 0.0)

    @cached_property
    def phases(self) -> Floats:
        """Each arrival's time from the start of its cycle."""
        return self.times - self.origin - self._index * (self.period or 0.0)

    @cached_property
    def profile(self) -> Profile:
        log, cyclic = self.log, self.period is not None
        return fit_profile(self.phases, log.resolution, has_clock=log.has_clock, cyclic=cyclic)

    @property
    def left_out(self) -> int:
        """How many arrivals lie outside the chosen hours and weekdays."""
        return len(self.log.times) - len(self.times)

    def weekday(self, times: Floats) -> Ints:
        assert self.log.first_day is not None
        days = self.log.first_day.astype(int) + np.floor(times / DAY).astype(np.int64)
        return np.asarray((days + 3) % 7)  # 1970 began on a Thursday


def select_cycles(log: ArrivalLog, choices: Choices) -> Cycles:
    """Keep the chosen hours and weekdays, and find the period."""
    hours, weekdays, length = choices.hours, choices.weekdays, choices.subinterval
    if hours is not None and (not log.has_clock or (log.resolution or 0) >= DAY):
        raise InputError(f"{option('hours')} needs times of day, and the file has none")
    if weekdays and log.first_day is None:
        raise InputError(f"{option('weekdays')} needs dates, and the file has none")
    _require_enough(log.times, "in the file")
    if not log.has_clock:
        span = log.times[-1] - log.times[0]
        grid = length if length and np.isfinite(length) else 10 ** np.floor(np.log10(span))
        return Cycles(log, log.times, np.floor(log.times[0] / grid) * grid, None)

    origin = 0.0 if hours is None else float(hours[0, 0])
    days = Cycles(log, log.times, origin, DAY, None if hours is None else hours - origin)
    if hours is not None or weekdays:
        chosen = np.ones(len(log.times), dtype=bool)
        if days.hours is not None:
            chosen &= np.searchsorted(days.hours.ravel(), days.phases, side="right") % 2 == 1
        if weekdays:
            chosen &= np.isin(days.weekday(log.times - origin), weekdays)
        _require_enough(log.times[chosen], "in the chosen hours and weekdays")
        return Cycles(log, log.times[chosen], origin, DAY, days.hours)

    whole = Cycles(log, log.times, 0.0, None)
    if length is not None:
        return days if length <= DAY else whole
    timed = (log.resolution or 0) < DAY / 4
    if timed and len(log.times) >= _SPARSE_PER_DAY * len(days.starts):
        return days
    weeks = Cycles(log, log.times, -DAY * float(days.weekday(np.zeros(1))[0]), WEEK)
    # One arrival a day, lest a few clusters pass for a pattern. Which one must not favour an hour.
    firsts = np.searchsorted(log.times, days.starts)
    single = firsts + np.arange(len(firsts)) % np.diff(firsts, append=len(log.times))
    for cycles, period, possible in [(days, DAY, timed), (weeks, WEEK, log.times[-1] > 4 * WEEK)]:
        if possible:
            profile = fit_profile(cycles.phases[single], log.resolution, has_clock=True)
            if profile.varies_over(period):
                return cycles
    return whole


def _require_enough(times: Floats, where: str) -> None:
    if len(times) < FEWEST_ARRIVALS:
        raise InputError(
            f"too few arrivals: {len(times)} {where}, and the tests need {FEWEST_ARRIVALS}"
        )
    if times[0] == times[-1]:
        raise InputError(f"all the arrivals {where} have the same time: check {option('time')}")
