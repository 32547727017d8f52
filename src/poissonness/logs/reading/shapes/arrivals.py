"""From a table to arrivals: find its shape, and read it in the way that suits that shape."""

from dataclasses import dataclass, replace

import numpy as np

from poissonness.common.arrays import Floats, Times
from poissonness.common.errors import InputError
from poissonness.common.options import command, option
from poissonness.logs.reading.log import ArrivalTimes, RowTimes, SlotCounts
from poissonness.logs.reading.scope import out_of_scope
from poissonness.logs.reading.shapes.cases import arrival_rows
from poissonness.logs.reading.shapes.forecast import not_a_log
from poissonness.logs.reading.shapes.plain_times import (
    are_plain_numbers,
    gap_column,
    holds_gaps,
    holds_trials,
    is_bare_clock,
    times_from_gaps,
)
from poissonness.logs.reading.shapes.plausibility import check_plausible
from poissonness.logs.reading.shapes.rate_table import RATE, START, is_rate_table
from poissonness.logs.reading.shapes.slots import are_slots, count_column, names_counts, slot_counts
from poissonness.logs.reading.shapes.wide import as_long
from poissonness.logs.reading.tables.choosing import equal_steps, refuse_labels
from poissonness.logs.reading.tables.numbers import read_numbers, read_whole_numbers
from poissonness.logs.reading.tables.roles import Role, Roles
from poissonness.logs.reading.tables.table import NONE, ColumnName, Table, without_bad_rows
from poissonness.logs.reading.times.local_time import note_doubled_hour, on_one_clock
from poissonness.logs.reading.times.resolution import (
    detect_resolution,
    on_ticks,
    step_of,
    without_heaps,
)
from poissonness.logs.reading.times.time_columns import (
    find_columns,
    named_columns,
    with_day,
    with_parts_joined,
)
from poissonness.logs.reading.times.timeline import Dating, Timeline, read_timeline
from poissonness.logs.reading.times.window import Moment, plain_window, timed_window, within
from poissonness.logs.units import DAY_US, SECOND_US

_MOST_ARRIVALS = 50_000_000  # that the rows of a table may stand for
_EQUAL_STEPS = 0.9  # of all the steps, since a table of counts may skip a night or a row


@dataclass(frozen=True)
class ArrivalOptions:
    """What the user said about the arrivals in a table. None means "work it out"."""

    time: tuple[ColumnName, ...] = ()
    gaps: bool = False
    case: ColumnName | None = None
    count: ColumnName | None = None
    window: tuple[Moment, ...] | None = None
    date_order: str | None = None
    timezone: str | None = None
    resolution_stated: bool = False  # then the times are not searched for heaps or ticks
    plain_numbers: bool = False  # then numbers never stand for dates or times of day


def read_arrivals(table: Table, given: ArrivalOptions) -> ArrivalTimes | SlotCounts:
    if not given.count and is_rate_table(table):
        raise not_a_log(f"the table has the columns '{START}' and '{RATE}'")
    log = without_bad_rows(table, lambda rows: _read(rows, given))
    if isinstance(log, ArrivalTimes) and not (given.gaps or given.count):
        with table.notes.explaining_errors():
            check_plausible(log, table, named_by_user=bool(given.time))
    return log


def _read(table: Table, given: ArrivalOptions) -> ArrivalTimes | SlotCounts:
    if not (given.time or given.gaps or given.count) and (long := as_long(table, Roles(table))):
        timeline = read_timeline(long.table, long.day_and_slot, given.date_order, has_clock=True)
        return _from_timeline(timeline, len(long.table.names) - 1, given)
    table = with_parts_joined(table)
    roles = Roles(table)
    if given.gaps:
        at = table.find(given.time[0], option("time")) if given.time else gap_column(table, roles)
        return _from_numbers(table, at, given, gaps=True)
    if given.time:
        indices = named_columns(table, roles, given.time)
    elif holds_trials(table, roles):
        raise out_of_scope("each row holds a rising run of times")
    else:
        indices = find_columns(table, roles, given.date_order)
    last = indices[-1]
    if len(indices) == 1 and given.plain_numbers and table.kind(last) == "number":
        return _from_numbers(table, last, given, gaps=False)
    if len(indices) == 1 and are_plain_numbers(table, roles, last):
        if not is_bare_clock(table, last):
            return _from_numbers(table, last, given, gaps=False)
        indices = with_day(table, roles, last)
    has_clock = len(indices) == 2 or roles[last] == Role.CLOCK or is_bare_clock(table, last)
    has_clock |= table.kind(last) in ("clock", "span")
    timeline = read_timeline(table, indices, given.date_order, has_clock=has_clock)
    return _from_timeline(timeline, count_column(timeline, given.count), given)


def _from_timeline(
    timeline: Timeline, count: int | None, given: ArrivalOptions
) -> ArrivalTimes | SlotCounts:
    notes = timeline.table.notes
    if count is None:
        first = arrival_rows(timeline.table, timeline.local, given.case, timeline.indices)
        timeline = timeline.keep(first)
    local, changes = on_one_clock(timeline.stamps, given.timezone, notes)
    timeline, window = timeline.at(local), None
    if given.window:
        window = timed_window(given.window, timeline, given.date_order)
        timeline = timeline.keep(within(timeline.local, window, notes))
    local = timeline.local
    rows = RowTimes(timeline.table.lines, local)
    if count is not None:
        if are_slots(timeline):
            return replace(slot_counts(timeline, count), rows=rows)
        timeline = timeline.filled(count)
        local = _repeated(timeline.local, read_whole_numbers(timeline.table, count))
    if (local[1:] < local[:-1]).any():
        local = np.sort(local)
    if timeline.dating == Dating.DATES and timeline.stamps.offsets is None and not given.timezone:
        note_doubled_hour(local, notes)
    if not given.resolution_stated:
        local = without_heaps(local, notes)
        if window is not None and local[0] < window[0]:
            window = np.array([local[0], window[1]])  # rounding down has moved the first arrival
    start = (local[0] if window is None else window[0]) // DAY_US * DAY_US
    first_day = np.datetime64(int(start // DAY_US), "D")
    return ArrivalTimes(
        (local - start) / SECOND_US,
        timeline.names,
        step_of(local) / SECOND_US or None,
        has_clock=True,
        first_day=None if timeline.dating == Dating.NONE else first_day,
        clock_changes=tuple((changes - start) / SECOND_US),
        window=None if window is None else tuple(((window - start) / SECOND_US).tolist()),
        weekdays_only=timeline.dating == Dating.WEEKDAYS,
        rows=rows,
        utc_offsets=timeline.stamps.kept_offsets(given.timezone),
    )


def _from_numbers(table: Table, index: int, given: ArrivalOptions, *, gaps: bool) -> ArrivalTimes:
    name = table.names[index]
    if not given.time and not gaps:
        refuse_labels(table, index, "times", "time")
    table = table.filled(index)
    times = read_numbers(table, index)
    if gaps or holds_gaps(table, index, times, named_by_user=bool(given.time)):
        times, step = times_from_gaps(table, index)
    else:
        _refuse_numbered_slots(table, index, times, given)
        step = detect_resolution(times)
        if not given.resolution_stated:
            times, step = on_ticks(times, step, table.notes)
        rows = arrival_rows(table, times, given.case, [index])
        table, times = table.keep(rows), times[rows]
    window = plain_window(given.window) if given.window else None
    if window is not None:
        rows = within(times, window, table.notes)
        table, times = table.keep(rows), times[rows]
    if given.count and not table.means_none(given.count):
        count = table.find(given.count, option("count"))
        times = _repeated(times, read_whole_numbers(table, count))
    ends = None if window is None else tuple(window.tolist())
    return ArrivalTimes(np.sort(times), [name], step, window=ends)


def _refuse_numbered_slots(table: Table, index: int, times: Floats, given: ArrivalOptions) -> None:
    """Times such as 0, 5, 10 beside a column of counts."""
    counts = [at for at in Roles(table).having(Role.COUNT) if at != index]
    named = [at for at in counts if names_counts(table.names[at])]
    # Beside a column that is named as counts, a time may repeat: a day has several slots.
    regular = counts and equal_steps(np.unique(times) if named else times, 3) > _EQUAL_STEPS
    if regular and given.count is None:
        likely = named or counts
        raise InputError(
            f"{table.label(index)} rises in equal steps, as in a table of counts such as "
            f"{table.listing(likely)}: run {command('counts')}, or give "
            f"{option('count', NONE)} if each row is one arrival"
        )


def _repeated(times: Times, counts: Floats) -> Times:
    if not 0 < counts.sum() <= _MOST_ARRIVALS:
        raise InputError(f"the counts must add up to between 1 and {_MOST_ARRIVALS:,} arrivals")
    return np.repeat(times, counts.astype(np.int64))
