"""A roster: a rate table with `agents` in place of the rates, and perhaps `end` and `date`."""

from dataclasses import dataclass

import numpy as np
import pyarrow.compute as pc

from poissonness.common.arrays import Floats, Ints, Mask
from poissonness.common.errors import InputError
from poissonness.common.text import folded
from poissonness.logs.reading.shapes.forecast import usual_step
from poissonness.logs.reading.shapes.rate_table import weekdays_of_rows
from poissonness.logs.reading.shapes.roster_columns import RosterColumns, find_roster_columns
from poissonness.logs.reading.tables.cells import SPAN, clock_seconds
from poissonness.logs.reading.tables.numbers import read_numbers, read_whole_numbers
from poissonness.logs.reading.tables.table import Table
from poissonness.logs.reading.times.clocks import read_clocks
from poissonness.logs.reading.times.stamps import read_stamps
from poissonness.logs.units import DAY, DAY_US, HOUR, MINUTE, SECOND_US, show_length

_MOST_ROWS, _MOST_AGENTS = 200_000, 100_000  # years of quarter hours, and more than any centre has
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


def read_roster(table: Table, date_order: str | None, _zone: str | None = None) -> Roster:
    """Its times are on the local clock already."""
    if len(table) > _MOST_ROWS:
        raise InputError(f"it has {len(table):,} rows, and the limit is {_MOST_ROWS:,}")
    columns = find_roster_columns(table, date_order)
    table, start, column = columns.table, columns.start, columns.agents
    agents, starts = read_whole_numbers(table, column), _clocks(table, start, start)
    if (agents > _MOST_AGENTS).any():
        table.refuse(column, agents > _MOST_AGENTS, f"is past the limit of {_MOST_AGENTS:,} agents")
    if (dates := _dates(columns, date_order)) is None:
        rows, days = np.nonzero(weekdays_of_rows(table))
    else:
        rows, days = np.arange(len(table)), dates
    if (stated := _stated_ends(columns, starts)) is None:
        starts = _past_midnight(starts) if columns.date != start else starts
    order = np.lexsort([starts[rows], days])
    rows, days = rows[order], days[order]

    if stated is not None:
        ends, is_open_ended = stated[rows], np.zeros(len(rows), bool)
        _note_overlaps(columns, days * DAY + starts[rows], days * DAY + ends)
    else:
        if len(again := rows[1:][np.diff(days * DAY + starts[rows]) == 0]):
            problem = "comes twice for one day: give one row for each slot, or add a column 'end'"
            table.refuse(start, np.isin(np.arange(len(table)), again), problem)
        ends, is_open_ended = _implied_ends(table, days, starts[rows], shared=columns.is_grid)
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


def _clocks(table: Table, index: int, start: int) -> Floats:
    """Beside starts that are fractions of a day, an end of 1 is midnight."""
    if table.kind(start) == table.kind(index) == "number" and read_numbers(table, start).max() < 1:
        seconds = read_numbers(table, index) * DAY
    else:
        seconds = read_clocks(table, index).local / SECOND_US
    seconds = np.round(seconds / MINUTE) * MINUTE
    if (wrong := (seconds > DAY) | (seconds < 0)).any():
        table.refuse(index, wrong, "is not a time of day such as 08:30")
    return np.asarray(seconds)


def _past_midnight(starts: Floats) -> Floats:
    """Slots that run on evenly from 23:00 to 00:00, and stop short of the first, are one night."""
    in_order = starts[np.sort(np.unique(starts, return_index=True)[1])]
    steps = np.diff(in_order)
    if len(steps) < 2 or np.count_nonzero(steps < 0) != 1 or np.ptp(steps % DAY):
        return starts
    return np.asarray(starts + DAY * (starts < in_order[0]))


def _dates(columns: RosterColumns, order: str | None) -> Ints | None:
    if columns.date is None:
        return None
    days = read_stamps(columns.table, columns.date, order).local // DAY_US
    return None if days.max() < _FIRST_REAL_DAY else days


def _stated_ends(columns: RosterColumns, starts: Floats) -> Floats | None:
    table, start = columns.table, columns.start
    if columns.end is not None:
        ends = _clocks(table, columns.end, start)
    elif table.kind(start) == "span":
        spans = [SPAN.fullmatch(folded(cell)) for cell in table.text(start).to_pylist()]
        ends = np.array([span and clock_seconds(span[2]) for span in spans], float)
        if np.isnan(ends).any():
            table.refuse(start, np.isnan(ends), "is not a slot such as 08:00-08:30")
    else:
        return None
    ends = ends + MINUTE * (ends // MINUTE % 5 == 4)  # 08:29 includes that minute
    return np.asarray(np.where(ends > starts, ends, ends + DAY))


def _note_overlaps(columns: RosterColumns, starts: Floats, ends: Floats) -> None:
    if (starts[1:] >= ends[:-1]).all():
        return
    table, start = columns.table, columns.start
    if doubtful := columns.may_be_alternatives:
        raise InputError(
            f"some rows overlap in time, and differ in {table.listing(doubtful)}. If that gives "
            "their weekdays, name it 'days'. If they are all on duty together, name it 'shift'"
        )
    cells = pc.binary_join_element_wise(*map(table.text, range(len(table.names))), "\t").to_numpy()
    is_copy = ~np.isin(np.arange(len(table)), np.unique(cells, return_index=True)[1])
    if is_copy.any():
        table.refuse(start, is_copy, "is in a copy of another row: delete it, or add the two up")
    table.notes.add("Some rows overlap in time, and their agents were added up.", caveat=True)


def _implied_ends(table: Table, days: Ints, starts: Floats, *, shared: bool) -> tuple[Floats, Mask]:
    """Rows at even steps of up to an hour are slots. Others hold until the next one.

    In a grid of days and times, the starts are `shared`, and a blank cell has no agents.
    """
    grid, same_day = np.unique(starts), np.diff(days) == 0
    steps = np.diff(grid) if shared else np.diff(starts)[same_day]
    step, are_slots = usual_step(steps) if len(grid) > 2 and len(steps) else (DAY, False)
    if shared:
        following = np.append(grid, np.nan)[np.searchsorted(grid, starts) + 1]
    else:
        following = np.append(np.where(same_day, starts[1:], np.nan), np.nan)
    if are_slots and step <= HOUR:
        table.notes.add(f"Each row is a slot of {show_length(step, has_clock=True)}.")
        return np.fmin(starts + step, following), np.zeros(len(starts), bool)
    tomorrow = DAY + starts[np.searchsorted(days, days)]
    next_row = np.append((days * DAY + starts)[1:], np.inf) - days * DAY
    return np.fmin(following, np.minimum(tomorrow, next_row)), np.isnan(following)
