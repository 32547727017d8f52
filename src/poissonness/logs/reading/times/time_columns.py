"""Which columns hold the arrival times. When the likeliest cannot be read, no other is taken."""

import re
from collections.abc import Sequence

import numpy as np
import pyarrow.compute as pc

from poissonness.common.errors import InputError
from poissonness.common.options import command, option
from poissonness.logs.reading.tables.choosing import several
from poissonness.logs.reading.tables.names import (
    Meaning,
    is_duration,
    is_gap,
    is_hour,
    is_period,
    is_time_of_day,
    says,
    words,
)
from poissonness.logs.reading.tables.numbers import sample_numbers
from poissonness.logs.reading.tables.roles import Role, Roles, is_ordered
from poissonness.logs.reading.tables.table import ColumnName, Table
from poissonness.logs.reading.times.arrival_column import arrival_among
from poissonness.logs.reading.times.days import holds_months

_OF_THE_DAY = (Role.CLOCK, Role.SLOT)
_NUMBERS = (Role.COUNT, Role.MEASUREMENT)


def with_parts_joined(table: Table) -> Table:
    """Columns such as year, month and day, or hour and minute, also as one more column."""
    by_word = {words(name): index for index, name in enumerate(table.names)}
    if ("max",) in by_word:  # then "min" is no minute
        by_word.pop(("min",), None)
    roles = Roles(table)
    for parts, mark, fewest in (
        (("year", "month", "day"), "-", 3),
        (("hour", "minute", "second"), ":", 2),
    ):
        indices = [by_word.get((part,), by_word.get((part[:3],))) for part in parts]
        given = [index for index in indices if index is not None]
        whole = (Role.DATE, Role.STAMP) if mark == "-" else (Role.CLOCK, Role.STAMP)
        if None not in indices[:fewest] and not roles.having(*whole):
            texts = [pc.utf8_lpad(table.text(index), 2, "0") for index in given]
            name = mark.join(table.names[index] for index in given)
            table = table.with_column(name, pc.binary_join_element_wise(*texts, mark))
    return table


def named_columns(table: Table, roles: Roles, named: Sequence[ColumnName]) -> list[int]:
    """One column, or a day's and a clock's."""
    names = list(named)
    if isinstance(text := names[0], str) and len(names) == 1 and not table.named(text):
        names = list(text.split(","))  # only the table can tell whether a comma is part of a name
    if len(names) > 2:
        both = option("time", "DATE,TIME")
        raise InputError(f"{option('time')} takes one column, or a date and a time column: {both}")
    indices = [table.find(name, option("time")) for name in names]
    if table.kind(indices[0]) not in ("clock", "span") and roles[indices[0]] != Role.CLOCK:
        return indices
    return indices[::-1] if len(indices) == 2 else with_day(table, roles, indices[0])


def find_columns(table: Table, roles: Roles, order: str | None) -> list[int]:
    """Times with a clock come first, then dates, then plain numbers."""
    if len(table.names) == 1:
        return [0]
    unreadable = [i for i in roles.having(Role.UNREADABLE) if not is_duration(table.names[i])]
    if timed := _timed_columns(table, roles, unreadable):
        chosen = arrival_among(table, roles, timed, order, clocks=True)
        if roles[chosen] in (Role.STAMP, Role.DATE) or _is_unreadable_stamp(table, roles, chosen):
            return [chosen]
        return with_day(table, roles, chosen)
    likely = roles.having(Role.DATE) or _plain_columns(table, roles, unreadable)
    if likely:
        return [arrival_among(table, roles, likely, order)]
    hint = f"; for counts, run {command('counts')}" if roles.having(Role.COUNT) else ""
    raise InputError(
        f"found no arrival times among {table.listing()}; name the column with "
        f"{option('time')}{hint}"
    )


def _timed_columns(table: Table, roles: Roles, unreadable: list[int]) -> list[int]:
    named = table.saying
    stamps, clocks = roles.having(Role.STAMP), roles.having(*_OF_THE_DAY)
    days = _day_columns(table, roles)
    # Beside stamps, a clock with no date of its own is a copy or a detail, unless named otherwise.
    timed = stamps + (clocks if days or not stamps else named(clocks, Meaning.ARRIVAL))
    doubtful = [index for index in unreadable if index not in days]
    hours = [i for i in roles.having(*_NUMBERS, Role.RUNNING) if is_time_of_day(table.names[i])]
    # Beside numbered days, "time" may run on from day to day, but an hour does not.
    dated = bool(roles.having(Role.DATE, Role.WEEKDAY))
    hours = [i for i in hours if dated or (days and is_hour(table.names[i]))]
    if len(named(timed, Meaning.ENDING, Meaning.PLANNED)) < len(timed):
        rivals = named(doubtful, Meaning.ARRIVAL, Meaning.REQUEST) + named(hours, Meaning.ARRIVAL)
        return timed + rivals
    # No time so far is likely to be the arrival, so whatever else may be must be weighed too.
    empty = [i for i in roles.having(Role.EMPTY) if is_time_of_day(table.names[i])]
    others = hours or (
        named(doubtful + empty, Meaning.TIME, Meaning.ARRIVAL) if timed or days else []
    )
    dates = named(roles.having(Role.DATE), Meaning.ARRIVAL, Meaning.REQUEST) if stamps else []
    return timed + (others or dates)


def _is_unreadable_stamp(table: Table, roles: Roles, index: int) -> bool:
    dated = any(re.search(r"(?<![\d.,])\d{4}(?!\d)", cell) for cell in table.sample(index))
    return roles[index] == Role.UNREADABLE and (dated or not _day_columns(table, roles))


def _has_clocks(table: Table, index: int) -> bool:
    return all(re.search(r"\d:\d\d", cell) for cell in table.sample(index))


def _plain_columns(table: Table, roles: Roles, unreadable: list[int]) -> list[int]:
    numbers = [i for i in roles.having(*_NUMBERS) if not says(table.names[i], Meaning.COUNT)]
    named = [i for i in numbers if _names_a_time(table.names[i])]
    if unreadable and not table.saying(named, Meaning.ARRIVAL):
        return unreadable
    rising = [i for i in numbers + roles.having(Role.DURATION) if _rises(table, i)]
    # Beside minutes 1, 2, 3, a column such as "cars arriving" says how many came, and not when.
    periods = [i for i in roles.having(Role.RUNNING) if is_period(table.names[i])]
    slots = periods[:1] if roles.having(Role.COUNT) and not rising else []
    timed = [i for i in named if i in rising]
    return timed or gap_columns(table, roles) or slots or named or rising


def gap_columns(table: Table, roles: Roles) -> list[int]:
    readable = roles.having(Role.DURATION, Role.UNREADABLE)
    return [index for index in readable if is_gap(table.names[index])]


def with_day(table: Table, roles: Roles, clock: int) -> list[int]:
    """A clock's column, after the one that gives its day if there is any."""
    days = [index for index in _day_columns(table, roles) if index != clock]
    if len(days) > 1:
        own = {*words(table.names[clock])}
        alike = [i for i in days if own & {*words(table.names[i])}]
        arriving = table.saying(days, Meaning.ARRIVAL)
        plain = [i for i in table.saying(days, Meaning.DATE) if len(words(table.names[i])) == 1]
        days = next((found for found in (alike, arriving, plain) if len(found) == 1), days)
    if len(days) > 1:
        example = f"{table.names[days[0]]},{table.names[clock]}"
        raise several(table, days, "dates", "time", example)
    return [*days, clock]


def _day_columns(table: Table, roles: Roles) -> list[int]:
    """Dates if there are any. A day that cannot be read must not make weeks pass for one day."""
    names = table.names
    dates = [i for i in roles.having(Role.DATE) if not says(names[i], Meaning.PLANNED)]
    unreadable = [i for i in roles.having(Role.UNREADABLE) if not _has_clocks(table, i)]
    if dates or roles.having(Role.STAMP):
        return dates or table.saying(unreadable, Meaning.DATE)
    labels = roles.having(Role.COUNT, Role.CATEGORY, Role.IDENTIFIER, Role.RUNNING)
    timed = table.saying(unreadable, Meaning.TIME, Meaning.DURATION, Meaning.ARRIVAL)
    planned = roles.having(Role.DATE)
    return (
        table.saying(unreadable, Meaning.DATE)
        or [i for i in unreadable if i not in timed]
        or [i for i in planned if len({*table.sample(i)}) < len(table.sample(i)) / 2]
        or roles.having(Role.WEEKDAY)
        or [i for i in labels if i and holds_months(table, i - 1)]  # "Apr 15", as in a system's log
        or [i for i in labels if _names_a_day(names[i]) and len({*table.sample(i)}) > 1]
    )


def _names_a_day(name: str) -> bool:
    """As "day" and "day no" do, but not "days waiting"."""
    first, *rest = words(name) or ("",)
    fillers = {"no", "nr", "number", "id", "of", "week", "month"}
    return says(first, Meaning.DATE) and {*rest} <= fillers


def _names_a_time(name: str) -> bool:
    timed = says(name, Meaning.TIME, Meaning.DATE, Meaning.ARRIVAL, Meaning.UNIT)
    return timed and not says(name, Meaning.ARRIVALS)


def _rises(table: Table, index: int) -> bool:
    """Times have many different values, where a sorted category has few."""
    values = sample_numbers(table, index)
    return len(np.unique(values)) > max(2, len(values) / 3) and is_ordered(values)
