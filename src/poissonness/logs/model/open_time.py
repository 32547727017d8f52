"""The time that was both open and observed, and a log's counts in it by day and slot."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from poissonness.common.arrays import Floats, Ints, Mask, ratio
from poissonness.logs.model.selection import Arrivals
from poissonness.logs.model.spans import Spans
from poissonness.logs.reading.log import SlotCounts
from poissonness.logs.units import DAY, HALF_HOUR, MINUTE

_MOST_CELLS = 2_000_000  # over a century of half hours; a longer log is counted by the day
SHORT_CELL = 5 * MINUTE  # no place opens or closes at a less round time
_ROUNDING_ERROR = 1e-3  # seconds


@dataclass(frozen=True)
class DayCounts:
    """A row for each day and a column for each cell. Divide a count by its exposure for a rate."""

    days: Ints
    weekdays: Ints
    edges: Floats  # of the cells, in seconds from the day's midnight
    counts: Floats
    exposure: Floats  # the seconds that were open and observed
    opened: Floats  # the seconds that lie in the opening hours, observed or not

    @property
    def is_whole(self) -> Mask:
        """Whether the cell has open time, all of which was observed."""
        return np.asarray((self.opened > 0) & (self.exposure > self.opened - _ROUNDING_ERROR))

    @property
    def pooled_rates(self) -> Floats:
        """Each cell's arrivals a second, over all the days."""
        return ratio(self.counts.sum(axis=0), self.exposure.sum(axis=0))

    def only(self, rows: Mask) -> "DayCounts":
        by_day = self.counts[rows], self.exposure[rows], self.opened[rows]
        return DayCounts(self.days[rows], self.weekdays[rows], self.edges, *by_day)

    def pair_dispersion(self, pairs: Mask | bool = True) -> float:
        """Given their sum, neighbouring Poisson counts are binomial. These vary so much more."""
        means = self.pooled_rates * self.exposure
        share = ratio(means[:, :-1], means[:, :-1] + means[:, 1:])
        first, total = self.counts[:, :-1], self.counts[:, :-1] + self.counts[:, 1:]
        binomial = np.sum(total * share * (1 - share), where=pairs)
        return (
            float(np.sum((first - total * share) ** 2, where=pairs) / binomial) if binomial else 1
        )


@dataclass(frozen=True)
class OpenTime:
    arrivals: Arrivals
    hours: list[Spans]  # for each weekday, in seconds from its midnight
    closures: Spans = field(default_factory=Spans)  # those that were found
    doubtful: Spans = field(default_factory=Spans)  # perhaps observed in part, so not counted

    @cached_property
    def opened(self) -> Spans:
        """The opening hours of every day."""
        return self.arrivals.on_each_day(self.hours)

    @cached_property
    def observed(self) -> Spans:
        """When an arrival would have been logged, in the opening hours or outside them."""
        return self.arrivals.covered - self.closures - self.doubtful

    @cached_property
    def watched(self) -> Spans:
        return self.opened & self.observed

    def with_times(self, times: Floats) -> "OpenTime":
        """The same days and hours, with other arrivals in them."""
        own = self.arrivals
        log = replace(own.log, window=(own.covered.edges[0], own.covered.edges[-1]))
        other = replace(
            own, log=log, times=times, sizes=None if own.sizes is None else np.ones(len(times))
        )
        return replace(self, arrivals=other)

    def slot_width(self, wanted: float = HALF_HOUR) -> float:
        """The wanted one, or a wider one if the log's clock or its length demands it."""
        width = self.arrivals.whole_ticks(wanted)
        for wider in (HALF_HOUR, DAY):
            if len(self.arrivals.days) * DAY / width > _MOST_CELLS:
                width = max(width, self.arrivals.whole_ticks(wider))
        return width

    def slot_starts(self, width: float) -> Floats:
        """Slots keep to the clock, so the first may start before the day does."""
        origin, offset = self.arrivals.origin, self.arrivals.offset
        if width >= DAY:
            return np.array([origin])
        return np.arange(offset + (origin - offset) // width * width, origin + DAY, width)

    def slot_edges(self, width: float) -> Floats:
        origin = self.arrivals.origin
        return np.concatenate([[origin], self.slot_starts(width)[1:], [origin + DAY]])

    def count(self, edges: Floats) -> DayCounts:
        """Between these times of day, on each day of which some open time was observed."""
        days = self.arrivals.days
        weekdays, bounds = self.arrivals.weekdays_of(days), np.add.outer(DAY * days, edges)
        exposure = np.diff(self.watched.time_before(bounds))
        exposure[exposure < _ROUNDING_ERROR] = 0
        counts = np.diff(self.watched.amount_before(bounds, self.arrivals.before))
        opened = np.diff([hours.time_before(edges) for hours in self.hours])[weekdays]
        every_day = DayCounts(days, weekdays, edges, counts, exposure, opened)
        return every_day.only(exposure.sum(axis=1) > 0)

    @cached_property
    def half_hours(self) -> DayCounts:
        return self.count(self.slot_edges(self.slot_width()))

    def clump_size(self) -> float:
        """About how many arrivals come together. Clumps leave long silences by chance."""
        # An empty half hour may have been closed. Among short cells, a closure's two ends are few.
        counts = self.half_hours.counts
        found = [1.0, self.half_hours.pair_dispersion((counts[:, :-1] > 0) & (counts[:, 1:] > 0))]
        if (short := self.slot_width(SHORT_CELL)) < HALF_HOUR:
            found.append(self.count(self.slot_edges(short)).pair_dispersion())
        return max(found)

    def slots(self, width: float) -> SlotCounts:
        """Counts to compare between days: NaN where a slot is closed or has a part missing.

        Weekdays that have no arrival at all are left out, as nothing can be expected of them.
        """
        cells, log = self.count(self.slot_edges(width)), self.arrivals.log
        cells = replace(cells, counts=np.where(cells.is_whole, cells.counts, np.nan))
        totals = np.bincount(cells.weekdays, np.nansum(cells.counts, axis=1))
        cells = cells.only((totals[cells.weekdays] > 0) & cells.is_whole.any(axis=1))
        used = cells.is_whole.any(axis=0)
        return SlotCounts(
            cells.counts[:, used],
            self.slot_starts(width)[used],
            width,
            cells.days,
            log.first_date,
            None if log.first_day is None else cells.weekdays,
            log.columns,
        )
