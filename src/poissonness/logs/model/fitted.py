"""The model of a log: its calendar, its rates, and the variability around them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from poissonness.common.arrays import Floats, Ints
from poissonness.logs.model.calendar import LogCalendar
from poissonness.logs.model.open_time import DayCounts
from poissonness.logs.model.rates import Rates, fit_rates
from poissonness.logs.model.variability import Variability, fit_variability
from poissonness.logs.reading.shapes.rate_table import DayRates, RateTable
from poissonness.logs.units import DAY, HALF_HOUR, HOUR, MINUTE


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

    def steps(self, weekday: int) -> tuple[Floats, Floats]:
        """The times of day between which a weekday's rate is constant, and that rate a second."""
        own = int(self.stand_ins[weekday])
        rates, hours, chosen = self.rates, self.rates.hours[own], self.calendar.arrivals.hours
        edges = np.unique(np.concatenate([rates.edges, hours.edges, chosen.edges]))
        cell = np.searchsorted(rates.edges, edges[:-1], side="right") - 1
        strays = self.stray_rate * chosen.holds(edges[:-1]) * rates.per_second[own].any()
        return edges, np.where(hours.holds(edges[:-1]), rates.per_second[own, cell], strays)

    @cached_property
    def rate_table(self) -> RateTable:
        """From midnight to midnight, since simulators want a whole cycle."""
        steps = [self.steps(weekday) for weekday in range(7)]
        grid = self.rates.edges % DAY
        alike: dict[tuple[bytes, bytes], DayRates] = {}
        for weekday, (edges, rates) in enumerate(steps):
            # A day that begins in the evening runs on into the next weekday.
            earlier_edges, earlier_rates = steps[weekday - 1]
            edges = np.append(earlier_edges[:-1] - DAY, edges[:-1])
            rates = np.append(earlier_rates, rates)
            changes = edges[np.diff(rates, prepend=0) != 0]
            starts = np.union1d(np.append(0, grid), changes[(changes > 0) & (changes < DAY)])
            per_hour = HOUR * rates[np.searchsorted(edges, starts, side="right") - 1]
            if per_hour.any():
                key = starts.tobytes(), per_hour.tobytes()
                named = alike[key].weekdays if key in alike else ()
                alike[key] = DayRates((*named, weekday), starts, per_hour)
        return RateTable(list(alike.values()))
