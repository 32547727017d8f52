"""A log's calendar: when it was open and observed, and which of its days are alike."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from poissonness.common.arrays import Floats, Ints
from poissonness.logs.model.closures import with_closures
from poissonness.logs.model.day_groups import Family, Group, find_families
from poissonness.logs.model.month_pattern import MonthPattern, find_month_patterns, month_factors
from poissonness.logs.model.open_time import DayCounts, OpenTime
from poissonness.logs.model.opening_hours import find_opening_hours
from poissonness.logs.model.selection import Arrivals, Selection, select
from poissonness.logs.model.silences import Silences, find_silences
from poissonness.logs.model.slot_means import SlotMeans
from poissonness.logs.model.spans import Spans
from poissonness.logs.model.unusual_days import OddDay, find_unusual_days
from poissonness.logs.model.variation import Variation
from poissonness.logs.reading.log import ArrivalTimes, SlotCounts
from poissonness.logs.units import DAY, HALF_HOUR, MINUTE

# No place is open for only so long a day, for a week or more. A daily import takes about so long.
_MOMENT, _MANY_DAYS = 15 * MINUTE, 7


@dataclass(frozen=True)
class LogCalendar:
    """Times that are plain numbers have no days, so their calendar has only silences."""

    arrivals: Arrivals
    silences: Silences
    clocked: OpenTime | None = None
    clump_size: float = 1.0

    @property
    def open_time(self) -> OpenTime:
        assert self.clocked, "only a log with a clock has days"
        return self.clocked

    @cached_property
    def found_closures(self) -> Spans:
        """With the slots of the opening hours for which a report has no count."""
        if not self.clocked:
            return Spans.of(self.silences.pauses)
        reported = self.arrivals.reported
        if reported is None or not self.arrivals.selection.find_closures:
            return self.clocked.closures
        blanks = (Spans.of(reported.edges[[0, -1]]) - reported) & self.clocked.opened
        return (self.clocked.closures | blanks) - self.arrivals.closed

    @property
    def closed_share(self) -> float:
        return self.share_of_time(self.found_closures)

    def share_of_time(self, silences: Spans) -> float:
        """What they take of the time that would else have been open and observed."""
        if not self.clocked:
            return silences.length / float(np.ptp(self.arrivals.times))
        return silences.length / (self.clocked.watched | silences).length

    @cached_property
    def ever_open(self) -> Spans:
        """The hours that are open on any weekday."""
        return Spans.of(np.concatenate([hours.edges for hours in self.open_time.hours]))

    @property
    def is_momentary(self) -> bool:
        """Whether the arrivals keep to the same few minutes, day after day."""
        if not self.clocked or self.ever_open.length > _MOMENT:
            return False
        return len(self.clocked.half_hours.days) >= _MANY_DAYS

    @cached_property
    def closed_weekdays(self) -> list[int]:
        """Those that the log takes in, and that have no opening hours."""
        arrivals, hours = self.arrivals, self.open_time.hours
        seen = np.unique(arrivals.weekdays_of(arrivals.days)).tolist()
        return [day for day in seen if len(arrivals.weekly_hours[day]) and not len(hours[day])]

    @cached_property
    def strays(self) -> int:
        """How many arrivals came outside the opening hours."""
        opened = self.open_time.opened.amount_before(np.array(np.inf), self.arrivals.before)
        return self.arrivals.n - round(float(opened))

    def slot_means(self, width: float = HALF_HOUR) -> SlotMeans:
        """Of all the open days, by slots of about that width."""
        slots = self.open_time.slots(self.open_time.slot_width(width))
        return SlotMeans(slots, marked=self.month_days)

    @cached_property
    def all_days(self) -> Variation | None:
        """How the open days vary: by the half hour if there are enough arrivals, else as wholes.

        None if no days can be compared.
        """
        variation = Variation(replace(self._unmarked_means, marked=self.month_days))
        if len(variation.model.slots.days) < 2:
            return None
        if not variation.within_days and len((totals := self.slot_means(DAY)).slots.days) > 1:
            variation = Variation(totals)
        return variation if variation.tests else None

    @cached_property
    def ordinary_days(self) -> Variation | None:
        """The same without the unusual days."""
        if not (self.all_days and self.unusual_days):
            return self.all_days
        ordinary = Variation(self.all_days.model.without(self.unusual_numbers))
        return ordinary if ordinary.tests else None

    @cached_property
    def unusual_days(self) -> list[OddDay]:
        if not self.all_days:
            return []
        return find_unusual_days(self.all_days.model, self.clump_size)

    @property
    def unusual_numbers(self) -> Ints:
        return np.array([day.day for day in self.unusual_days], np.int64)

    @cached_property
    def month_patterns(self) -> list[MonthPattern]:
        """Each with its size among the ordinary days."""
        patterns, variation = self._month_days[0], self.ordinary_days
        if not (patterns and variation):
            return []
        factors = variation.model.marked_factors
        return [replace(p, factor=float(f)) for p, f in zip(patterns, factors, strict=True)]

    @property
    def month_days(self) -> tuple[Ints, ...]:
        """For each of those patterns, the numbers of the days that it falls on."""
        return self._month_days[1]

    def ordinary_counts(self, edges: Floats) -> DayCounts:
        """The days that rates are fitted to, with the turn of the month divided out."""
        cells = self.open_time.count(edges)
        cells = cells.only(~np.isin(cells.days, self.unusual_numbers))
        if (first_day := self.arrivals.log.first_day) is None or not self.month_patterns:
            return cells
        factors = month_factors(self.month_patterns, first_day + cells.days, self.working_days)
        return replace(cells, counts=cells.counts / factors[:, None])

    def families(self, without: Ints | None = None) -> list[Family]:
        """The weekdays that are alike, going by the ordinary days, or by all but some of those."""
        cells = self._ordinary_half_hours
        kept = ~np.isin(cells.days, [] if without is None else without)
        return find_families(cells.only(kept), self.open_time.hours)

    @cached_property
    def day_groups(self) -> list[Group]:
        return sorted(group for family in self.families() for group in family)

    @cached_property
    def _unmarked_means(self) -> SlotMeans:
        return SlotMeans(self.open_time.slots(self.open_time.slot_width()))

    @cached_property
    def _ordinary_half_hours(self) -> DayCounts:
        return self.ordinary_counts(self.open_time.half_hours.edges)

    @cached_property
    def working_days(self) -> np.busdaycalendar:
        """The open weekdays, less the days that were closed altogether."""
        first_day, days = self.arrivals.log.first_day, self.arrivals.days
        assert first_day is not None
        closed = first_day + np.setdiff1d(days, self.open_time.half_hours.days)
        return np.busdaycalendar([len(hours) > 0 for hours in self.open_time.hours], closed)

    @cached_property
    def _month_days(self) -> tuple[list[MonthPattern], tuple[Ints, ...]]:
        means = self._unmarked_means
        if means.slots.first_day is None or not len(means.slots.days) or not means.weekdays_repeat:
            return [], ()
        return find_month_patterns(means, self.working_days)

    def __getstate__(self) -> dict[str, object]:
        """NumPy's calendar of working days does not pickle, and is made again when it is needed."""
        return {name: value for name, value in vars(self).items() if name != "working_days"}


def find_calendar(data: ArrivalTimes | SlotCounts, selection: Selection) -> LogCalendar:
    arrivals = select(data, selection)
    silences = find_silences(arrivals)
    if not arrivals.log.has_clock:
        if not selection.find_closures:
            silences = Silences(lulls=np.concatenate([silences.pauses, silences.lulls]))
        return LogCalendar(arrivals, silences)
    chosen = OpenTime(arrivals, arrivals.weekly_hours)
    clump = chosen.clump_size()
    hours = find_opening_hours(chosen, Spans.of(silences.lulls), clump)
    open_time, silences = with_closures(OpenTime(arrivals, hours), silences, clump)
    return LogCalendar(arrivals, silences, open_time, clump)
