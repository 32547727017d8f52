"""Which day each row belongs to, where the row itself has no date."""

import datetime
import re
from dataclasses import replace
from pathlib import PurePath

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from poissonness.common.arrays import Ints, Mask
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


def names_days(names: list[str]) -> bool:
    """Whether these names of sheets are dates, weekdays, months, or numbered days or weeks."""

    def is_period(name: str) -> bool:
        text = folded(name)
        numbered = re.fullmatch(r"((day|week|wk|tag|kw|jour|d[ií]a|q) ?_?)?\d[\d ._/-]*", text)
        named = any(month_number(w) or is_weekday(w) for w in words(name)[:1])
        return bool(numbered or named or kind_of(name) == "date")

    return all(map(is_period, names))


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
        columns = list(table.columns)
        columns[index] = columns[index].take(pa.array(above))
        table.notes.add(f"Took each value in {table.label(index)} to hold until the next one.")
        table = replace(table, columns=columns)
    return table


def _named_clocks(table: Table) -> bool:
    return any(says(name, Meaning.TIME) and not says(name, Meaning.DATE) for name in table.names)


def days_of_parts(table: Table, order: str | None) -> tuple[Ints, Role] | None:
    """From names such as calls_2024-04-08.csv or "Monday": each row's date, or its weekday."""
    part = table.lines // PART_STRIDE
    names = [PurePath(own.name.rpartition(", ")[2]).name for own in table.parts]
    digits = [
        re.search(r"(?<!\d)(\d{8}|\d{1,4}[-_.]\d\d?[-_.]\d{1,4})(?!\d)", name) for name in names
    ]
    labels = [
        found[0].replace("_", "-") if found else name
        for found, name in zip(digits, names, strict=True)
    ]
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


def numbered_days(table: Table, index: int) -> Ints:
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
        numbers = np.array([int(number[1]) for number in found if number])
        return np.asarray((numbers - numbers.min())[rows])
    for at in longer:
        rows = rows + len(table) * codes(table.text(at))
    return codes(pa.array(rows))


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
    steps[(steps == 0) & _restarts(clocks)] = 7
    if len(weekdays) < _FEWEST_TO_A_DAY * (np.count_nonzero(steps) + 1):
        note = (
            "The rows are in no order of days, so all those of one weekday were taken as one day."
        )
        table.notes.add(f"No dates were read. {note}", caveat=True)
        return FIRST_MONDAY + weekdays
    table.notes.add("No dates were read: a new day begins wherever the weekday changes.")
    return np.asarray(FIRST_MONDAY + weekdays[0] + np.append(0, np.cumsum(steps)))


def from_clocks(table: Table, clocks: Ints) -> Ints:
    """Days for rows that have a time of day and nothing else. Each file or sheet is one."""
    one_day = np.zeros(len(clocks), np.int64)
    if len(table.parts) > 1:
        table.notes.add("No dates were read: each file or sheet is taken as one day.", caveat=True)
        return table.lines // PART_STRIDE
    backwards = (
        np.mean(np.diff(clocks) < 0) > np.mean(np.diff(clocks) > 0) if len(clocks) > 1 else False
    )
    restarts = _restarts(clocks[::-1])[::-1] if backwards else _restarts(clocks)
    runs = int(restarts.sum()) + 1
    in_order = (
        len(clocks) > 1 and np.mean(np.diff(clocks) * (-1 if backwards else 1) < 0) < _OUT_OF_PLACE
    )
    if runs == 1 or not in_order or len(clocks) < _FEWEST_TO_A_DAY * runs:
        table.notes.add("No dates were read: the times are taken to be of one day.")
        return one_day
    if (group := _grouping(table, restarts)) is not None:
        note = f"the clock restarts with each {table.label(group)}, so all are taken as one day"
        table.notes.add(f"No dates were read: {note}.", caveat=True)
        return one_day
    first = table.place(table.lines[restarts.argmax() + 1])
    table.notes.add(
        f"No dates were read, and the clock restarts, first at {first}: "
        f"the rows were taken as {counted(runs, 'day')} in turn.",
        caveat=True,
    )
    days = np.append(0, np.cumsum(restarts))
    return days[-1] - days if backwards else days


def _restarts(clocks: Ints) -> Mask:
    """Where the clock falls by half its range from one row to the next, and stays down."""
    span = min(int(np.ptp(clocks)), DAY_US)
    falls = np.diff(clocks) < -max(span // 2, HOUR_US // 6)
    # One late row falls and comes back at once, or has just leapt ahead.
    leaps = np.diff(clocks) > span // 2
    return np.asarray(falls & ~np.append(leaps[1:], False) & ~np.append(False, leaps[:-1]))


def _grouping(table: Table, restarts: Mask) -> int | None:
    """A column such as "counter", which changes just where the clock restarts."""
    for index in Roles(table).having(Role.CATEGORY, Role.IDENTIFIER, Role.COUNT):
        changes = np.diff(codes(table.text(index))) != 0
        if changes[restarts].all() and changes.sum() <= 2 * restarts.sum():
            return index
    return None
