"""The times that a user gives: the window in which arrivals were observed, and closures."""

import datetime
import numbers
from collections.abc import Sequence

import numpy as np

from poissonness.common.arrays import Floats, Ints, Mask, Times
from poissonness.common.errors import InputError
from poissonness.common.options import option
from poissonness.common.text import counted, quoted
from poissonness.logs.reading.notes import Notes
from poissonness.logs.reading.tables.cells import kind_of
from poissonness.logs.reading.tables.columns import text_column
from poissonness.logs.reading.tables.numbers import read_numbers
from poissonness.logs.reading.tables.table import Table
from poissonness.logs.reading.times.clocks import read_clocks
from poissonness.logs.reading.times.stamps import read_stamps
from poissonness.logs.reading.times.timeline import Dating, Timeline
from poissonness.logs.units import DAY_US

# Text is kept until the file is read, as the file's own dates may settle its order.
Moment = str | float | datetime.date | datetime.time | np.datetime64


def plain_window(ends: Sequence[Moment]) -> Floats:
    try:
        return _in_order(plain_numbers(ends))
    except InputError as error:
        raise _wrong(ends, "two numbers in the unit of the times, such as 0,480") from error


def timed_window(ends: Sequence[Moment], timeline: Timeline, order: str | None) -> Ints:
    """In microseconds on the local clock. A log of one day takes times of day."""
    day = timeline.local // DAY_US
    try:
        if is_clock(ends[0]) and (day.min() == day.max() or timeline.dating == Dating.NONE):
            start, end = _in_pair(clock_times(ends))
            return _in_order(day.min() * DAY_US + np.array([start, end + DAY_US * (end <= start)]))
        if timeline.dating == Dating.DATES and not is_clock(ends[0]):
            return _in_order(local_times(ends, order))
    except InputError as error:
        if "may be" in str(error):  # an order of day and month that only the user can settle
            raise InputError(f"{option('window')}: write the dates as 2024-04-13") from error
    example = "2024-04-01,2024-05-01" if timeline.dating == Dating.DATES else "08:00,17:00"
    raise _wrong(ends, f"two times like the file's, such as {example}")


def within(times: Times, window: Times, notes: Notes) -> Mask:
    inside: Mask = (times >= window[0]) & (times < window[1])
    if not inside.any():
        raise InputError(f"{option('window')}: no time lies within it")
    if not inside.all():
        notes.add(f"Left out {counted(int((~inside).sum()), 'row')} outside the window.")
    return inside


def is_clock(moment: Moment) -> bool:
    if isinstance(moment, str):
        return kind_of(moment.strip()) == "clock"
    return isinstance(moment, datetime.time)


def is_whole_day(moment: Moment, *, also_midnight: bool = False) -> bool:
    """Whether it is a date. pandas and NumPy often hold one as the midnight that starts it."""
    if also_midnight and isinstance(moment, datetime.datetime | np.datetime64):
        return _local_time(moment, None) % DAY_US == 0
    if isinstance(moment, np.datetime64):
        return bool(moment.dtype == np.dtype("datetime64[D]"))
    if isinstance(moment, str):
        return kind_of(moment.strip()) == "date" or moment.strip().isdecimal()
    return isinstance(moment, datetime.date) and not isinstance(moment, datetime.datetime)


def plain_numbers(moments: Sequence[Moment]) -> Floats:
    if all(isinstance(moment, numbers.Real) for moment in moments):
        return np.array(moments, float)
    return read_numbers(_as_table(moments), 0)


def clock_times(moments: Sequence[Moment]) -> Ints:
    """In microseconds from midnight."""
    plain = [m.replace(tzinfo=None) if isinstance(m, datetime.time) else m for m in moments]
    return np.array([read_clocks(_as_table([moment]), 0).local[0] for moment in plain])


def local_times(moments: Sequence[Moment], order: str | None) -> Ints:
    """In microseconds since 1970, on the clock that each is written in."""
    if all(isinstance(moment, str) for moment in moments):
        days = [is_whole_day(moment) for moment in moments]
        if len({*days}) == 1:  # read together, one date may settle the order of the other
            return read_stamps(_as_table(moments), 0, order).local
    return np.array([_local_time(moment, order) for moment in moments])


def date_of(moment: Moment, named_by: str) -> np.datetime64:
    """A date, or the midnight that starts one."""
    wrong = InputError(f"{named_by} takes a date such as 2025-01-06, not {quoted(str(moment))}")
    if not isinstance(moment, str | datetime.date | np.datetime64):
        raise wrong
    try:
        day, clock = divmod(int(local_times([moment], None)[0]), DAY_US)
    except InputError as error:
        raise wrong from error
    if clock:
        raise wrong
    return np.datetime64(day, "D")


def _local_time(moment: Moment, order: str | None) -> int:
    if isinstance(moment, datetime.datetime):
        moment = moment.replace(tzinfo=None)
    if not isinstance(moment, datetime.date | np.datetime64):
        return int(read_stamps(_as_table([moment]), 0, order).local[0])
    if moment != moment:
        raise InputError("not a time")
    return int(np.datetime64(moment).astype("datetime64[us]").astype(np.int64))


def _as_table(moments: Sequence[Moment]) -> Table:
    texts = [str(moment).strip() for moment in moments]
    if not all(texts):
        raise InputError("an end is blank")
    return Table(["window"], [text_column(texts)], np.arange(1, len(texts) + 1), Notes())


def _in_pair(ends: Times) -> Times:
    if len(ends) != 2:
        raise InputError("not two ends")
    return ends


def _in_order(ends: Times) -> Times:
    if not -np.inf < _in_pair(ends)[0] < ends[1] < np.inf:
        raise InputError("the end is not after the start")
    return ends


def _wrong(ends: Sequence[Moment], wanted: str) -> InputError:
    given = quoted(",".join(map(str, ends)))
    return InputError(f"{option('window')} takes START,END, in that order: {wanted}, not {given}")
