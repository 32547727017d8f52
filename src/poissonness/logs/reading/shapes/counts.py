"""From a table to counts: a column of them, a frequency table, or a report by slots."""

import re
from dataclasses import dataclass, replace

import numpy as np
import pyarrow.compute as pc

from poissonness.common.arrays import Floats
from poissonness.common.errors import InputError
from poissonness.common.options import command, option
from poissonness.common.text import counted
from poissonness.logs.reading.log import SlotCounts
from poissonness.logs.reading.shapes.frequencies import (
    is_frequency,
    value_and_frequency,
    with_class_closed,
)
from poissonness.logs.reading.shapes.slots import (
    are_slots,
    likeliest_counts,
    names_counts,
    slot_counts,
)
from poissonness.logs.reading.shapes.wide import as_long
from poissonness.logs.reading.tables.cells import clock_seconds
from poissonness.logs.reading.tables.choosing import (
    only_one,
    refuse_steps,
    refuse_times,
    sole_column,
)
from poissonness.logs.reading.tables.columns import codes
from poissonness.logs.reading.tables.groups import MOST_GROUPS, rows_by_group
from poissonness.logs.reading.tables.names import Meaning, is_hour, is_period, says, words
from poissonness.logs.reading.tables.numbers import read_numbers, read_whole_numbers, sample_numbers
from poissonness.logs.reading.tables.roles import Role, Roles
from poissonness.logs.reading.tables.table import ColumnName, Table, without_bad_rows
from poissonness.logs.reading.times.days import UnclearDays
from poissonness.logs.reading.times.time_columns import with_day, with_parts_joined
from poissonness.logs.reading.times.timeline import read_timeline
from poissonness.logs.units import DAY_US, show_clock

_MOST_COUNTS = 20_000_000  # this bounds the memory and the time
LARGEST_MEAN = 1e12  # as for a count
_MOSTLY = 0.9  # of the cells; the few others are then faults, to be reported
_MANY_COPIES = 0.2  # of the rows: by chance alone, few share their date and their count


@dataclass(frozen=True)
class CountOptions:
    column: ColumnName | None = None
    frequency: ColumnName | None = None
    by: ColumnName | None = None
    date_order: str | None = None
    mean_stated: bool = False  # then no slot gets a mean of its own, and zeros can be tested
    means: ColumnName | None = None  # a mean for each count


@dataclass(frozen=True)
class CountData:
    values: Floats
    column: str
    groups: dict[str, Floats]  # the same values by slot, or by the names in the column `by`
    frequency: str | None = None
    by: str | None = None
    slots: SlotCounts | None = None  # the same values again, if they are of several slots a day
    mean_column: str | None = None
    means: dict[str, Floats] | None = None  # of the values, by group or under "all"


def read_counts(table: Table, given: CountOptions) -> CountData:
    return without_bad_rows(table, lambda rows: _read(rows, given))


def _read(table: Table, given: CountOptions) -> CountData:
    roles, times = Roles(table), None
    wanted = f"{option('mean')} takes a positive number or a column"
    means = table.find(given.means, wanted) if given.means else None
    named = given.column or given.frequency or given.by or given.means
    if not named and (long := as_long(table, roles)):
        table, times = long.table, long.day_and_slot
        by, column, frequency = None, len(table.names) - 1, None
    else:
        by = table.find(given.by, option("by")) if given.by else None
        column, frequency = _columns(table, roles, given, by, means)
    refuse_times(table, column, "counts")
    every_row = table
    if means is not None:
        table = table.filled(means, caveat=True)
    if frequency is None:
        table = table.filled(column)
    else:  # one row may stand for much of the sample
        table = table.filled(column, caveat=True).filled(frequency, caveat=True)
    often = np.ones(len(table)) if frequency is None else read_whole_numbers(table, frequency)
    if often.sum() > _MOST_COUNTS:
        raise InputError(f"the table stands for more than the limit of {_MOST_COUNTS:,} counts")
    if frequency is not None:
        table = with_class_closed(table, column, often)
    counts, repeats = read_whole_numbers(table, column), often.astype(np.int64)
    values = counts.repeat(repeats)
    if len(values) < 2:
        raise InputError(f"too few counts: the tests need at least 2, and there is {len(values)}")
    if not values.any() and not given.mean_stated:
        raise InputError(f"every count in {table.label(column)} is 0: nothing to test")
    if frequency is None:
        name = table.names[column]  # "calls" is meant as counts, but "n" may number the rows
        meant = says(name, Meaning.ARRIVALS) and words(name) not in [("n",), ("num",)]
        refuse_steps(table, column, values, "counts", named=bool(given.column) or meant)
        if says(name, Meaning.DURATION) and not (
            given.column or meant or says(name, Meaning.COUNT)
        ):
            note = f"{table.label(column)} is named as durations. For those, run {command('fit')}."
            table.notes.add(note, caveat=True)
    if by is None and frequency is None and means is None and values.any():
        mark = len(table.notes.sentences)
        if slots := _slots(every_row, column, times, given.date_order):
            found = _by_slot(slots, table.names[column])
            return replace(found, groups={}, slots=None) if given.mean_stated else found
        table.notes.take_back(mark)  # the times were not used
        if not given.mean_stated and (by := _undated_slots(table, column)) is not None:
            table.notes.add(f"Gave each {table.label(by)} its own mean.", caveat=True)
    if frequency is None:
        _note_copies(table, column)
    rows = {} if by is None else rows_by_group(table, by)

    def grouped(each_row: Floats) -> dict[str, Floats]:
        return {name: each_row[own].repeat(repeats[own]) for name, own in rows.items()}

    names = [None if at is None else table.names[at] for at in (frequency, by, means)]
    found = CountData(values, table.names[column], grouped(counts), names[0], names[1])
    if means is None:
        return found
    forecasts = _read_means(table, means)
    by_group = grouped(forecasts) or {"all": forecasts.repeat(repeats)}
    return replace(found, mean_column=names[2], means=by_group)


def _read_means(table: Table, index: int) -> Floats:
    refuse_times(table, index, "means")
    means = read_numbers(table, index)
    if (wrong := (means < 0) | (means > LARGEST_MEAN)).any():
        table.refuse(index, wrong, "is not a mean from 0 to 1e12")
    return means


def _by_slot(slots: SlotCounts, column: str) -> CountData:
    groups = {
        show_clock(start): own[np.isfinite(own)]
        for start, own in zip(slots.starts[:MOST_GROUPS], slots.counts.T, strict=False)
    }
    return CountData(slots.counts[np.isfinite(slots.counts)], column, groups, slots=slots)


def _columns(
    table: Table, roles: Roles, given: CountOptions, by: int | None, means: int | None
) -> tuple[int, int | None]:
    """The counts, and how often each occurred."""
    frequency = table.find(given.frequency, option("frequency")) if given.frequency else None
    if given.column:
        column = table.find(given.column, option("column"))
        if column in (frequency, means):
            other = option("frequency" if column == frequency else "mean")
            raise InputError(f"{option('column')} and {other} name the same column")
        return column, frequency
    taken = {frequency, by, means} - {None}
    if len(table.names) == 1 and frequency is None and means is None:
        return sole_column(table, "counts"), None
    numeric = [
        index
        for index in roles.having(Role.COUNT, Role.RUNNING, Role.MEASUREMENT)
        if index not in taken and not is_period(table.names[index])
    ]
    if len(table.names) == 2 and not taken:
        numeric += [at for at in (0, 1) if at not in numeric and is_frequency(table.names[1 - at])]
    may_be_tally = frequency is None and means is None and len(numeric) == 2
    if may_be_tally and (pair := value_and_frequency(table, numeric)):
        value, often = (table.label(index) for index in pair)
        table.notes.add(
            f"Read as a frequency table: {often} says how often each {value} occurred. "
            f"{option('column')} and {option('frequency')} override."
        )
        return pair
    if frequency is None:  # a running number is never data, though sorted counts can look like one
        data = [index for index in numeric if roles[index] != Role.RUNNING]
        numeric = data or [index for index in numeric if _are_sorted_counts(table, index)]
    numeric = [index for index in numeric if roles[index] != Role.MEASUREMENT] or numeric
    # A file's only numbers are meant, whatever they are called.
    whole = [at for at in roles.having(Role.COUNT, Role.DURATION) if at not in taken]
    numeric = numeric or [at for at in whole if table.kind(at) == "number"]
    numeric = numeric or table.saying(roles.having(Role.EMPTY), Meaning.COUNT, Meaning.ARRIVALS)
    likely = likeliest_counts(table, numeric)
    named = any(names_counts(table.names[index]) for index in likely)
    if not named and len(table.names) > 2 and _has_a_row_per_arrival(table, roles):
        raise InputError(
            f"found no counts among {table.listing()}. The file seems to have a row for each "
            f"arrival: run {command('arrivals')}, or name the counts with {option('column')}"
        )
    return only_one(table, likely if named else numeric, "counts", "column"), frequency


def _are_sorted_counts(table: Table, index: int) -> bool:
    steps = np.abs(np.diff(sample_numbers(table, index)[: table.first_sampled]))
    return names_counts(table.names[index]) and bool((steps != 1).any())


def _has_a_row_per_arrival(table: Table, roles: Roles) -> bool:
    """Whether the times have odd minutes or seconds, where a report has round ones."""
    timed = roles.having(Role.STAMP, Role.CLOCK)
    clocks = [
        re.search(r"\d:(\d\d)(?::(\d\d))?", cell) for at in timed[:1] for cell in table.sample(at)
    ]
    return any(int(clock[1]) % 5 or int(clock[2] or 0) for clock in clocks if clock)


def _slots(
    table: Table, column: int, times: list[int] | None, order: str | None
) -> SlotCounts | None:
    """The counts by day and slot, if they are of several of each."""
    table = with_parts_joined(table)
    roles = Roles(table)
    if times is None:
        hours = [at for at, name in enumerate(table.names) if is_hour(name) and at != column]
        found = roles.having(Role.STAMP, Role.SLOT, Role.CLOCK) or hours
        if not found or not _slots_repeat(table, found[0]):
            return None
        times = found[:1] if roles[found[0]] == Role.STAMP else with_day(table, roles, found[0])
    try:
        timeline = read_timeline(table, times, order, has_clock=roles[times[-1]] != Role.STAMP)
    except UnclearDays:  # each row stays one count, whatever its day
        return None
    if not are_slots(timeline) or np.ptp(timeline.local // DAY_US) == 0:
        return None
    slots = slot_counts(timeline, column)
    return slots if min(slots.counts.shape) > 1 else None


def _note_copies(table: Table, column: int) -> None:
    """Dated rows that say all that another says, as when exports overlap."""
    roles = Roles(table)
    if not (dates := roles.having(Role.DATE, Role.STAMP)):
        return
    labels = roles.having(Role.CLOCK, Role.CATEGORY, Role.COUNT, Role.IDENTIFIER)
    rows = pc.binary_join_element_wise(*map(table.text, {*dates, *labels, column}), "\t")
    copies = len(table) - len(pc.unique(rows))
    if copies >= _MANY_COPIES * len(table):
        note = f"{counted(copies, 'row')} repeat the date and count of another"
        table.notes.add(f"{note}, and all were tested.", caveat=True)


def _undated_slots(table: Table, column: int) -> int | None:
    """A column such as "period" or "time", whose values come round again each day."""
    for index in Roles(table).having(Role.SLOT, Role.CLOCK):
        if index != column and _slots_repeat(table, index):
            return index
    for index, name in enumerate(table.names):
        if index != column and len(words(name)) < 3 and says(name, Meaning.SLOT):
            slots = codes(table.text(index))
            if 0 < slots.max() < len(table) / 3 and np.mean(np.diff(slots) != 0) > 0.5:
                return index
    return None


def _slots_repeat(table: Table, index: int) -> bool:
    """Whether there are several times of day, each on several rows. No date need be read for it."""
    cells = table.text(index)
    if table.kind(index) == "stamp":
        cells = pc.replace_substring_regex(cells, r"^.*?(\d\d?:\d\d)", r"\1")
    elif table.kind(index) != "clock":  # a column named "hour" may hold 1 to 500, or "morning"
        readable = [clock_seconds(cell) is not None for cell in table.sample(index)]
        if np.mean(readable or [False]) < _MOSTLY:
            return False
    filled = cells.filter(pc.not_equal(cells, ""))
    return 1 < len(pc.unique(filled)) <= len(filled) / 1.5
