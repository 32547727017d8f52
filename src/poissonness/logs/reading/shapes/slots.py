"""Interval reports, in which a row is a slot of time and a column says how many arrived in it."""

from dataclasses import dataclass

import numpy as np

from poissonness.common.arrays import Floats, Ints, Mask
from poissonness.common.errors import InputError
from poissonness.common.options import command, option
from poissonness.common.text import counted, folded
from poissonness.logs.reading.log import SlotCounts
from poissonness.logs.reading.shapes.forecast import not_a_log, rate_unit
from poissonness.logs.reading.tables.cells import SPAN, clock_seconds
from poissonness.logs.reading.tables.choosing import best_named, only_one
from poissonness.logs.reading.tables.columns import codes, distinct
from poissonness.logs.reading.tables.names import Meaning, is_duration, is_period, says, words
from poissonness.logs.reading.tables.numbers import read_numbers, read_whole_numbers
from poissonness.logs.reading.tables.roles import Role, Roles
from poissonness.logs.reading.tables.table import NONE, ColumnName, Table
from poissonness.logs.reading.times.resolution import step_of
from poissonness.logs.reading.times.timeline import Dating, Timeline
from poissonness.logs.units import DAY, DAY_US, SECOND_US, show_length

_ROWS_LOOKED_AT, _MOST_CELLS = 20_000, 50_000_000  # these bound the time and the memory
_MINUTE_US = 60 * SECOND_US
_NEARLY_ALL = 0.8  # of the steps between times being one tick: a grid, and no arrivals
_FEWEST_SLOTS = 5  # fewer arrivals may be evenly spaced by chance
_FEW_TIES = 0.01  # of the rows, as at a change of the clock
_TELLING_TIES = 3  # that arrivals would have had: they have none once in 20 logs
_OF_EXPECTED_TIES = 0.1  # a report may have this share of them, as at a change of the clock
_COARSE_US = 15 * _MINUTE_US  # reports use such steps, and logs of arrivals seldom do
_MANY_FRACTIONS = 0.2  # of the counts; fewer may be slips, and their rows are named
_SMALL_MEAN = 5  # below it, a slot is empty at least once in 150 days


def names_counts(name: str) -> bool:
    return (
        says(name, Meaning.COUNT, Meaning.ARRIVALS)
        and not says(name, Meaning.MONEY)
        and not is_duration(name)
        and not is_period(name)
    )


def likeliest_counts(table: Table, among: list[int]) -> list[int]:
    return best_named(
        table,
        among,
        lambda name: not says(name, Meaning.NOT_ARRIVALS),
        lambda name: says(name, Meaning.COUNT),
        names_counts,
        lambda name: bool({"offered", "incoming", "arrivals", "received"} & {*words(name)}),
    )


def count_column(timeline: Timeline, given: ColumnName | None) -> int | None:
    """The column of counts, if the rows are slots. If that is not clear, ask."""
    table = timeline.table
    if given is not None:
        return None if table.means_none(given) else table.find(given, option("count"))
    head = table.head(_ROWS_LOOKED_AT)
    roles = Roles(head)
    others = [i for i in range(len(table.names)) if i not in timeline.indices]
    numbers = [
        index
        for index in others
        if roles[index] in (Role.COUNT, Role.MEASUREMENT) and not is_period(table.names[index])
    ]
    spacing = _spacing(timeline, head, roles)
    # On a grid, a column that is named as counts is meant as such, whatever its cells are.
    unusable = [i for i in others if roles[i] in (Role.EMPTY, Role.UNREADABLE, Role.CATEGORY)]
    likely = likeliest_counts(table, numbers or (unusable if spacing.is_grid else []))
    named = [index for index in likely if names_counts(table.names[index])]
    if named and (spacing.is_grid or spacing.suggests_slots):
        return only_one(table, named, "counts", "count")
    one_row_each = spacing.is_grid and spacing.once_each
    if one_row_each and len(numbers) == len(others) == 1 and roles[numbers[0]] == Role.COUNT:
        return numbers[0]
    step = show_length(spacing.tick / SECOND_US, has_clock=True)
    if (one_row_each and numbers) or (named and spacing.tick >= _COARSE_US):
        raise InputError(
            f"the times lie on steps of {step}, as in a report of counts, beside "
            f"{table.listing(likely)}: give {option('count', table.names[likely[0]])} if a column "
            f"says how many arrived, or {option('count', NONE)} if each row is one arrival"
        )
    if one_row_each:
        note = f"There is one row every {step}, as in a schedule or a report, and no column of"
        table.notes.add(f"{note} counts. Each row was taken as an arrival.", caveat=True)
    elif named and _may_be_batches(head, roles, named[0]):
        table.notes.add(
            f"Each row was taken as one arrival. If {table.label(named[0])} says how many it "
            f"stands for, give {option('count', table.names[named[0]])}.",
            caveat=True,
        )
    return None


def _may_be_batches(table: Table, roles: Roles, index: int) -> bool:
    """Beside each row's own id, a name such as "reply count" counts something that the row has."""
    nouns = [word for word in words(table.names[index]) if not says(word, Meaning.COUNT)]
    of_arrivals = not nouns or any(says(f"{w} {w}s", Meaning.ARRIVALS) for w in nouns)
    varies = roles[index] == Role.COUNT and len({*table.sample(index)}) > 1
    return varies and (of_arrivals or not roles.having(Role.IDENTIFIER))


@dataclass(frozen=True)
class _Spacing:
    """How the first rows' times lie."""

    tick: int  # in microseconds
    once_each: bool  # no two rows share a time
    is_grid: bool  # nearly every tick has a row, or a row for each group
    suggests_slots: bool  # by its name, or by having no ties where arrivals would


def _spacing(timeline: Timeline, head: Table, roles: Roles) -> _Spacing:
    local = timeline.local[: len(head)]
    instants = np.unique(local)
    tick = step_of(instants) or DAY_US
    steps = np.diff(instants)
    if tick < DAY_US:  # a night is no gap in the grid
        steps = steps[np.diff(instants // DAY_US) == 0]
    # Weeks and months are ticks too, though a month is up to 31 / 28 of another.
    longest = tick if tick < DAY_US or not len(steps) else steps.min() * 31 // 28
    adjacent = float(np.mean(steps <= longest)) if len(steps) else 0
    once_each = len(local) - len(instants) <= _FEW_TIES * len(local)
    is_grid = adjacent >= _NEARLY_ALL and len(instants) >= _FEWEST_SLOTS
    labelled = roles[timeline.indices[-1]] == Role.SLOT or says(timeline.names[-1], Meaning.SLOT)
    # Arrivals that fill a share q of the ticks repeat a time in about q / 2 of those.
    expected, ties = len(instants) * adjacent / 2, len(local) - len(instants)
    too_few_ties = once_each and expected >= _TELLING_TIES and ties <= _OF_EXPECTED_TIES * expected
    return _Spacing(
        tick,
        once_each,
        is_grid and (once_each or _has_groups(head, roles, local)),
        tick >= _MINUTE_US and (labelled or too_few_ties),
    )


def _has_groups(table: Table, roles: Roles, local: Ints) -> bool:
    """Whether every time has one row for each value of a column such as "queue"."""
    labels = roles.having(Role.CATEGORY, Role.IDENTIFIER)[:10]
    instants = np.unique(local, return_inverse=True)[1]
    coded = [codes(table.text(index)) for index in labels]
    together = [np.unique(coded, axis=1, return_inverse=True)[1].ravel()] if len(coded) > 1 else []
    for group in coded + together:
        cells = len(np.unique(instants * (group.max() + 1) + group))
        dense = len(table) >= (instants.max() + 1) * (group.max() + 1) / 2
        if cells >= (1 - _FEW_TIES) * len(table) and dense:
            return True
    return False


def are_slots(timeline: Timeline) -> bool:
    """Else the counts are the sizes of batches, each at its own time."""
    instants = np.unique(timeline.local)
    tick = step_of(instants)
    return tick >= _MINUTE_US or (tick > 0 and np.mean(np.diff(instants) == tick) >= _NEARLY_ALL)


def slot_counts(timeline: Timeline, index: int) -> SlotCounts:
    """`index` is the column of counts. A slot whose cell there is blank is not known."""
    table, local = timeline.table, timeline.local
    width = _width(timeline)
    _refuse_a_forecast(table, index, width / SECOND_US)
    counts = np.full(len(table), np.nan)
    counts[~table.missing(index)] = read_whole_numbers(table.filled(index), index)
    day, clock = np.divmod(local, DAY_US)
    if width == DAY_US:
        clock = clock * 0
        if len(days := np.unique(day)) > 2 and np.diff(days).min() > 3:  # more than a weekend
            raise InputError(
                f"the counts are for periods longer than a day: run {command('counts')}"
            )
    days = np.unique(day)
    starts = np.arange(clock.min(), clock.max() + 1, width)
    if (np.ptp(days) + 1) * len(starts) > _MOST_CELLS:
        raise InputError(f"the report spans more than the limit of {_MOST_CELLS:,} slots")
    # A report that never shows a 0 may leave the empty slots out.
    leaves_out = bool(np.nanmin(counts) > 0)
    if leaves_out and np.nansum(counts) / len(days) < _SMALL_MEAN:
        days = np.arange(days[0], days[-1] + 1)
    cell = np.searchsorted(days, day) * len(starts) + (clock - starts[0]) // width
    size = len(days) * len(starts)
    rows = np.bincount(cell, minlength=size)
    grid = np.where(rows > 0, np.bincount(cell, counts, size), np.nan)
    if (rows > 1).any():
        _settle_repeats(table, grid, rows, cell, counts)
    grid = grid.reshape(len(days), -1)
    if leaves_out:
        _fill_empty_slots(table, grid, rows.reshape(grid.shape) == 0, cell.min(), cell.max())
    table.notes.add(f"Read {table.label(index)} as the number of arrivals in each slot.")
    seen = np.isfinite(grid).any(axis=0)
    return SlotCounts(
        counts=grid[:, seen],
        starts=starts[seen] / SECOND_US,
        width=width / SECOND_US,
        days=days - days[0],
        first_day=np.datetime64(int(days[0]), "D") if timeline.dating == Dating.DATES else None,
        weekdays=None if timeline.dating == Dating.NONE else (days + 3) % 7,
        columns=[*timeline.names, table.names[index]],
    )


def _refuse_a_forecast(table: Table, index: int, width: float) -> None:
    if rate_unit(table.names[index]) not in (None, width):
        raise not_a_log(f"{table.label(index)} is a rate, and no count of a slot")
    named_so = says(table.names[index], Meaning.FORECAST)
    # In a column of counts, 1.008 is 1008. In a forecast it is more likely a fraction.
    values = read_numbers(table.filled(index), index, whole=not named_so)
    if np.mean(values % 1 > 0) > _MANY_FRACTIONS:
        raise not_a_log(
            f"{table.label(index)} holds fractions, such as {values[values % 1 > 0][0]:g}"
        )
    if named_so:
        table.notes.add(
            f"{table.label(index)} was taken as calls that came. A forecast varies less than real "
            f"calls do: to plan from one, give it as {option('forecast')}, beside a log.",
            caveat=True,
        )


def _settle_repeats(table: Table, sums: Floats, rows: Ints, cell: Ints, counts: Floats) -> None:
    """Slots that have several rows, whose `sums` are corrected in place."""
    again = rows[cell] > 1
    copies = (counts * rows[cell] == sums[cell])[again]
    repeated = counted(int((rows > 1).sum()), "slot")
    if copies.all() and len(np.unique(counts[again])) > 1:  # separate groups would not all agree
        sums /= np.maximum(rows, 1)
        note = f"Took each of {repeated} once, as its rows are copies of each other."
        table.notes.add(note, caveat=True)
    elif (rows > 1).sum() <= _FEW_TIES * len(cell):
        sums[rows > 1] = np.nan
        table.notes.add(f"Left out {repeated} with two rows, as at a change of the clock.")
    else:
        note = f"Added up the rows of each slot; {option('where')} keeps one group of them."
        table.notes.add(note, caveat=True)


def _width(timeline: Timeline) -> int:
    """Of a slot, in microseconds. Spans such as 08:00-08:30 must be of one length."""
    table, index = timeline.table, timeline.indices[-1]
    step = step_of(np.unique(timeline.local)) or DAY_US
    if table.kind(index) != "span":
        return step
    spans = filter(None, (SPAN.fullmatch(folded(cell)) for cell in distinct(table.text(index))[0]))
    lengths = [((clock_seconds(s[2]) or 0) - (clock_seconds(s[0]) or 0)) % (DAY / 2) for s in spans]
    if np.ptp(lengths) > 0 and max(lengths) * SECOND_US > step:
        raise InputError(
            f"the slots in {table.label(index)} are of different lengths: run "
            f"{command('counts')} with {option('by', table.names[index])}"
        )
    return step if step < DAY_US else round((lengths[0] or DAY) * SECOND_US)


def _fill_empty_slots(table: Table, grid: Floats, absent: Mask, first: int, last: int) -> None:
    """An absent slot is a 0 where counts are small. Where they are large, the place was closed."""
    present = np.isfinite(grid).sum(axis=0)
    own = np.nansum(grid, axis=0) / np.maximum(present, 1)
    means = np.where(present > 0, own, np.nanmean(grid))
    within = np.zeros(grid.size, bool)
    within[first : last + 1] = True
    empty = absent & (means < _SMALL_MEAN) & within.reshape(grid.shape)
    if empty.any():
        grid[empty] = 0
        missing = counted(int(empty.sum()), "missing slot")
        table.notes.add(f"No row has a count of 0, so {missing} count as 0.", caveat=True)
