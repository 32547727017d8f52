"""Which day each row belongs to, where the row itself has no date."""

import datetime
import re
from pathlib import PurePath

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from poissonness.common.arrays import Ints, Mask
from poissonness.common.errors import InputError
from poissonness.common.options import option
from poissonness.common.text import counted, folded, quoted
from poissonness.logs.reading.tables.calendar_names import (
    MONTHS,
    is_weekday,
    month_number,
    weekday_numbers,
    weekdays_named,
)
from poissonness.logs.reading.tables.cells import kind_of
from poissonness.logs.reading.tables.columns import codes, distinct
from poissonness.logs.reading.tables.names import Meaning, says, words
from poissonness.logs.reading.tables.roles import Role, Roles
from poissonness.logs.reading.tables.table import PART_STRIDE, Table
from poissonness.logs.reading.times.dates import read_dates
from poissonness.logs.units import DAY_US, HOUR_US

FIRST_MONDAY = 4  # 1970 began on a Thursday
_FEWEST_TO_A_DAY = 3  # rows: if days seem to change more often, the rows are in no order
_OUT_OF_PLACE = 0.2  # of a sorted log's rows, which are often written when a call ends
_A_YEAR, _A_LEAP_YEAR = 2001, 2000
_MOST_ROW_LABELS = 20  # columns that are looked at for a date that was given once


class UnclearDays(InputError):
    """Going on might lay several days over each other."""


def names_a_period(name: str) -> bool:
    """Whether a sheet's name is a date, a weekday, a month, or a numbered day or week."""
    numbered = re.fullmatch(r"((day|week|wk|tag|kw|jour|d[ií]a|q) ?_?)?\d[\d ._/-]*", folded(name))
    named = any(month_number(w) or is_weekday(w) for w in words(name)[:1])
    return bool(numbered or named or kind_of(name) == "date")


def with_dates_filled_down(table: Table) -> Table:
    """A day that is written on its first row only, or in a merged cell, holds until the next."""
    roles = Roles(table)
    for index in range(min(len(table.names), _MOST_ROW_LABELS)):
        top = table.head(200).missing(index)
        if top[0] or top.mean() < 0.5:
            continue
        is_day = roles[index] in (Role.DATE, Role.WEEKDAY) or words(table.names[index]) == ("day",)
        if not is_day or not (roles.having(Role.CLOCK, Role.SLOT) or _named_clocks(table)):
            continue
        given = ~table.missing(index)
        above = np.maximum.accumulate(np.where(given, np.arange(len(table)), 0))
        table.notes.add(f"Took each value in {table.label(index)} to hold until the next one.")
        table = table.with_replaced(index, table.columns[index].take(pa.array(above)))
    return table


def _named_clocks(table: Table) -> bool:
    return any(says(name, Meaning.TIME) and not says(name, Meaning.DATE) for name in table.names)


def days_of_parts(table: Table, order: str | None) -> tuple[Ints, Role] | None:
    """From names such as calls_2024-04-08.csv or "Monday": each row's date, or its weekday."""
    part = table.lines // PART_STRIDE
    names = [PurePath(own.name.rpartition(", ")[2]).name for own in table.parts]
    date = re.compile(r"(?<!\d)(\d{8}|\d{1,4}[-_.]\d\d?[-_.]\d{1,4})(?!\d)")
    labels = [found[0].replace("_", "-") if (found := date.search(n)) else n for n in names]
    if all(kind_of(label) == "date" or re.fullmatch(r"\d{8}", label) for label in labels):
        days = read_dates(labels, order, "the names", table.notes)
        if np.isfinite(days).all():
            table.notes.add(f"Took the dates from the names, such as {quoted(names[0])}.")
            return days.astype(np.int64)[part], Role.DATE
    weekdays = weekday_numbers([name.partition(".")[0] for name in names])
    return (np.array(weekdays)[part], Role.WEEKDAY) if weekdays else None


def holds_months(table: Table, index: int) -> bool:
    return bool(table.sample(index)) and {*map(folded, table.sample(index))} <= {*MONTHS}


def read_weekdays(table: Table, index: int) -> Ints:
    cells, rows = distinct(table.text(index))
    named = weekdays_named(cells)
    numbers = np.array([named.get(cell) for cell in cells], float)[rows]
    if np.isnan(numbers).any():
        table.refuse(index, np.isnan(numbers), "is not a weekday")
    return numbers.astype(np.int64)


def numbered_days(table: Table, index: int, clocks: Ints) -> Ints:
    """From 1, 2, 3 or "Day 1". With a week or a month beside them, in the order of their rows."""
    if index and holds_months(table, index - 1) and (days := _yearless(table, index)) is not None:
        table.notes.add("The dates have no year, so their weekdays are not known.")
        return days
    cells, rows = distinct(table.text(index))
    found = [re.fullmatch(r"\D*(\d{1,4})(\.0*)?", cell) for cell in cells]
    longer = [at for at, name in enumerate(table.names) if words(name) in [("week",), ("month",)]]
    longer += [index - 1] * (index > 0 and holds_months(table, index - 1))
    table.notes.add(f"No dates were read: {table.label(index)} tells the days apart.")
    if all(found) and not longer:
        rows = np.array([int(number[1]) for number in found if number])[rows]
    for at in longer:
        rows = codes(pa.array(rows + len(table) * codes(table.text(at))))
    day: Ints = rows.astype(np.int64) - rows.min()
    if _are_in_runs(np.diff(day)):
        return _in_turn(table, index, day, clocks)
    if not longer and re.search("week|dow|month", folded(table.names[index])):
        _require_slots_once(day, clocks)
    return day


def _in_turn(table: Table, index: int, day: Ints, clocks: Ints) -> Ints:
    """Days whose labels come round again, as those of a week do, each with a number of its own."""
    times = day * DAY_US + clocks
    restarts, rounds = _rounds(times, np.diff(day), max(int(np.ptp(times)), DAY_US))
    apart = day + (day.max() + 1) * rounds
    number = len(np.unique(apart))
    if number == len(np.unique(day)) or _are_groups(table, restarts, None):
        return day
    _note_restart(table, table.label(index), restarts, number)
    return np.asarray(apart - apart.min())


def _yearless(table: Table, index: int) -> Ints | None:
    """Days from the first, for a month and a day such as "Apr 13". They may run past New Year."""
    dates, rows = distinct(
        pc.binary_join_element_wise(table.text(index - 1), table.text(index), " ")
    )
    parts = [folded(date).partition(" ")[::2] for date in dates]
    year = _A_LEAP_YEAR if ("feb", "29") in parts else _A_YEAR
    try:
        days = [datetime.date(year, MONTHS.index(month) + 1, int(day)) for month, day in parts]
    except ValueError:
        return None
    length = 365 + (year == _A_LEAP_YEAR)
    # From one row to the next, the shorter way round the year is taken.
    steps = np.diff(np.array([day.toordinal() for day in days])[rows])
    passed = np.append(0, np.cumsum((steps + length // 2) % length - length // 2))
    return np.asarray(passed - passed.min())


def from_weekdays(table: Table, weekdays: Ints, clocks: Ints) -> Ints:
    """Days from a Monday. In the file's order, a new day begins when the weekday changes."""
    steps = np.diff(weekdays) % 7
    steps[(steps == 0) & _restarts(clocks, min(int(np.ptp(clocks)), DAY_US))] = 7
    if not _are_in_runs(steps):
        _require_slots_once(weekdays, clocks)
        table.notes.add("No dates were read: the rows are the slots of one week.")
        return FIRST_MONDAY + weekdays
    table.notes.add("No dates were read: a new day begins wherever the weekday changes.")
    return np.asarray(FIRST_MONDAY + weekdays[0] + np.append(0, np.cumsum(steps)))


def _are_in_runs(steps: Ints | Mask) -> bool:
    return bool(len(steps) + 1 >= _FEWEST_TO_A_DAY * (np.count_nonzero(steps) + 1))


def _require_slots_once(day: Ints, clocks: Ints) -> None:
    """Rows in no order are of one week only if the days share their times, and have each once."""
    slots = len(np.unique(day * DAY_US + clocks))
    if day.min() < day.max() and not len(clocks) == slots >= 2 * len(np.unique(clocks)):
        raise UnclearDays(
            "there are no dates, and the day changes too often from row to row to tell one week "
            f"from the next: add the dates and give {option('time', 'DATE,TIME')}, or sort the "
            "rows by week, day and time"
        )


def from_clocks(table: Table, index: int, clocks: Ints) -> Ints:
    """Days for rows that have a time of day and nothing else. Each file or sheet is one."""
    if len(table.parts) > 1:
        table.notes.add("No dates were read: each file or sheet is taken as one day.", caveat=True)
        return table.lines // PART_STRIDE
    steps = np.diff(clocks)
    restarts, days = _rounds(clocks, steps, min(int(np.ptp(clocks)), DAY_US))
    in_order = min(np.sum(steps < 0), np.sum(steps > 0)) < _OUT_OF_PLACE * len(steps)
    if not (days.any() and in_order and _are_in_runs(restarts)):
        note = "No dates were read: the times are taken to be of one day."
        table.notes.add(note, caveat=bool(days.any()) or not in_order)
    elif not _are_groups(table, restarts, index):
        _note_restart(table, "the clock", restarts, days.max() + 1)
        return days
    return np.zeros_like(days)


def _rounds(times: Ints, steps: Ints, span: int) -> tuple[Mask, Ints]:
    """Where the times start again, and each row's round. `steps` show if the latest comes first."""
    way = -1 if np.sum(steps < 0) > np.sum(steps > 0) else 1
    restarts = _restarts(times[::way], span)
    return restarts[::way], np.append(0, np.cumsum(restarts))[::way]


def _restarts(times: Ints, span: int) -> Mask:
    """Where the time falls by half its span from one row to the next, and stays down."""
    falls = np.diff(times) < -max(span // 2, HOUR_US // 6)
    # One late row falls and comes back at once, or has just leapt ahead.
    leaps = np.diff(times) > span // 2
    return np.asarray(falls & ~np.append(leaps[1:], False) & ~np.append(False, leaps[:-1]))


def _note_restart(table: Table, what: str, restarts: Mask, days: int) -> None:
    first = table.place(table.lines[restarts.argmax() + 1])
    table.notes.add(
        f"No dates were read, and {what} restarts, first at {first}: "
        f"the rows were taken as {counted(days, 'day')} in turn.",
        caveat=True,
    )


def _are_groups(table: Table, restarts: Mask, clock: int | None) -> bool:
    """Whether the times restart with each "counter" or the like. Of any other such column, ask."""
    groups = []
    for index in Roles(table).having(Role.CATEGORY, Role.IDENTIFIER, Role.COUNT):
        changes = np.diff(codes(table.text(index))) != 0
        if changes[restarts].all() and changes.sum() <= 2 * restarts.sum():
            groups.append(index)
    if not groups:
        return False
    if known := table.saying(groups, Meaning.GROUP, Meaning.PERSON):
        note = f"The times restart with each {table.label(known[0])}, so all share the same days."
        table.notes.add(note, caveat=True)
        return True
    name, value = table.names[groups[0]], table.text(groups[0])[0].as_py()
    apart = "weeks, rename it 'week'"
    if clock is not None:
        apart = f"days, give {option('time', f'{name},{table.names[clock]}')}"
    raise UnclearDays(
        f"there are no dates, and the times restart with each {quoted(name)}. If it names {apart}. "
        "If it does not, sort the rows by time, or keep one part with "
        + option("where", f"{name}={value}")
    )
