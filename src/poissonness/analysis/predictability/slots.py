"""Counts by day and slot: made from time stamps, made wider, or narrowed to some days and hours."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from poissonness.analysis.cycles import Cycles
from poissonness.arrays import Floats, Ints
from poissonness.reading.log import SlotCounts
from poissonness.units import DAY, HOUR, MINUTE

HALF_HOUR = 30 * MINUTE  # the slot by which most centres are staffed
_MOST_CELLS = 2_000_000  # over a century of half hours


def count_by_slot(cycles: Cycles) -> SlotCounts | None:
    """The half-hour counts of every day from the log's first to its last. None without a clock.

    With hours that pass midnight, a row is the day on which they open, and its slots run on.
    Days are counted from the log's own `first_day`, as its times are.
    """
    log = cycles.log
    if not log.has_clock:
        return None
    width = min(max(HALF_HOUR, log.resolution or 0), DAY)
    first, last = log.window or cycles.times[[0, -1]]
    if DAY % width or (last - first) / width > _MOST_CELLS:
        width = DAY
    opens = cycles.origin if cycles.hours is not None else 0.0
    edges = np.arange(opens // width * width, opens + DAY + width, width)
    edges = edges[: np.searchsorted(edges, opens + DAY) + 1]
    first_row = int((first - opens) // DAY)
    last_row = int((np.nextafter(last, -np.inf) if log.window else last) - opens) // int(DAY)
    days = np.arange(first_row, last_row + 1)
    bounds = DAY * days[:, None] + np.clip(edges, opens, opens + DAY)
    counts = np.diff(np.searchsorted(cycles.times, bounds), axis=1).astype(float)
    begins, ends = bounds[:, :-1], bounds[:, 1:]
    if cycles.hours is not None or cycles.weekdays:
        touched = cycles.includes(begins.ravel()) | cycles.includes(ends.ravel() - 1)
        counts[~touched.reshape(counts.shape) & (counts == 0)] = np.nan
    if log.window:
        counts[(begins < first) | (ends > last)] = np.nan
    for change in log.clock_changes:  # an hour is missing there, or counted twice
        counts[(ends > change - 2 * HOUR) & (begins < change + 2 * HOUR) & (width < DAY)] = np.nan
    return SlotCounts(
        counts,
        edges[:-1],
        width,
        days,
        None if log.weekdays_only else log.first_day,
        None if log.first_day is None else cycles.weekday(DAY * days.astype(float)),
        log.columns,
    )


def weekdays_of(slots: SlotCounts) -> Ints:
    """Of the rows. All are alike where the file does not show them."""
    return np.zeros(len(slots.days), np.int64) if slots.weekdays is None else slots.weekdays


def widened(slots: SlotCounts, width: float) -> SlotCounts:
    """Slots joined into ones of `width`, if it is a multiple of theirs."""
    if width <= slots.width or width % slots.width:
        return slots
    joined = slots.starts // width * width * (width < DAY)  # a night's slots run past 24:00
    starts, firsts = np.unique(joined, return_index=True)
    missing = np.isnan(slots.counts)
    counts = np.add.reduceat(np.nan_to_num(slots.counts), firsts, axis=1)
    # A sum with a part missing would pass for a quiet slot, unless like days all lack that part.
    weekdays = weekdays_of(slots)
    lacking = missing.copy()
    for rows in (weekdays == weekday for weekday in np.unique(weekdays)):
        lacking[rows] &= ~missing[rows].all(axis=0)
    unknown = np.logical_or.reduceat(lacking, firsts, axis=1)
    counts[unknown | np.logical_and.reduceat(missing, firsts, axis=1)] = np.nan
    return replace(slots, counts=counts, starts=starts, width=width)


def only_days(slots: SlotCounts, rows: NDArray[np.bool_] | Ints) -> SlotCounts:
    """These rows. Their numbers still count from the `first_day` of all."""
    weekdays = None if slots.weekdays is None else slots.weekdays[rows]
    return replace(slots, counts=slots.counts[rows], days=slots.days[rows], weekdays=weekdays)


def only_hours(slots: SlotCounts, hours: Floats) -> SlotCounts:
    """The slots that lie wholly in the ranges. A night belongs to the day on which it opens."""
    opens = hours[0, 0]
    starts = np.where(slots.starts < opens, slots.starts + DAY, slots.starts)
    inside = (starts[:, None] >= hours[:, 0]) & (starts[:, None] + slots.width <= hours[:, 1])
    kept = np.flatnonzero(inside.any(axis=1))
    kept = kept[np.argsort(starts[kept])]
    counts, next_day = slots.counts[:, kept], starts[kept] > slots.starts[kept]
    if not next_day.any():
        return replace(slots, counts=counts, starts=starts[kept])
    # The first morning's slots open a row of their own, on the day before.
    days = np.union1d(slots.days - 1, slots.days)
    nights = np.full((len(days), len(kept)), np.nan)
    for column, moved in enumerate(next_day):
        nights[np.searchsorted(days, slots.days - moved), column] = counts[:, column]
    weekdays = None
    if slots.weekdays is not None:
        weekdays = np.zeros(len(days), np.int64)
        weekdays[np.searchsorted(days, slots.days - 1)] = (slots.weekdays - 1) % 7
        weekdays[np.searchsorted(days, slots.days)] = slots.weekdays
    first_day = None if slots.first_day is None else slots.first_day - 1
    return SlotCounts(
        nights, starts[kept], slots.width, days + 1, first_day, weekdays, slots.columns
    )
