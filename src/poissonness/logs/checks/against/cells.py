"""A log's counts beside those that a stated table expects, for each day and each of its slots."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from poissonness.common.arrays import Floats, Ints, Mask
from poissonness.common.errors import InputError
from poissonness.common.options import option
from poissonness.logs.model.calendar import LogCalendar
from poissonness.logs.model.closures import NEVER_EMPTY
from poissonness.logs.model.month_pattern import Dates
from poissonness.logs.model.selection import Arrivals
from poissonness.logs.model.spans import Spans
from poissonness.logs.model.stated_rates import StatedDates, StatedRates, with_closing_times
from poissonness.logs.reading.log import ArrivalTimes
from poissonness.logs.reading.shapes.forecast import DatedRates, Forecast
from poissonness.logs.reading.shapes.rate_table import RateTable
from poissonness.logs.units import A_MONDAY, DAY, HALF_HOUR, HOUR, MINUTE

UNITS = {"seconds": 1.0, "minutes": MINUTE, "hours": HOUR, "days": DAY}
# Units differ by a factor of 24 or more, so at most one brings the total this near.
_PLAUSIBLE_FACTOR = 2.0
_MOST_WHEN_CLOSED = 0.05  # of the arrivals; more show that 0 is not a midnight
_MANY_MORNINGS = 1 / 4  # of the days; real outages are rarer
_ROUNDING_ERROR = 1e-6  # of a count that is the difference of two large sums


@dataclass(frozen=True)
class Cells:
    counts: Floats  # 0 where left out
    expected: Floats  # likewise
    is_whole: Mask  # whether all of the slot is compared
    starts: Floats  # of the slots, in seconds from midnight
    ends: Floats
    parts: Ints  # for each day, which part of the table is its own
    table: Forecast  # with any closing times that were added
    closing_times: list[float]
    not_covered: int  # arrivals at times for which the table states no rate
    closed_weekdays: list[int]  # that the table has rates for; they are left out
    dates: Dates | None = None  # of the rows, if the log has any
    while_closed: float = 0.0  # what the table expects in the closures that were left out

    def weekdays_of(self, part: int) -> tuple[int, ...]:
        if isinstance(self.table, DatedRates):
            return tuple(range(7))
        return self.table.parts[part].weekdays if part >= 0 else ()


def count_cells(
    calendar: LogCalendar, table: Forecast, times: Floats | None
) -> tuple[Cells, Floats | None]:
    """Given the un-rounded `times`, slots run between the table's starts and the full hours.

    Each arrival's rescaled time is then returned too: the count that the cells expect up to it.
    """
    arrivals, open_time = calendar.arrivals, calendar.open_time
    from_monday = DAY * float(arrivals.weekdays_of(np.zeros(1, np.int64))[0])
    moments = (arrivals.times + arrivals.tick / 2 if times is None else times) + from_monday
    rates, closing = _laid_over(arrivals, table, moments)
    by_day = isinstance(table, DatedRates) and table.are_totals
    if by_day:  # the table does not say how a day goes
        times = None

    def stated_before(times: Floats) -> Floats:
        return rates.before(times + from_monday)

    if times is None:
        width = DAY if by_day else MINUTE if arrivals.from_counts else HALF_HOUR
        clocks = open_time.slot_edges(open_time.slot_width(width))
        days, before = arrivals.days, arrivals.before
    else:
        chosen = arrivals.hours.edges % DAY
        clocks = np.unique(np.concatenate([rates.starts, np.arange(0, DAY + 1, HOUR), chosen]))
        days = np.arange(arrivals.days[0], arrivals.days[-1] + 1 + bool(arrivals.origin))
        before = replace(arrivals, times=times).before
    bounds = np.add.outer(DAY * days, clocks)
    # A table by weekday is taken to mean the days on which the place opens. Dates mean themselves.
    closed = [] if isinstance(table, DatedRates) else calendar.closed_weekdays
    compared = _compared_time(calendar, closed, stated_before, times)
    edges = np.append(bounds[:, :-1], bounds[-1, -1])
    stated = Spans.where(rates.covers(edges[:-1] + from_monday, edges[1:] + from_monday), edges)
    not_covered = (compared - stated).amount_before(np.array(np.inf), before)
    compared &= stated
    is_whole = np.isclose(np.diff(compared.time_before(bounds)), np.diff(clocks))
    if by_day:  # so it has no figure for a part of one
        compared &= Spans.where(is_whole.ravel(), edges)
        if not_covered < arrivals.n and not len(compared):
            raise InputError("the table has one figure a day, and no day of the log is whole")
    counts = np.diff(compared.amount_before(bounds, before))
    expected = np.diff(compared.amount_before(bounds, stated_before))
    expected[expected < _ROUNDING_ERROR] = 0
    if not counts.any():
        raise InputError("the rate table states no rate for the days and hours of the arrivals")
    parts = rates.parts[(days + round(from_monday / DAY)) % 7]
    shut = [day for day in closed if rates.parts[day] >= 0]
    cells = Cells(
        counts,
        expected,
        is_whole,
        clocks[:-1],
        clocks[1:],
        parts,
        rates.table,
        closing,
        int(not_covered),
        shut,
        None if arrivals.log.first_date is None else arrivals.log.first_date + days,
        float((open_time.closures - compared).amount_before(np.array(np.inf), stated_before)),
    )
    if times is None:
        return cells, None
    possible = Spans.where(expected.ravel() > 0, edges)
    kept = times[(compared & possible).holds_sorted(times)]
    return cells, compared.amount_before(kept, stated_before)


def _laid_over(
    arrivals: Arrivals, table: Forecast, moments: Floats
) -> tuple[StatedRates | StatedDates, list[float]]:
    """With any closing times that were added. The `moments` count from a Monday's midnight."""
    if isinstance(table, DatedRates):
        if (first_date := arrivals.log.first_date) is None:
            raise InputError("the rate table has dates, but the arrivals have none")
        offsets = table.utc_offsets, arrivals.log.utc_offsets
        if all(offsets) and offsets[0].isdisjoint(offsets[1]):
            raise InputError(
                "the rate table and the log have different UTC offsets: put both on one clock, as "
                f"with {option('timezone', 'Europe/Paris')}"
            )
        return StatedDates(table, np.busday_offset(first_date, 0, "backward", "Mon")), []
    if table.by_weekday and arrivals.log.first_day is None:
        raise InputError("the rate table has days of the week, but the arrivals have no dates")
    weekdays = (moments // DAY % 7).astype(np.int64)
    table, closing = with_closing_times(table, weekdays, moments % DAY, len(arrivals.days))
    return StatedRates(table), closing


def _compared_time(
    calendar: LogCalendar,
    closed_weekdays: list[int],
    stated_before: Callable[[Floats], Floats],
    times: Floats | None,
) -> Spans:
    """All the time that was observed on open weekdays. The table has its own opening hours."""
    arrivals, open_time = calendar.arrivals, calendar.open_time
    weekly = [
        Spans() if weekday in closed_weekdays else hours
        for weekday, hours in enumerate(arrivals.weekly_hours)
    ]
    observed = open_time.observed
    if _closures_follow_the_old_rate(calendar, stated_before):
        observed |= open_time.closures
    if times is not None and not arrivals.log.window:
        # The log began about one mean gap before its first arrival, and ended likewise.
        ends = times[[0, -1]]
        gaps = 1 / np.maximum(stated_before(ends + 1) - stated_before(ends), 1 / DAY)
        observed &= Spans.of(ends + gaps * [-1, 1])
    return arrivals.on_each_day(weekly) & observed


def _closures_follow_the_old_rate(
    calendar: LogCalendar, stated_before: Callable[[Floats], Floats]
) -> bool:
    """A generator that draws each gap at the rate of its start can sleep through many a morning.

    Those silences are the very fault that the comparison looks for, so they must stay in it.
    """
    closures, pauses = calendar.open_time.closures, calendar.silences.pauses
    lasts, nexts = pauses.T
    rates = stated_before(lasts + 1) - stated_before(lasts)
    explained = (rates > 0) & (rates * (nexts - lasts) < NEVER_EMPTY)
    lost = closures.time_between(lasts, nexts)[explained]
    return bool(np.count_nonzero(lost) > _MANY_MORNINGS * len(calendar.arrivals.days))


def on_the_clock(log: ArrivalTimes, table: RateTable) -> tuple[ArrivalTimes, str]:
    """A simulator's plain numbers as seconds from a Monday's midnight, and the name of their unit.

    The unit is the one in which the table expects about as many arrivals as there are.
    """
    for name, unit in UNITS.items():
        times = log.times * unit
        weekdays = (times // DAY % 7).astype(np.int64)
        days = int(np.ptp(times) // DAY) + 1
        rates = StatedRates(with_closing_times(table, weekdays, times % DAY, days)[0])
        begins = np.linspace(times[0], times[-1], 1001)
        total = np.nansum(rates.expected(begins[:-1], begins[1:]))
        at_arrivals = rates.expected(times, times + 1)
        compared = np.count_nonzero(~np.isnan(at_arrivals))  # those on the table's weekdays
        plausible = compared / _PLAUSIBLE_FACTOR < total < compared * _PLAUSIBLE_FACTOR
        if plausible and np.count_nonzero(at_arrivals == 0) <= _MOST_WHEN_CLOSED * compared:
            clocked = replace(
                log,
                times=times,
                resolution=log.resolution and log.resolution * unit,
                has_clock=True,
                first_day=A_MONDAY,
                window=log.window and (log.window[0] * unit, log.window[1] * unit),
            )
            return clocked, name
    raise InputError(
        "the times are plain numbers, and as seconds, minutes, hours or days from a midnight they "
        "are far from what the rate table expects: write them as dates and times"
    )
