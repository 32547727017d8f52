"""A roster: a rate table with `agents` in place of the rates, and perhaps `end` and `date`."""

from dataclasses import dataclass

import numpy as np
import pyarrow.compute as pc

from poissonness.common.arrays import Floats, Ints, Mask
from poissonness.common.errors import InputError
from poissonness.common.text import folded
from poissonness.logs.reading.shapes.forecast import usual_step
from poissonness.logs.reading.shapes.rate_table import weekdays_of_rows
from poissonness.logs.reading.shapes.wide import as_long
from poissonness.logs.reading.tables.cells import SPAN, clock_seconds
from poissonness.logs.reading.tables.choosing import best_named
from poissonness.logs.reading.tables.names import Meaning, is_hour, says, words
from poissonness.logs.reading.tables.numbers import read_whole_numbers
from poissonness.logs.reading.tables.roles import Role, Roles
from poissonness.logs.reading.tables.table import Table
from poissonness.logs.reading.times.clocks import read_clocks
from poissonness.logs.reading.times.stamps import read_stamps
from poissonness.logs.reading.times.time_columns import with_parts_joined
from poissonness.logs.units import DAY, DAY_US, MINUTE, SECOND_US, show_length

_MOST_ROWS, _MOST_AGENTS = 200_000, 100_000  # years of quarter hours, and more than any centre has
_AGENTS = {"agents", "agent", "staff", "staffed", "scheduled", "rostered", "fte", "headcount"}
_FIRST_REAL_DAY = 1  # from 1970: up to then, a date is a spreadsheet's stand-in for none


@dataclass(frozen=True)
class Roster:
    """Shifts, whose agents add up. Times are in seconds from the midnight of the shift's day."""

    days: Ints  # from 1970 if `dated`, and else weekdays
    starts: Floats
    ends: Floats
    agents: Floats
    is_open_ended: Mask  # a day's last row, whose end is only the latest that it could be
    dated: bool
    by_weekday: bool
    is_our_plan: bool


def read_roster(table: Table, date_order: str | None) -> Roster:
    if len(table) > _MOST_ROWS:
        raise InputError(f"it has {len(table):,} rows, and the limit is {_MOST_ROWS:,}")
    table = with_parts_joined(table)
    if wide := as_long(table, Roles(table)):
        table, start, end, column = (
            wide.table,
            wide.day_and_slot[1],
            None,
            len(wide.table.names) - 1,
        )
    else:
        start, end = _time_columns(table)
        column = _agents_column(table, [start, end])
    agents, starts = read_whole_numbers(table, column), _clocks(table, start)
    if (agents > _MOST_AGENTS).any():
        table.refuse(column, agents > _MOST_AGENTS, f"is past the limit of {_MOST_AGENTS:,} agents")
    if (dates := _dates(table, start, date_order)) is None:
        rows, days = np.nonzero(weekdays_of_rows(table))
    else:
        rows, days = np.arange(len(table)), dates
    order = np.lexsort([starts[rows], days])
    rows, days = rows[order], days[order]

    if (stated := _stated_ends(table, start, end, starts)) is not None:
        ends, is_open_ended = stated[rows], np.zeros(len(rows), bool)
        _note_overlaps(table, start, days * DAY + starts[rows], days * DAY + ends)
    else:
        if len(again := rows[1:][np.diff(days * DAY + starts[rows]) == 0]):
            problem = "comes twice for one day: give one row for each slot, or add a column 'end'"
            table.refuse(start, np.isin(np.arange(len(table)), again), problem)
        ends, is_open_ended = _implied_ends(table, days, starts[rows], shared=bool(wide))
    if agents[rows][is_open_ended].any():
        note = "A day's last row was taken to hold until closing time. A row of 0 agents ends it."
        table.notes.add(note, caveat=True)
    by_weekday = len(rows) < 7 * len(table)
    is_ours = bool(table.named("agents") and table.named("poisson_agents"))
    return Roster(
        days,
        starts[rows],
        ends,
        agents[rows],
        is_open_ended,
        dates is not None,
        by_weekday,
        is_ours,
    )


def _time_columns(table: Table) -> tuple[int, int | None]:
    """The start, and any end."""
    roles, names = Roles(table), table.names
    timed = [
        at
        for at, name in enumerate(names)
        if roles[at] not in (Role.EMPTY, Role.DATE)
        and (
            table.kind(at) in ("clock", "span", "stamp")
            or is_hour(name)
            or words(name) in [("start",), ("from",), ("time",), ("end",), ("to",)]
        )
    ]
    ends = [
        at
        for at in timed
        if says(names[at], Meaning.ENDING) or {"to", "until", "till"} & {*words(names[at])}
    ]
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
    lengths = [
        at for at, name in enumerate(names) if {"hours", "duration", "length"} & {*words(name)}
    ]
    if not ends and table.kind(starts[0]) != "span" and (lengths := [*{*lengths} - {*starts}]):
        raise InputError(f"if {table.listing(lengths)} is a shift's length, give its 'end' too")
    return starts[0], ends[0] if ends else None


def _agents_column(table: Table, times: list[int | None]) -> int:
    names, others = table.names, [at for at in range(len(table.names)) if at not in times]
    numbers = [at for at in others if table.kind(at) == "number"]
    named = [at for at in numbers if _AGENTS & {*words(names[at])}]
    unnamed = [
        at
        for at in numbers
        if not says(names[at], Meaning.ARRIVALS, Meaning.FORECAST, Meaning.DATE)
    ]
    likely = table.named("agents") or named or unnamed
    are_ids = [
        at for at in likely if words(names[at]) == ("agent",) or words(names[at])[-1:] == ("id",)
    ]
    if len(likely) != 1 or are_ids:
        raise InputError(
            f"name the column with the number of agents 'agents'; there are {table.listing()}. If "
            "each row is one person's shift, add such a column of ones"
        )
    if not table.named("agents"):
        table.notes.add(f"Read {table.label(likely[0])} as the agents.", caveat=not named)
    return likely[0]


def _clocks(table: Table, index: int) -> Floats:
    seconds = np.round(read_clocks(table, index).local / SECOND_US / MINUTE) * MINUTE
    if (seconds > DAY).any():
        table.refuse(index, seconds > DAY, "is not a time of day such as 08:30")
    return np.asarray(seconds)


def _dates(table: Table, start: int, order: str | None) -> Ints | None:
    named = [at for at in table.named("date") if Roles(table)[at] not in (Role.EMPTY, Role.WEEKDAY)]
    dated = [start] if table.kind(start) == "stamp" else []
    dated = named or Roles(table).having(Role.DATE) or dated
    if len(dated) > 1:
        raise InputError(f"any of {table.listing(dated)} could be the day: name one 'date'")
    days = read_stamps(table, dated[0], order).local // DAY_US if dated else None
    return None if days is None or days.max() < _FIRST_REAL_DAY else days


def _stated_ends(table: Table, start: int, end: int | None, starts: Floats) -> Floats | None:
    if end is not None:
        ends = _clocks(table, end)
    elif table.kind(start) == "span":
        spans = [SPAN.fullmatch(folded(cell)) for cell in table.text(start).to_pylist()]
        ends = np.array([span and clock_seconds(span[2]) for span in spans], float)
        if np.isnan(ends).any():
            table.refuse(start, np.isnan(ends), "is not a slot such as 08:00-08:30")
    else:
        return None
    ends = ends + MINUTE * (ends // MINUTE % 5 == 4)  # 08:29 includes that minute
    return np.asarray(np.where(ends > starts, ends, ends + DAY))


def _note_overlaps(table: Table, start: int, starts: Floats, ends: Floats) -> None:
    if (starts[1:] >= ends[:-1]).all():
        return
    cells = pc.binary_join_element_wise(*map(table.text, range(len(table.names))), "\t").to_numpy()
    is_copy = ~np.isin(np.arange(len(table)), np.unique(cells, return_index=True)[1])
    if is_copy.any():
        table.refuse(start, is_copy, "is in a copy of another row: delete it, or add the two up")
    table.notes.add("Some rows overlap in time, and their agents were added up.", caveat=True)


def _implied_ends(table: Table, days: Ints, starts: Floats, *, shared: bool) -> tuple[Floats, Mask]:
    """Rows at even steps are slots. Other rows each hold until the next, as a rate does.

    In a grid of days and times, the starts are `shared`, and a blank cell has no agents.
    """
    grid, same_day = np.unique(starts), np.diff(days) == 0
    steps = np.diff(grid) if shared else np.diff(starts)[same_day]
    step, are_slots = usual_step(steps) if len(grid) > 2 and len(steps) else (DAY, False)
    if shared:
        following = np.append(grid, np.nan)[np.searchsorted(grid, starts) + 1]
    else:
        following = np.append(np.where(same_day, starts[1:], np.nan), np.nan)
    if are_slots:
        table.notes.add(f"Each row is a slot of {show_length(step, has_clock=True)}.")
        return np.fmin(starts + step, following), np.zeros(len(starts), bool)
    tomorrow = DAY + starts[np.searchsorted(days, days)]
    next_row = np.append((days * DAY + starts)[1:], np.inf) - days * DAY
    return np.fmin(following, np.minimum(tomorrow, next_row)), np.isnan(following)
