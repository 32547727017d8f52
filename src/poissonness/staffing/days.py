"""A log as the planner sees it: the ordinary days of its calendar, cut into the plan's slots."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from poissonness.arrays import Floats, Ints, Mask
from poissonness.errors import InputError
from poissonness.model.calendar import LogCalendar
from poissonness.model.day_groups import Group
from poissonness.model.fitted import FittedModel
from poissonness.model.rates import Rates
from poissonness.model.selection import Arrivals
from poissonness.model.spans import Spans
from poissonness.units import DAY, HALF_HOUR, HOUR, MINUTE

MOST_CALLS = 20_000_000  # a replay holds several numbers for each
_MOST_CELLS = 5_000_000  # days times slots; a replay holds several numbers for each of these too


@dataclass(frozen=True)
class Demand:
    groups: list[Group]
    rates: Floats  # calls a second, by weekday and slot; 0 on a weekday that was not seen
    excess: float  # a slot's count has the variance mean + excess × mean²


@dataclass(frozen=True)
class Days:
    """Times are in seconds from the start of day 0, which is `origin` seconds after midnight.

    All weekdays share the `edges`, so a slot is cut wherever any of them opens or closes. The
    parts of a slot that a weekday is open throughout get the same rate, and so the same agents.
    """

    model: FittedModel
    slot: float
    edges: Floats  # from 0 to a whole day

    @property
    def calendar(self) -> LogCalendar:
        return self.model.calendar

    @property
    def arrivals(self) -> Arrivals:
        return self.calendar.arrivals

    @property
    def origin(self) -> float:
        return self.arrivals.origin

    @property
    def numbers(self) -> Ints:
        return self.model.cells.days

    @property
    def weekdays(self) -> Ints:
        """With Monday as 0; all 0 where the file does not show them."""
        return self.model.cells.weekdays

    @property
    def widths(self) -> Floats:
        return np.diff(self.edges)

    @cached_property
    def is_open(self) -> Mask:
        """By weekday and slot."""
        hours, edges = self.calendar.open_time.hours, self.origin + self.edges
        is_open = np.diff([own.time_before(edges) for own in hours]) > 0
        return np.asarray(is_open & np.isin(np.arange(7), self.weekdays)[:, None])

    @cached_property
    def begins_slot(self) -> Mask:
        """By weekday and slot, whether the number of agents may change at its start."""
        return np.asarray((self.edges[:-1] % self.slot == 0) | np.diff(self.is_open, prepend=False))

    def slot_means(self, values: Floats) -> Floats:
        """`values` by weekday and slot, averaged over the parts that have the same agents."""
        slot, widths = np.cumsum(self.begins_slot) - 1, np.tile(self.widths, 7)
        means = np.bincount(slot, values.ravel() * widths) / np.bincount(slot, widths)
        return np.asarray(means[slot].reshape(values.shape))

    @cached_property
    def counts(self) -> Floats:
        """By day and slot. Where the log is blank, the model's mean stands in."""
        cells = self.calendar.open_time.count(self.origin + self.edges)
        cells = cells.only(np.isin(cells.days, self.numbers))
        unseen = np.maximum(cells.opened - cells.exposure, 0)
        return np.asarray(cells.counts + self._rates(self.model.rates)[self.weekdays] * unseen)

    @cached_property
    def stamps(self) -> Floats:
        """Of the calls in the opening hours. Counts are calls that were rounded down to a slot."""
        arrivals = self.arrivals
        days = Spans.of(self.origin + DAY * np.add.outer(self.numbers, [0, 1]))
        kept = (self.calendar.open_time.opened & days).holds_sorted(arrivals.times)
        stamps = arrivals.times[kept]
        stamps -= self.origin
        if arrivals.sizes is None:
            return stamps
        return np.repeat(stamps, np.round(arrivals.sizes[kept]).astype(np.int64))

    @cached_property
    def slot_starts(self) -> Floats:
        """By day and slot."""
        return np.asarray(np.add.outer(self.numbers * DAY, self.edges[:-1]))

    @cached_property
    def hours_per_agent(self) -> Floats:
        """By weekday and slot, what one agent adds to the mean agent-hours of a day."""
        shares = np.bincount(self.weekdays, minlength=7) / len(self.weekdays)
        return np.outer(shares, self.widths / HOUR)

    def agent_hours(self, agents: Ints) -> Floats:
        """A day's mean, for agents by weekday and slot. Summing whole seconds is exact."""
        seconds = (agents @ self.widths) @ np.bincount(self.weekdays, minlength=7)
        return np.asarray(seconds / (HOUR * len(self.weekdays)))

    def demand(self, held_out: Mask | None = None) -> Demand:
        """The model's rates, or those that it gives without some days."""
        model, rows = self.model, slice(None) if held_out is None else ~held_out
        fitted = model.rates if held_out is None else model.rates_without(self.numbers[held_out])
        rates = self._rates(fitted)
        counts, means = self.counts[rows], (rates * self.widths)[self.weekdays[rows]]
        # By the method of moments. It only shares out the margin, so a rough value will do.
        excess = ((counts - means) ** 2 - means).sum() / max((means**2).sum(), 1)
        return Demand(fitted.groups, rates, max(float(excess), 0.0))

    def _rates(self, fitted: Rates) -> Floats:
        return self.slot_means(fitted.expected(self.origin + self.edges) / self.widths)


def days_to_plan(calendar: LogCalendar, slot: float) -> Days:
    arrivals = calendar.arrivals
    _require_times_of_day(arrivals)
    slot = arrivals.whole_ticks(slot)
    opening_times = [hours.edges - arrivals.origin for hours in calendar.open_time.hours]
    edges = np.concatenate([np.arange(0, DAY, slot), *opening_times, [DAY]])
    edges = np.unique(np.round(edges / MINUTE) * MINUTE)
    if len(arrivals.days) * len(edges) > _MOST_CELLS:
        raise InputError(
            f"the log spans {len(arrivals.days):,} days: plan from a shorter, recent part"
        )
    return Days(FittedModel(calendar, min(slot, HALF_HOUR)), slot, edges)


def _require_times_of_day(arrivals: Arrivals) -> None:
    if not arrivals.log.has_clock:
        raise InputError(
            "a plan is by time of day, and these times are plain numbers: "
            "give dates and times such as 2024-04-01 09:15:02"
        )
    if arrivals.tick >= DAY:
        has = "a total for each day" if arrivals.from_counts else "only dates"
        raise InputError(f"a plan is by time of day, and the data have {has}")
    if arrivals.n > MOST_CALLS:
        raise InputError(
            f"{arrivals.n:,} calls are too many to replay, and the limit is {MOST_CALLS:,}: "
            "plan from a shorter, recent part"
        )
