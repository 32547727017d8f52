"""Which columns of a roster hold what. One that may change its meaning is never passed over."""

import re
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from poissonness.common.errors import InputError
from poissonness.common.text import counted
from poissonness.logs.reading.shapes.rate_table import days_column
from poissonness.logs.reading.shapes.wide import as_long
from poissonness.logs.reading.tables.calendar_names import weekdays_named
from poissonness.logs.reading.tables.cells import clock_seconds
from poissonness.logs.reading.tables.choosing import best_named
from poissonness.logs.reading.tables.columns import text_column
from poissonness.logs.reading.tables.names import Meaning, is_hour, says, words
from poissonness.logs.reading.tables.roles import Role, Roles
from poissonness.logs.reading.tables.table import Table
from poissonness.logs.reading.times.days import days_of_parts
from poissonness.logs.reading.times.time_columns import with_parts_joined
from poissonness.logs.units import WEEKDAYS

_AGENTS = r"agent(s|en|es|i)|staff\w*|scheduled|rostered|fte|headcount|servers|mitarbeiter"
_WANTED = r"requi\w+|needed|forecast\w*"  # agents, and not those who work
_START, _END = r"start|from|time|von|van", r"end|to|until|till|bis|tot"
_LENGTH, _BREAK = r"hours|hrs|duration|length", r"lunch|break|pause|meal"
# Rows that differ in such a column may well be on duty together.
_SIDE_BY_SIDE = r"shifts?|name|employee|id|skill|role|notes?|comments?|total"
_TIMES = ("clock", "span", "stamp")


@dataclass(frozen=True)
class RosterColumns:
    table: Table
    start: int
    end: int | None
    agents: int
    date: int | None
    is_grid: bool

    @property
    def unused(self) -> list[int]:
        used = {self.start, self.end, self.agents, self.date, days_column(self.table)}
        return [
            at for at in range(len(self.table.names)) if at not in used and self.table.sample(at)
        ]

    @property
    def may_be_alternatives(self) -> list[int]:
        """Those that could tell weeks, days or activities apart."""
        names, meanings = self.table.names, (Meaning.GROUP, Meaning.PERSON)
        varying = [at for at in self.unused if len({*self.table.sample(at)}) > 1]
        labels = [at for at in varying if self.table.kind(at) not in _TIMES]
        return [
            at
            for at in labels
            if not (says(names[at], *meanings) or _has(names[at], f"{_SIDE_BY_SIDE}|{_LENGTH}"))
            or _has(names[at], "days?")
        ]


def find_roster_columns(table: Table, date_order: str | None) -> RosterColumns:
    table = _with_days_of_sheets(with_parts_joined(_without_closed(table)), date_order)
    if not table.named("agents") and (grid := as_long(table, Roles(table))):
        _note_what_a_grid_lacks(table, grid.table, grid.day_and_slot[0])
        start, agents = grid.day_and_slot[1], len(grid.table.names) - 1
        return RosterColumns(grid.table, start, None, agents, _date(grid.table, start), True)
    start, end = _time_columns(table)
    found = RosterColumns(
        table, start, end, _agents(table, [start, end]), _date(table, start), False
    )
    if len(days := _named_as_days(table, found.unused)) > 1:
        raise InputError(
            f"in place of {table.listing(days)}, name each row's days in a column 'days'"
        )
    if times := [
        at for at in found.unused if table.kind(at) in _TIMES or _has(table.names[at], _BREAK)
    ]:
        table.notes.add(f"Took no account of {table.listing(times)}.", caveat=True)
    return found


def _has(name: str, pattern: str) -> bool:
    return any(re.fullmatch(pattern, word) for word in words(name))


def _named_as_days(table: Table, among: list[int]) -> list[int]:
    days = weekdays_named([table.names[at] for at in among])
    return [at for at in among if table.names[at] in days]


def _without_closed(table: Table) -> Table:
    """A cell that says "closed" or "off" is blank."""
    for at in range(len(table.names)):
        if pa.types.is_string(table.columns[at].type):
            cells = pc.replace_substring_regex(table.text(at), r"(?i)^(closed|off)$", "")
            table = table.with_replaced(at, cells)
    return table


def _with_days_of_sheets(table: Table, date_order: str | None) -> Table:
    if len(table.parts) < 2 or days_column(table) is not None or Roles(table).having(Role.DATE):
        return table
    if not (named := days_of_parts(table, date_order)):
        return table
    if named[1] is Role.DATE:
        return table.with_column("date", text_column(named[0].astype("M8[D]").astype(str).tolist()))
    return table.with_column("days", text_column([WEEKDAYS[day] for day in named[0]]))


def _note_what_a_grid_lacks(table: Table, long: Table, day: int) -> None:
    names, days = table.names, {*long.text(day).to_pylist()}
    cells = [at for at in range(1, len(names)) if table.kind(at) in ("number", "blank")]
    read = [at for at in cells if names[at] in days or clock_seconds(names[at]) is not None]
    passed = [at for at in cells if at not in read and table.sample(at)]
    if passed := [
        at for at in passed if not _has(names[at], "total|sum") and names[at] not in long.names
    ]:
        table.notes.add(f"Took no account of {table.listing(passed)}.", caveat=True)
    if blanks := int(np.sum([table.missing(at) for at in cells])):
        note = f"Took {counted(blanks, 'blank cell')} to have no agents."
        table.notes.add(f"{note} A merged cell fills only its first place.", caveat=True)


def _time_columns(table: Table) -> tuple[int, int | None]:
    """The start, and any end."""
    roles, names = Roles(table), table.names
    timed = [
        at
        for at, name in enumerate(names)
        if roles[at] not in (Role.EMPTY, Role.DATE)
        and not _has(name, _BREAK)
        and (
            table.kind(at) in _TIMES
            or is_hour(name)
            or re.fullmatch(f"{_START}|{_END}", "".join(words(name)))
        )
    ]
    ends = [at for at in timed if says(names[at], Meaning.ENDING) or _has(names[at], _END)]
    starts = best_named(
        table,
        [at for at in timed if at not in ends],
        lambda name: not says(name, Meaning.DURATION),
        lambda name: words(name) == ("start",),
    )
    if len(starts) != 1 or len(ends) > 1:
        raise InputError(
            "a roster needs one column of times of day, named 'start', and may have one named "
            f"'end'; there are {table.listing()}"
        )
    lengths = [at for at, name in enumerate(names) if _has(name, _LENGTH) and at not in starts]
    if lengths and not ends and table.kind(starts[0]) != "span":
        raise InputError(f"if {table.listing(lengths)} is a shift's length, give its 'end' too")
    return starts[0], ends[0] if ends else None


def _agents(table: Table, times: list[int | None]) -> int:
    """A column with another name is taken only if nothing else is there, as a person's name is."""
    if len(exact := table.named("agents")) == 1:
        return exact[0]
    names, taken = table.names, {*times, days_column(table), *Roles(table).having(Role.DATE)}
    others = [at for at in range(len(names)) if at not in taken and table.sample(at)]
    numbers = [at for at in others if table.kind(at) == "number"]
    named = [at for at in numbers if _has(names[at], _AGENTS)]
    likely = best_named(table, named, lambda name: not _has(name, _WANTED))
    if not named and len(others) == 1:
        wrong = f"{_LENGTH}|{_BREAK}|agent|id|{Meaning.ARRIVALS.value}|{Meaning.FORECAST.value}"
        likely = [at for at in numbers if not _has(names[at], wrong)]
    if len(likely) != 1:
        raise InputError(
            f"name the column with the number of agents 'agents'; there are {table.listing()}. If "
            "each row is one person's shift, add such a column of ones. In a grid, name each "
            "column as one day, such as Mon"
        )
    table.notes.add(f"Read {table.label(likely[0])} as the agents.", caveat=not named)
    return likely[0]


def _date(table: Table, start: int) -> int | None:
    roles = Roles(table)
    named = [at for at in table.named("date") if roles[at] not in (Role.EMPTY, Role.WEEKDAY)]
    dated = named or roles.having(Role.DATE) or [start] * (table.kind(start) == "stamp")
    if len(dated) > 1:
        raise InputError(f"any of {table.listing(dated)} could be the day: name one 'date'")
    return dated[0] if dated else None
