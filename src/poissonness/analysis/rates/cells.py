"""A log's counts beside those that a stated table expects, for each day and each of its slots."""

from dataclasses import dataclass, replace

import numpy as np

from poissonness.analysis.cycles import Cycles
from poissonness.analysis.predictability.open_time import NEVER_EMPTY
from poissonness.analysis.rates.stated import StatedRates, with_closing_times
from poissonness.arrays import Floats, Ints
from poissonness.errors import InputError
from poissonness.reading.log import ArrivalTimes, SlotCounts
from poissonness.reading.shapes.rate_table import RateTable
from poissonness.units import DAY, HOUR, MINUTE

UNITS = {"seconds": 1.0, "minutes": MINUTE, "hours": HOUR, "days": DAY}
# Units differ by a factor of 24 or more, so at most one brings the total this near.
_PLAUSIBLE_FACTOR = 2.0
_MOST_WHEN_CLOSED = 0.05  # of the arrivals; more show that 0 is not a midnight


@dataclass(frozen=True)
class Cells:
    counts: Floats  # 0 where left out
    expected: Floats  # likewise
    starts: Floats  # of the slots, in seconds from midnight
    ends: Floats
    days: Ints
    parts: Ints  # for each day, which part of the table is its own
    table: RateTable  # with any closing times that were added
    closing_times: list[float]
    not_covered: int  # arrivals at times for which the table states no rate
    empty_days: Ints  # left out as closed


def cells_of_slots(slots: SlotCounts, table: RateTable) -> Cells:
    weekdays = _weekdays(table, slots.weekdays, slots.days)
    rows, columns = np.nonzero(slots.counts > 0)
    later, clocks = np.divmod(slots.starts[columns] + slots.width / 2, DAY)
    on = (weekdays[rows] + later.astype(np.int64)) % 7
    table, closing = with_closing_times(table, on, clocks, len(slots.days))
    begins = DAY * weekdays[:, None] + slots.starts
    expected = StatedRates(table).expected(begins, begins + slots.width)
    ends = slots.starts + slots.width
    return _cells(slots.counts, expected, slots.starts, ends, slots.days, weekdays, table, closing)


def cells_of_times(cycles: Cycles, times: Floats, table: RateTable) -> tuple[Cells, Floats]:
    """Slots run between the table's starts and the full hours. `times` are un-rounded.

    Also gives each arrival's rescaled time: the count that the cells expect up to it.
    """
    log = cycles.log
    first, last = log.window or (times[0], times[-1])
    days = np.arange(int(first // DAY), int(np.nextafter(last, -np.inf) // DAY) + 1)
    known = None if log.first_day is None else cycles.weekday(DAY * days.astype(float))
    weekdays = _weekdays(table, known, days)
    on = weekdays[np.minimum((times // DAY).astype(np.int64), days[-1]) - days[0]]
    table, closing = with_closing_times(table, on, times % DAY, len(days))
    rates = StatedRates(table)
    chosen = np.zeros(0) if cycles.hours is None else (cycles.hours.ravel() + cycles.origin) % DAY
    clocks = np.unique(np.concatenate([rates.starts, np.arange(0, DAY + 1, HOUR), chosen]))
    edges = np.append((DAY * days[:, None] + clocks[:-1]).ravel(), DAY * (days[-1] + 1))
    from_monday = DAY * (weekdays[0] - days[0])
    if not log.window:  # the log began about one mean gap before its first arrival
        ends = np.array([first, last]) + from_monday
        gaps = 1 / np.fmax(rates.expected(ends, ends + 1), 1 / DAY)
        first, last = first - gaps[0], last + gaps[1]
    included = cycles.includes((edges[:-1] + edges[1:]) / 2)
    for change in log.clock_changes:
        included &= (edges[1:] <= change - 2 * HOUR) | (edges[:-1] >= change + 2 * HOUR)
    edges = np.clip(edges, first, last)
    expected = rates.expected(edges[:-1] + from_monday, edges[1:] + from_monday)
    counts = np.where(included, np.diff(np.searchsorted(times, edges)), np.nan)
    shape = len(days), len(clocks) - 1
    counts, expected = counts.reshape(shape), expected.reshape(shape)
    cells = _cells(counts, expected, clocks[:-1], clocks[1:], days, weekdays, table, closing)
    cell = np.clip(np.searchsorted(edges, times, side="right") - 1, 0, len(edges) - 2)
    kept = times[cells.expected.ravel()[cell] > 0]
    return cells, np.interp(kept, edges, np.concatenate([[0], np.cumsum(cells.expected)]))


def _weekdays(table: RateTable, weekdays: Ints | None, days: Ints) -> Ints:
    if weekdays is None and table.by_weekday:
        raise InputError("the rate table has days of the week, but the arrivals have no dates")
    return days % 7 if weekdays is None else weekdays


def _cells(
    counts: Floats,
    expected: Floats,
    starts: Floats,
    ends: Floats,
    days: Ints,
    weekdays: Ints,
    table: RateTable,
    closing_times: list[float],
) -> Cells:
    not_covered = int(np.nansum(counts[np.isnan(expected)]))
    known = ~np.isnan(counts + expected)
    counts, expected = np.where(known, counts, 0), np.where(known, expected, 0)
    if not counts.any():
        raise InputError("the rate table states no rate for the days and hours of the arrivals")
    empty = ~counts.any(axis=1) & (expected.sum(axis=1) >= NEVER_EMPTY)
    expected[empty] = 0
    parts = StatedRates(table).parts[weekdays]
    return Cells(
        counts, expected, starts, ends, days, parts, table, closing_times, not_covered, days[empty]
    )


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
                first_day=np.datetime64("1970-01-05"),  # a Monday
                window=log.window and (log.window[0] * unit, log.window[1] * unit),
            )
            return clocked, name
    raise InputError(
        "the times are plain numbers, and as seconds, minutes, hours or days from a midnight they "
        "are far from what the rate table expects: write them as dates and times"
    )
