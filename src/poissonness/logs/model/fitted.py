"""The model of a log: its calendar, its rates, and the variability around them."""

import datetime
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from poissonness.common.arrays import Floats, Ints
from poissonness.logs.model.calendar import LogCalendar
from poissonness.logs.model.open_time import DayCounts
from poissonness.logs.model.process import Process, Steps, rate_table_of
from poissonness.logs.model.rates import Rates, fit_rates
from poissonness.logs.model.sizes import typical_count
from poissonness.logs.model.variability import Variability, fit_variability
from poissonness.logs.reading.shapes.rate_table import RateTable
from poissonness.logs.units import DAY, HALF_HOUR, MINUTE

# A burst is the shortest of these that holds enough arrivals. Shorter clusters show in the gaps.
_BURST_LENGTHS, _ARRIVALS_TO_A_BURST = (5 * MINUTE, 10 * MINUTE, 15 * MINUTE), 10
_UNDATED_START = datetime.date(2001, 1, 1)  # a Monday


@dataclass(frozen=True)
class FittedModel:
    """Of a log that has a clock. Each part is fitted when it is first asked for."""

    calendar: LogCalendar
    finest: float = HALF_HOUR  # the rates of time stamps change no more often than this

    @cached_property
    def cells(self) -> DayCounts:
        """The ordinary days' counts. A report keeps its own slots, if they are whole minutes."""
        arrivals, open_time = self.calendar.arrivals, self.calendar.open_time
        wanted = MINUTE if arrivals.from_counts else self.finest
        return self.calendar.ordinary_counts(open_time.slot_edges(open_time.slot_width(wanted)))

    @cached_property
    def rates(self) -> Rates:
        return self.rates_without(np.empty(0, np.int64))

    def rates_without(self, days: Ints) -> Rates:
        """As the other days give them, with their own groups of weekdays."""
        cells = self.cells.only(~np.isin(self.cells.days, days))
        return fit_rates(cells, self.calendar.families(days), self.calendar.open_time.hours)

    @cached_property
    def variability(self) -> Variability:
        return fit_variability(self.calendar, self.rates)

    @cached_property
    def stray_rate(self) -> float:
        """The arrivals a second in the closed hours of open days."""
        arrivals, open_time = self.calendar.arrivals, self.calendar.open_time
        shut = [arrivals.hours - hours if len(hours) else hours for hours in open_time.hours]
        watched = arrivals.on_each_day(shut) & open_time.observed
        strays = float(watched.amount_before(np.array(np.inf), arrivals.before))
        return strays / watched.length if strays else 0.0

    @cached_property
    def unseen_weekdays(self) -> list[int]:
        """Those that the log is too short to show."""
        arrivals = self.calendar.arrivals
        chosen = arrivals.selection.weekdays or range(7)
        return sorted({*chosen} - {*arrivals.weekdays_of(arrivals.days).tolist()})

    @cached_property
    def stand_ins(self) -> Ints:
        """For each weekday, the one whose rates it takes.

        An unseen weekday takes those of the others if they are all alike, and else has none.
        """
        weekdays, groups = np.arange(7), self.rates.groups
        if len(groups) == 1:
            weekdays[self.unseen_weekdays] = groups[0][0]
        return weekdays

    @cached_property
    def steps(self) -> list[Steps]:
        """Of each weekday."""
        return [self._steps_of(weekday) for weekday in range(7)]

    def _steps_of(self, weekday: int) -> Steps:
        own = int(self.stand_ins[weekday])
        rates, hours, chosen = self.rates, self.rates.hours[own], self.calendar.arrivals.hours
        edges = np.unique(np.concatenate([rates.edges, hours.edges, chosen.edges]))
        cell = np.searchsorted(rates.edges, edges[:-1], side="right") - 1
        strays = self.stray_rate * chosen.holds(edges[:-1]) * rates.per_second[own].any()
        per_second = np.where(hours.holds(edges[:-1]), rates.per_second[own, cell], strays)
        return Steps(edges.tolist(), per_second.tolist())

    @cached_property
    def rate_table(self) -> RateTable:
        return rate_table_of(self.steps, self.rates.edges.tolist())

    @cached_property
    def process(self) -> Process:
        calendar, log = self.calendar, self.calendar.arrivals.log
        slots = calendar.open_time.slot_edges(calendar.open_time.slot_width())
        burst_edges, burst_excess = self._bursts(slots)
        working = calendar.working_days if calendar.month_patterns else np.busdaycalendar()
        next_day = _UNDATED_START
        if log.first_date is not None:
            next_day = datetime.date.fromisoformat(
                str(log.first_date + int(log.times[-1] // DAY + 1))
            )
        return Process(
            weekdays=self.steps,
            table_edges=self.rates.edges.tolist(),
            surge_edges=slots.tolist(),
            burst_edges=burst_edges.tolist(),
            burst_excess=burst_excess,
            variability=self.variability,
            month_patterns=calendar.month_patterns,
            working_weekdays=working.weekmask.tolist(),
            holidays=working.holidays.tolist(),
            next_day=next_day,
        )

    def _bursts(self, slots: Floats) -> tuple[Floats, float]:
        """The times of day between which they last, and what they add to the variance."""
        size, variation = self.variability.bursts, self.calendar.ordinary_days
        if not (size and variation):
            return slots, 0.0
        count = typical_count(variation.model)
        rate = count / variation.model.slots.width
        enough = (length for length in _BURST_LENGTHS if rate * length >= _ARRIVALS_TO_A_BURST)
        length = next(enough, HALF_HOUR)
        within = np.arange(np.ceil(slots[0] / length) * length, slots[-1], length)
        return np.union1d(slots, within), size.value**2 * count
