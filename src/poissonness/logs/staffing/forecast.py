"""Days that have not happened: a forecast's rates, with the log's variability around them."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from poissonness.common.arrays import Floats, Ints, Mask, ratio
from poissonness.common.errors import InputError
from poissonness.common.options import option
from poissonness.logs.model.simulation import draw_around
from poissonness.logs.model.stated_rates import StatedRates, with_closing_times
from poissonness.logs.reading.shapes.forecast import DatedRates, Forecast
from poissonness.logs.reading.shapes.rate_table import RateTable
from poissonness.logs.staffing.days import (
    MOST_CALLS,
    MOST_FOLDS,
    WEEKS_AHEAD,
    Days,
    Demand,
    Fold,
    LoggedDays,
    slot_edges,
)
from poissonness.logs.units import A_MONDAY, DAY, MINUTE

# So many calls or days fix a level to about half a point. At least four weeks are drawn.
_CALLS_TO_DRAW, _DAYS_TO_DRAW, _FEWEST_DAYS = 1_000_000, 700, 28
_MOST_DATES = 366  # each gets a plan of its own
_MINUTES = np.arange(0, DAY + 1, MINUTE)
# Of the peak rate. Outside the log's hours, so little is the trickle that `--rates` gives strays.
_TRICKLE = 0.01


@dataclass(frozen=True)
class Expected:
    """The calls that a plan is made for."""

    by_minute: Floats  # mean counts, by kind of day and minute from the day's origin
    weekdays: Ints  # of the kinds
    volume: float  # the factor that they include
    from_table: bool  # else they are the log's own
    first_day: np.datetime64 | None = None  # if the kinds are dates
    left_out: float = 0.0  # the share of a table's calls that lie in time which is not planned
    unseen: float = 0.0  # the share of the calls that lie outside the log's opening hours
    unforecast: float = 0.0  # on its days, the share of the log's calls at times when it has none


@dataclass(frozen=True)
class SimulatedDays(Days):
    """The cycle of kinds, many times over."""

    logged: LoggedDays
    expected: Expected
    seed: int

    @cached_property
    def numbers(self) -> Ints:
        cycle, open_kinds = len(self.is_open), np.flatnonzero(self.is_open.any(axis=1))
        enough = min(
            _CALLS_TO_DRAW / self.expected.by_minute.sum(), _DAYS_TO_DRAW / len(open_kinds)
        )
        cycles = int(np.ceil(max(enough, _FEWEST_DAYS / len(open_kinds))))
        return np.add.outer(cycle * np.arange(cycles), open_kinds).ravel()

    @property
    def kinds(self) -> Ints:
        return self.numbers % len(self.is_open)

    @cached_property
    def is_open(self) -> Mask:
        return self.usual_counts(self.edges) > 0

    @cached_property
    def stamps(self) -> Floats:
        if (calls := self.usual_parts[self.kinds].sum()) > MOST_CALLS:
            raise InputError(
                f"that takes {calls:,.0f} simulated calls, and the limit is {MOST_CALLS:,}: plan "
                "for fewer days, or for a part of the calls"
            )
        rng, edges = np.random.default_rng([self.seed, 1]), self.origin + self.parts
        means = self.usual_parts[self.kinds]
        times = draw_around(self.model.process, self.numbers, edges, means, rng, evenly=True)
        if not len(times):
            raise InputError("so few calls are expected that none came in the simulation")
        return times - self.origin

    @property
    def tick(self) -> float:
        return 0.0

    @cached_property
    def counts(self) -> Floats:
        bounds = np.add.outer(self.numbers * DAY, self.edges)
        return np.asarray(np.diff(np.searchsorted(self.stamps, bounds)), float)

    @cached_property
    def demand(self) -> Demand:
        rates = self.slot_means(self.usual_counts(self.edges) / self.widths)
        alike: dict[object, list[int]] = {}
        for kind in np.unique(self.kinds).tolist():
            is_date = self.expected.first_day is not None
            key = kind if is_date else rates[kind].astype(np.float32).tobytes()
            alike.setdefault(key, []).append(kind)
        for group in alike.values():  # floating point may have set them a last digit apart
            rates[group] = rates[group[0]]
        return Demand([tuple(group) for group in alike.values()], rates, self._excess(rates))

    @cached_property
    def folds(self) -> list[Fold]:
        """The rates are given, so nothing is learned from these days."""
        fold_of = np.arange(len(self.numbers)) * MOST_FOLDS // len(self.numbers)
        return [Fold(fold_of == n, self.demand) for n in range(MOST_FOLDS) if self.logged.folds]

    @property
    def days_ahead(self) -> int:
        if not self.expected.from_table:
            return self.logged.days_ahead
        return len(np.unique(self.kinds)) * (WEEKS_AHEAD if self.expected.first_day is None else 1)

    @property
    def log(self) -> LoggedDays:
        return self.logged

    def usual_counts(self, edges: Floats) -> Floats:
        before = np.cumsum(np.pad(self.expected.by_minute, ((0, 0), (1, 0))), axis=1)
        return np.asarray(np.diff([np.interp(edges, _MINUTES, own) for own in before]))


def days_to_come(
    log: LoggedDays, slot: float, forecast: Forecast | None, volume: float, seed: int
) -> SimulatedDays:
    usual = log.usual_counts(_MINUTES)
    if forecast is None:
        expected, slot = Expected(volume * usual, np.arange(7), volume, from_table=False), log.slot
    else:
        expected = _within_the_plan(_from_table(log, forecast, volume, usual), log, usual)
    changes = np.diff(expected.by_minute > 0, prepend=False).any(axis=0)
    edges = slot_edges(slot, [_MINUTES[:-1][changes]])
    return SimulatedDays(log.model, slot, edges, log, expected, seed)


def _from_table(log: LoggedDays, forecast: Forecast, volume: float, usual: Floats) -> Expected:
    def by_minute(before: Callable[[Floats], Floats], days: Ints, origin: float) -> Floats:
        counts = np.diff(before(np.add.outer(days * DAY, origin + _MINUTES)))
        return volume * np.where(counts > 1e-9, counts, 0)

    if isinstance(forecast, RateTable):
        stated = StatedRates(_with_closing_times(forecast, log))
        means = by_minute(stated.before, np.arange(7), log.origin)
        if not forecast.by_weekday:  # it then speaks of the days on which the place opens
            means[log.calendar.closed_weekdays] = 0
        return Expected(means, np.arange(7), volume, from_table=True)
    if forecast.days > _MOST_DATES:
        raise InputError(
            f"{option('forecast')}: it spans {forecast.days:,} days, and the limit is {_MOST_DATES}"
        )
    are_totals = forecast.are_totals
    # Where days begin in the evening, the first hours belong to the day before.
    days = np.arange(-1 if log.origin and not are_totals else 0, forecast.days)
    weekdays = ((forecast.first_day - A_MONDAY).astype(np.int64) + days) % 7
    means = by_minute(forecast.before, days, 0 if are_totals else log.origin)
    if are_totals:
        means = _spread_as_usual(means.sum(axis=1), _for_weekdays(log, usual)[weekdays], forecast)
    return Expected(means, weekdays, volume, True, forecast.first_day + days[0])


def _with_closing_times(table: RateTable, log: LoggedDays) -> RateTable:
    arrivals = log.arrivals
    times = log.origin + log.stamps
    weekdays = arrivals.weekdays_of((times // DAY).astype(np.int64))
    return with_closing_times(table, weekdays, times % DAY, len(arrivals.days))[0]


def _for_weekdays(log: LoggedDays, usual: Floats) -> Floats:
    """With a row too for a weekday that the log does not show, if its other days are alike."""
    has_weekdays = log.arrivals.log.first_day is not None
    return usual[log.model.stand_ins if has_weekdays else np.zeros(7, np.int64)]


def _spread_as_usual(totals: Floats, usual: Floats, forecast: DatedRates) -> Floats:
    if len(unseen := np.flatnonzero((totals > 0) & ~usual.any(axis=1))):
        raise InputError(
            f"{option('forecast')} has only a total for {forecast.first_day + unseen[0]}, and the "
            "log does not show how such a weekday goes: give that day's calls by slot"
        )
    return np.asarray(usual * ratio(totals, usual.sum(axis=1))[:, None])


def _within_the_plan(expected: Expected, log: LoggedDays, usual: Floats) -> Expected:
    """Without the time that the user did not choose, and without a trickle while it is closed."""
    means, moments = expected.by_minute, log.origin + _MINUTES[:-1]
    chosen = np.array([hours.holds(moments) for hours in log.arrivals.weekly_hours])
    logged = _for_weekdays(log, usual)[expected.weekdays]
    seen = logged > 0
    kept = means * (chosen[expected.weekdays] & (seen | (means > _TRICKLE * means.max())))
    if not kept.any():
        raise InputError(f"{option('forecast')} expects no calls in the chosen hours and weekdays")
    left_out, unseen = 1 - kept.sum() / means.sum(), kept[~seen].sum() / kept.sum()
    logged = logged * kept.any(axis=1, keepdims=True)
    unforecast = ratio(logged[kept == 0].sum(), logged.sum())
    return replace(
        expected,
        by_minute=kept,
        left_out=float(left_out),
        unseen=float(unseen),
        unforecast=float(unforecast),
    )
