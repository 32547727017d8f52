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
from poissonness.logs.reading.tables.names import Meaning, is_hour, is_unnamed, words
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
    named = enumerate(map(clock_seconds, table.names))
    starts = {at: start for at, start in named if start is not None}
    if len({*starts.values()}) < len(starts) or not _are_most_columns(table, roles, list(starts)):
        return None
    others = [at for at in range(len(table.names)) if at not in starts]
    days = roles.having(Role.DATE) or roles.having(Role.WEEKDAY)
    bare = all(table.names[at].isdecimal() for at in starts)
    if bare and (len(starts) < _FEWEST_BARE or not (days or table.saying(others, Meaning.DATE))):
        return None
    rows, across = np.divmod(np.arange(len(table) * len(starts)), len(starts))
    labels = sorted(days[:1] + roles.having(Role.CATEGORY, Role.IDENTIFIER))
    names = [table.names[at] for at in labels]
    columns = [table.columns[at].take(rows) for at in labels]
    if not days:
        names, columns = [*names, "day"], [*columns, pa.chunked_array([rows + 1])]
    clocks = [show_clock(start) for start in starts.values()]
    counts = _stacked(table, list(starts)).take(across * len(table) + rows)
    table.notes.add(
        f"Read a row for each day, and a column for each slot from {clocks[0]} to {clocks[-1]}."
    )
    day = labels.index(days[0]) if days else len(names) - 1
    columns += [text_column(clocks).take(across), counts]
    return LongForm(_long(table, rows, [*names, "slot"], columns), [day, len(names)])


def _from_day_columns(table: Table, roles: Roles) -> LongForm | None:
    first = table.names[0]
    hours = roles[0] in (Role.RUNNING, Role.COUNT) and (is_hour(first) or words(first) == ("time",))
    if roles[0] not in (Role.CLOCK, Role.SLOT) and not hours:
        return None
    days = [at for at, name in enumerate(table.names) if at and _names_a_day(name)]
    slots = table.sample(0)
    if len(set(slots)) < len(slots) or not _are_most_columns(table, roles, days):
        return None
    down, rows = np.divmod(np.arange(len(days) * len(table)), len(table))
    labels = text_column([table.names[at] for at in days]).take(down)
    table.notes.add("Read a row for each slot, and a column for each day.")
    name = "slot" if is_unnamed(first) else first
    columns = [labels, table.columns[0].take(rows), _stacked(table, days)]
    return LongForm(_long(table, rows, ["day", name], columns), [0, 1])


def _are_most_columns(table: Table, roles: Roles, indices: list[int]) -> bool:
    """Whether these are several columns of numbers, and at least half of the table."""
    most = len(indices) > 1 and 2 * len(indices) >= len(table.names)
    return most and all(roles[at] in _NUMBERS for at in indices)


def _names_a_day(name: str) -> bool:
    numbered = re.fullmatch(r"(day|d|tag|jour|d[ií]a) ?_?\d+", folded(name))
    is_date = kind_of(name) in ("date", "stamp")
    return bool(numbered or is_date or (name.isalpha() and is_weekday(name)))


def _stacked(table: Table, indices: list[int]) -> Column:
    chunks = [chunk for at in indices for chunk in table.text(at).chunks]
    return pa.chunked_array(chunks, pa.string())


def _long(table: Table, rows: Ints, names: list[str], columns: list[Column]) -> Table:
    long = replace(table, names=[*names, COUNT], columns=columns, lines=table.lines[rows])
    return long.keep(~long.missing(len(names)))  # a blank cell is a slot that the report leaves out
