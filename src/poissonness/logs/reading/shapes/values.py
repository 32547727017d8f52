"""From a table to a sample of values, such as service times."""

from dataclasses import dataclass

import numpy as np

from poissonness.common.arrays import Floats
from poissonness.common.errors import InputError
from poissonness.common.options import option
from poissonness.logs.reading.tables.choosing import (
    best_named,
    only_one,
    refuse_steps,
    refuse_times,
    sole_column,
    times_hint,
)
from poissonness.logs.reading.tables.names import Meaning, is_duration, is_gap, is_period, says
from poissonness.logs.reading.tables.numbers import read_numbers
from poissonness.logs.reading.tables.roles import Role, Roles
from poissonness.logs.reading.tables.table import ColumnName, Table, without_bad_rows
from poissonness.logs.reading.times.clocks import read_clocks
from poissonness.logs.reading.times.resolution import detect_resolution
from poissonness.logs.reading.times.stamps import read_stamps
from poissonness.logs.units import DAY, SECOND_US


@dataclass(frozen=True)
class ValueOptions:
    column: ColumnName | None = None
    start: ColumnName | None = None
    end: ColumnName | None = None
    date_order: str | None = None
    resolution: float | None = None  # infinite for no un-rounding
    keep_zeros: bool | None = None


@dataclass(frozen=True)
class Values:
    values: Floats  # in the file's order
    column: str
    resolution: float | None


def read_values(table: Table, given: ValueOptions, support: tuple[float, float]) -> Values:
    """`support` is the range of the distribution. A value outside it is refused."""
    return without_bad_rows(table, lambda rows: _read(rows, given, support))


def _read(table: Table, given: ValueOptions, support: tuple[float, float]) -> Values:
    if given.start or given.end:
        table, index, values = _between(table, given)
        start = table.find(given.start or "", option("start"))
        name = f"{table.names[index]} - {table.names[start]}"
    else:
        index = table.find(given.column, option("column")) if given.column else _column(table)
        refuse_times(table, index, "values")
        table = table.filled(index)
        values, name = read_numbers(table, index), table.names[index]
        refuse_steps(table, index, values, "values", named=bool(given.column))
        if not given.column and len(table.names) == 2 and name.lower() in ("freq", "frequency"):
            found = f"{table.label(index)} may say how often each value occurred"
            raise InputError(f"{found}: give a row for each value, or {option('column', name)}")
    step = detect_resolution(values) if given.resolution is None else given.resolution
    step = None if step == np.inf else step
    low, high = support
    if (outside := (values < low) | (values > high)).any():
        table.refuse(index, outside, f"is outside the distribution's range, {low:g} to {high:g}")
    if low == 0:
        values = _settle_zeros(table, values, step, given.keep_zeros)
    return Values(values, name, step)


def _column(table: Table) -> int:
    if len(table.names) == 1:
        return sole_column(table, "values")
    roles = Roles(table)
    # A time of day is no value, unless it is all there is: 3:44 may be minutes and seconds.
    clocks = [at for at in roles.having(Role.CLOCK) if table.kind(at) != "duration"]
    lengths = [at for at in roles.having(Role.DURATION, Role.CLOCK) if at not in clocks]
    numeric = sorted(lengths + roles.having(Role.MEASUREMENT, Role.COUNT))
    numeric += [i for i in roles.having(Role.UNREADABLE) if is_duration(table.names[i])]
    times = roles.having(Role.STAMP) + clocks
    if len(times) > 1 and not (lengths or table.saying(numeric, Meaning.TIME, Meaning.UNIT)):
        start, end = option("start", table.names[times[-2]]), option("end", table.names[times[-1]])
        other = f", or name a column with {option('column')}" if numeric else ""
        raise InputError(
            f"found no durations among {table.listing()}: give two times, as in "
            f"{start} {end}{other}{times_hint(table)}"
        )
    numeric = [i for i in numeric if i in lengths or not _numbers_periods(table.names[i])] or clocks
    likely = best_named(
        table,
        numeric,
        lambda name: is_duration(name) and says(name, Meaning.SERVICE),
        lambda name: is_duration(name) and not is_gap(name),
    )
    return only_one(table, [at for at in likely if at in lengths] or likely, "values", "column")


def _numbers_periods(name: str) -> bool:
    return is_period(name) and not says(name, Meaning.TIME, Meaning.UNIT)


def _between(table: Table, given: ValueOptions) -> tuple[Table, int, Floats]:
    """The rows that have both times, the later one's column, and the time between them."""
    if not (given.start and given.end) or given.column:
        both = f"{option('start')} and {option('end')}"
        raise InputError(f"{both} go together, and in place of {option('column')}")
    start, end = table.find(given.start, option("start")), table.find(given.end, option("end"))
    table = table.filled(start).filled(end)
    roles = Roles(table)
    dated = [roles[index] in (Role.STAMP, Role.DATE) for index in (start, end)]
    if not any(dated) and table.kind(start) in ("number", "duration"):
        # Subtracting leaves errors in the last digits, which would hide the resolution.
        values = np.round(read_numbers(table, end) - read_numbers(table, start), 9)
    else:
        first, last = (
            read_stamps(table, index, given.date_order) if all(dated) else read_clocks(table, index)
            for index in (start, end)
        )
        values = (last.local - first.local) / SECOND_US
        if first.offsets is not None and last.offsets is not None:
            values = ((last.local - last.offsets) - (first.local - first.offsets)) / SECOND_US
        if not all(dated):
            values = np.where(values < -DAY / 2, values + DAY, values)  # past midnight
        table.notes.add(
            f"The values are the seconds from {table.label(start)} to {table.label(end)}."
        )
    if (values < 0).any():
        table.refuse(end, values < 0, f"comes before {table.label(start)}")
    return table, end, values


def _settle_zeros(table: Table, values: Floats, step: float | None, keep: bool | None) -> Floats:
    """Keep zeros that rounding explains. Others, such as calls never served, are no durations."""
    zeros = values == 0
    if not zeros.any():
        return values
    if keep and not step:
        raise InputError(
            f"{option('keep_zeros', True)} needs a {option('resolution')}, for the smallest values"
        )
    if keep is None:
        next_up = np.count_nonzero(~zeros & (values < 1.5 * (step or 0)))
        # A density that is highest at 0 gives at most about twice the next value's count.
        keep = bool(step) and zeros.sum() <= 2 * next_up + 3 * np.sqrt(next_up)
    if keep:
        table.notes.add(
            f"Zeros, of which there are {zeros.sum():,}, were taken as small values that were "
            f"rounded; {option('keep_zeros', False)} leaves them out."
        )
        return values
    table.drop(
        zeros, f"of zero, not taken as rounded values; {option('keep_zeros', True)} overrides"
    )
    return np.asarray(values[~zeros])
