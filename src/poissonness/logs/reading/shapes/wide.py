"""Counts with a day to a row or a day to a column, rewritten with a slot to a row."""

import re
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa

from poissonness.common.arrays import Ints
from poissonness.common.text import folded
from poissonness.logs.reading.tables.calendar_names import is_weekday
from poissonness.logs.reading.tables.cells import clock_seconds, kind_of
from poissonness.logs.reading.tables.columns import Column, text_column
from poissonness.logs.reading.tables.names import Meaning, is_hour, is_unnamed, says, words
from poissonness.logs.reading.tables.roles import Role, Roles
from poissonness.logs.reading.tables.table import Table
from poissonness.logs.units import show_clock

COUNT = "count"
_NUMBERS = (Role.COUNT, Role.RUNNING, Role.MEASUREMENT, Role.EMPTY)
_FEWEST_BARE = 3  # headings such as 9, 10, 11, which say less than 09:00 does


@dataclass(frozen=True)
class LongForm:
    table: Table  # its last column is `COUNT`
    day_and_slot: list[int]


def as_long(table: Table, roles: Roles) -> LongForm | None:
    return _from_day_rows(table, roles) or _from_day_columns(table, roles)


def _from_day_rows(table: Table, roles: Roles) -> LongForm | None:
    starts = {
        at: start
        for at, name in enumerate(table.names)
        if (start := clock_seconds(name)) is not None
    }
    if (
        len(starts) < 2
        or 2 * len(starts) < len(table.names)
        or len({*starts.values()}) < len(starts)
    ):
        return None
    if any(roles[at] not in _NUMBERS for at in starts):
        return None
    others = [at for at in range(len(table.names)) if at not in starts]
    days = [at for at in others if roles[at] == Role.DATE] or [
        at for at in others if roles[at] == Role.WEEKDAY
    ]
    named_day = any(says(table.names[at], Meaning.DATE) for at in others)
    if all(table.names[at].isdecimal() for at in starts) and (
        len(starts) < _FEWEST_BARE or not (days or named_day)
    ):
        return None
    rows = np.repeat(np.arange(len(table)), len(starts))
    labels = [
        at for at in others if at in days[:1] or roles[at] in (Role.CATEGORY, Role.IDENTIFIER)
    ]
    names, columns = (
        [table.names[at] for at in labels],
        [table.columns[at].take(rows) for at in labels],
    )
    if not days:
        names, columns = [*names, "day"], [*columns, pa.chunked_array([rows + 1])]
    clocks = [show_clock(start) for start in starts.values()]
    across = np.tile(np.arange(len(starts)), len(table))
    counts = _stacked(table, list(starts)).take(across * len(table) + rows)
    table.notes.add(
        f"Read a row for each day, and a column for each slot from {clocks[0]} to {clocks[-1]}."
    )
    day = labels.index(days[0]) if days else len(names) - 1
    long = _long(
        table, rows, [*names, "slot"], [*columns, text_column(clocks).take(across)], counts
    )
    return LongForm(long, [day, len(names)])


def _from_day_columns(table: Table, roles: Roles) -> LongForm | None:
    first = table.names[0]
    hours = roles[0] in (Role.RUNNING, Role.COUNT) and (is_hour(first) or words(first) == ("time",))
    if roles[0] not in (Role.CLOCK, Role.SLOT) and not hours:
        return None
    days = [at for at, name in enumerate(table.names) if at and _names_a_day(name)]
    if (
        len(days) < 2
        or 2 * len(days) < len(table.names)
        or any(roles[at] not in _NUMBERS for at in days)
    ):
        return None
    slots = table.sample(0)
    if len(set(slots)) < len(slots):
        return None
    rows, down = (
        np.tile(np.arange(len(table)), len(days)),
        np.repeat(np.arange(len(days)), len(table)),
    )
    labels = text_column([table.names[at] for at in days]).take(down)
    table.notes.add("Read a row for each slot, and a column for each day.")
    name = "slot" if is_unnamed(first) else first
    long = _long(
        table, rows, ["day", name], [labels, table.columns[0].take(rows)], _stacked(table, days)
    )
    return LongForm(long, [0, 1])


def _names_a_day(name: str) -> bool:
    numbered = re.fullmatch(r"(day|d|tag|jour|d[ií]a) ?_?\d+", folded(name))
    return bool(
        numbered or kind_of(name) in ("date", "stamp") or (name.isalpha() and is_weekday(name))
    )


def _stacked(table: Table, indices: list[int]) -> Column:
    return pa.chunked_array(
        [chunk for at in indices for chunk in table.text(at).chunks], pa.string()
    )


def _long(
    table: Table,
    rows: Ints,
    names: list[str],
    columns: list[Column],
    counts: Column,
) -> Table:
    long = replace(
        table, names=[*names, COUNT], columns=[*columns, counts], lines=table.lines[rows]
    )
    return long.keep(~long.missing(len(names)))  # a blank cell is a slot that the report leaves out
