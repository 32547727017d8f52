"""The days that a plan is tried on, cut into its slots. Here they are the log's ordinary days."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from poissonness.common.arrays import Floats, Ints, Mask, ratio, sums_by
from poissonness.common.errors import InputError
from poissonness.logs.model.calendar import LogCalendar
from poissonness.logs.model.day_groups import Group
from poissonness.logs.model.fitted import FittedModel
from poissonness.logs.model.open_time import SHORT_CELL
from poissonness.logs.model.rates import Rates
from poissonness.logs.model.selection import Arrivals
from poissonness.logs.model.spans import Spans
from poissonness.logs.staffing.service import Service
from poissonness.logs.units import DAY, HALF_HOUR, HOUR, MINUTE

MOST_CALLS = 20_000_000  # a replay holds several numbers for each
_MOST_CELLS = 5_000_000  # days times slots; a replay holds several numbers for each of these too
FEWEST_DAYS = 5  # with fewer, the spread between days is itself mostly unknown
MOST_FOLDS = 20  # a longer log is held out in runs of days, which allows for slow drift too
WEEKS_AHEAD = 4  # for which a plan's level is foretold


@dataclass(frozen=True)
class Demand:
    groups: list[Group]  # of the kinds of day that share their rates
    rates: Floats  # calls a second, by kind of day and slot; 0 for a kind that was not seen
    excess: float  # a slot's count has the variance mean + excess × mean²


@dataclass(frozen=True)
class Fold:
    """Some days, and the demand as it is known without them."""

    days: Mask
    demand: Demand


@dataclass(frozen=True)
class Days(ABC):
    """Times are in seconds from the start of day 0, which is `origin` seconds after midnight.

    A plan has a row for each kind of day. The kinds follow each other in a cycle: they are the
    weekdays from Monday, or the dates of a forecast.

    All kinds share the `edges`, so a slot is cut wherever any of them opens or closes. The parts
    of a slot that a day is open throughout get the same rate, and so the same agents.
    """

    model: FittedModel
    slot: float
    edges: Floats  # from 0 to a whole day

    @property
    @abstractmethod
    def numbers(self) -> Ints: ...

    @property
    @abstractmethod
    def kinds(self) -> Ints:
        """Of each day."""

    @property
    @abstractmethod
    def is_open(self) -> Mask:
        """By kind and slot."""

    @property
    @abstractmethod
    def stamps(self) -> Floats:
        """Of the calls in the opening hours. Each came up to a `tick` later."""

    @property
    @abstractmethod
    def tick(self) -> float: ...

    @property
    @abstractmethod
    def counts(self) -> Floats:
        """By day and slot."""

    @property
    @abstractmethod
    def demand(self) -> Demand: ...

    @property
    @abstractmethod
    def folds(self) -> list[Fold]:
        """None if the log is too short."""

    @property
    @abstractmethod
    def days_ahead(self) -> int:
        """How many open days there are in the time for which the plan's level is foretold."""

    @property
    @abstractmethod
    def log(self) -> "LoggedDays":
        """The days that all of this was learned from."""

    @abstractmethod
    def usual_counts(self, edges: Floats) -> Floats:
        """By kind, the mean count between these times of day."""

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
    def widths(self) -> Floats:
        return np.diff(self.edges)

    @property
    def never_closes(self) -> bool:
        return bool(self.is_open[self.kinds].all()) and not self.calendar.closed_weekdays

    @cached_property
    def begins_slot(self) -> Mask:
        """By kind and slot, whether the number of agents may change at its start."""
        return np.asarray((self.edges[:-1] % self.slot == 0) | np.diff(self.is_open, prepend=False))

    def slot_sums(self, values: Floats) -> Floats:
        """`values` by kind and slot, added up over the parts that have the same agents."""
        slot = np.cumsum(self.begins_slot) - 1
        return np.asarray(np.bincount(slot, values.ravel())[slot].reshape(values.shape))

    def slot_means(self, values: Floats) -> Floats:
        """The same, averaged over time."""
        widths = np.broadcast_to(self.widths, values.shape)
        return self.slot_sums(values * widths) / self.slot_sums(widths)

    @cached_property
    def slot_starts(self) -> Floats:
        """By day and slot."""
        return np.asarray(np.add.outer(self.numbers * DAY, self.edges[:-1]))

    @cached_property
    def days_of_kind(self) -> Ints:
        return np.bincount(self.kinds, minlength=len(self.is_open))

    @cached_property
    def hours_per_agent(self) -> Floats:
        """By kind and slot, what one agent adds to the mean agent-hours of a day."""
        return np.outer(self.days_of_kind / len(self.kinds), self.widths / HOUR)

    def agent_hours(self, agents: Ints) -> Floats:
        """A day's mean, for agents by kind and slot. Summing whole seconds is exact."""
        return np.asarray((agents @ self.widths) @ self.days_of_kind / (HOUR * len(self.kinds)))

    @cached_property
    def parts(self) -> Floats:
        """Edges that cut the slots into a few minutes each. A finer pattern is mostly noise."""
        return np.union1d(self.edges, self.log.pattern_edges)

    @property
    def slot_of_part(self) -> Ints:
        return np.searchsorted(self.edges, self.parts[:-1], side="right") - 1

    @cached_property
    def usual_parts(self) -> Floats:
        """By kind and part, the mean count, with the log's pattern within the half hours."""
        piece = np.searchsorted(self.log.pattern_edges, self.parts[:-1], side="right") - 1
        return np.asarray(self.usual_counts(self.parts) * self.log.pattern[piece])

    def service_factors(self, service: Service) -> Floats:
        """By kind and slot, the mean length of its calls over that of all calls."""
        if service.by_hour is None:
            return np.ones(self.is_open.shape)
        starts, calls = np.searchsorted(self.parts, self.edges[:-1]), self.usual_counts(self.parts)
        work = calls * service.factors(self.origin + self.parts[:-1])
        work, calls = (self.slot_sums(np.add.reduceat(a, starts, axis=1)) for a in (work, calls))
        return np.where(calls > 0, ratio(work, calls), 1.0)

    def scatter(self, means: Floats, totals: Ints, rng: np.random.Generator) -> Floats:
        """Each day's total of calls, placed independently as the `means` by kind and part say."""
        cumulative = np.pad(np.cumsum(means, axis=1), ((0, 0), (1, 0)))
        times = [np.empty(0)] * len(self.kinds)
        for day in np.argsort(self.kinds, kind="stable"):
            own = cumulative[self.kinds[day]]
            places = np.sort(rng.random(totals[day])) * own[-1]
            times[day] = self.numbers[day] * DAY + np.interp(places, own, self.parts)
        return np.concatenate(times)

    def _excess(self, rates: Floats, rows: Mask | slice = slice(None)) -> float:
        """By the method of moments. It only shares out the margin, so a rough value will do."""
        counts, means = self.counts[rows], (rates * self.widths)[self.kinds[rows]]
        return max(float(((counts - means) ** 2 - means).sum() / max((means**2).sum(), 1)), 0.0)


@dataclass(frozen=True)
class LoggedDays(Days):
    @property
    def numbers(self) -> Ints:
        return self.model.cells.days

    @property
    def kinds(self) -> Ints:
        """The weekdays; all 0 where the file does not show them."""
        return self.model.cells.weekdays

    @cached_property
    def is_open(self) -> Mask:
        hours, edges = self.calendar.open_time.hours, self.origin + self.edges
        is_open = np.diff([own.time_before(edges) for own in hours]) > 0
        return np.asarray(is_open & np.isin(np.arange(7), self.kinds)[:, None])

    @cached_property
    def stamps(self) -> Floats:
        """Counts are calls that were rounded down to a slot."""
        arrivals = self.arrivals
        days = Spans.of(self.origin + DAY * np.add.outer(self.numbers, [0, 1]))
        kept = (self.calendar.open_time.opened & days).holds_sorted(arrivals.times)
        stamps = arrivals.times[kept]
        stamps -= self.origin
        if arrivals.sizes is None:
            return stamps
        return np.repeat(stamps, np.round(arrivals.sizes[kept]).astype(np.int64))

    @property
    def tick(self) -> float:
        return self.arrivals.tick

    @cached_property
    def counts(self) -> Floats:
        """Where the log is blank, the model's mean stands in."""
        cells = self.calendar.open_time.count(self.origin + self.edges)
        cells = cells.only(np.isin(cells.days, self.numbers))
        unseen = np.maximum(cells.opened - cells.exposure, 0)
        return np.asarray(cells.counts + self._rates(self.model.rates)[self.kinds] * unseen)

    @cached_property
    def demand(self) -> Demand:
        rates = self._rates(self.model.rates)
        return Demand(self.model.rates.groups, rates, self._excess(rates))

    @cached_property
    def folds(self) -> list[Fold]:
        """A day that is the only one of its group cannot be foreseen from the others."""
        count, folds = len(self.numbers), []
        fold_of = np.arange(count) * min(count, MOST_FOLDS) // count
        for number in range(fold_of[-1] + 1 if count >= FEWEST_DAYS else 0):
            days = fold_of == number
            blind = self._demand_without(days)
            rates, seen = blind.rates.copy(), set(self.kinds[~days])
            for group in self.demand.groups:
                known = [weekday for weekday in group if weekday in seen]
                unseen = [weekday for weekday in group if weekday not in seen]
                rates[unseen] = rates[known].mean(axis=0) if known else self.demand.rates[unseen]
                if not known:
                    days &= ~np.isin(self.kinds, group)
            if days.any():
                folds.append(Fold(days, replace(blind, rates=rates)))
        return folds if len(folds) >= FEWEST_DAYS else []

    @property
    def days_ahead(self) -> int:
        has_weekdays = self.arrivals.log.first_day is not None
        return WEEKS_AHEAD * (len(np.unique(self.kinds)) if has_weekdays else 7)

    @property
    def log(self) -> "LoggedDays":
        return self

    def usual_counts(self, edges: Floats) -> Floats:
        return self.model.rates.expected(self.origin + edges)

    @cached_property
    def pattern_edges(self) -> Floats:
        short = self.calendar.open_time.slot_edges(self.arrivals.whole_ticks(SHORT_CELL))
        return np.union1d(short, self.model.rates.edges) - self.origin

    @cached_property
    def pattern(self) -> Floats:
        """Factors for a regular pattern within the model's cells, such as a rush on the hour.

        They are drawn towards 1 by the share of their scatter that chance explains.
        """
        edges = self.pattern_edges
        counted = self.calendar.ordinary_counts(self.origin + edges)
        cell = np.searchsorted(self.model.rates.edges - self.origin, edges[:-1], side="right") - 1
        rates = self.model.rates.per_second[counted.weekdays][:, cell]
        seen, flat = counted.counts.sum(axis=0), np.sum(rates * counted.exposure, axis=0)
        flat *= ratio(sums_by(cell, seen), sums_by(cell, flat))[cell]
        freedom = np.count_nonzero(flat) - len(np.unique(cell[flat > 0]))
        scatter, by_chance = (
            ratio((seen - flat) ** 2, flat).sum(),
            freedom * self.calendar.clump_size,
        )
        trust = 1 - by_chance / scatter if freedom and scatter > by_chance else 0.0
        return np.asarray(1 + trust * ratio(seen - flat, flat))

    def _demand_without(self, days: Mask) -> Demand:
        fitted = self.model.rates_without(self.numbers[days])
        rates = self._rates(fitted)
        return Demand(fitted.groups, rates, self._excess(rates, ~days))

    def _rates(self, fitted: Rates) -> Floats:
        return self.slot_means(fitted.expected(self.origin + self.edges) / self.widths)


def slot_edges(slot: float, opening_times: list[Floats]) -> Floats:
    edges = np.concatenate([np.arange(0, DAY, slot), *opening_times, [DAY]])
    return np.unique(np.round(edges / MINUTE) * MINUTE)


def days_to_plan(calendar: LogCalendar, slot: float) -> LoggedDays:
    arrivals = calendar.arrivals
    _require_times_of_day(arrivals)
    slot = arrivals.whole_ticks(slot)
    edges = slot_edges(slot, [hours.edges - arrivals.origin for hours in calendar.open_time.hours])
    if len(arrivals.days) * len(edges) > _MOST_CELLS:
        raise InputError(
            f"the log spans {len(arrivals.days):,} days: plan from a shorter, recent part"
        )
    return LoggedDays(FittedModel(calendar, min(slot, HALF_HOUR)), slot, edges)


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
