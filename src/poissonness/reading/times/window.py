"""The time in which, as the user says, arrivals were observed."""

import numpy as np

from poissonness.arrays import Floats, Ints, Times
from poissonness.errors import InputError
from poissonness.options import option
from poissonness.reading.notes import Notes
from poissonness.reading.tables.cells import kind_of
from poissonness.reading.tables.columns import Mask, text_column
from poissonness.reading.tables.numbers import read_numbers
from poissonness.reading.tables.table import Table
from poissonness.reading.times.clocks import read_clocks
from poissonness.reading.times.stamps import read_stamps
from poissonness.reading.times.timeline import Dating, Timeline
from poissonness.text import counted, quoted
from poissonness.units import DAY_US


def plain_window(text: str) -> Floats:
    try:
        return _in_order(read_numbers(_ends(text), 0))
    except InputError as error:
        raise _wrong(text, "two numbers in the unit of the times, such as 0,480") from error


def timed_window(text: str, timeline: Timeline, order: str | None) -> Ints:
    """In microseconds on the local clock. A log of one day takes times of day."""
    day = timeline.local // DAY_US
    try:
        ends = _ends(text)
        if kind_of(ends.sample(0)[0]) == "clock" and (
            day.min() == day.max() or timeline.dating == Dating.NONE
        ):
            start, end = read_clocks(ends, 0).local
            return _in_order(day.min() * DAY_US + np.array([start, end + DAY_US * (end <= start)]))
        if timeline.dating == Dating.DATES and ends.kind(0) != "clock":
            return _in_order(read_stamps(ends, 0, order).local)
    except (InputError, IndexError) as error:
        if "may be" in str(error):  # an order of day and month that only the user can settle
            raise InputError(f"{option('window')}: write the dates as 2024-04-13") from error
    example = "2024-04-01,2024-05-01" if timeline.dating == Dating.DATES else "08:00,17:00"
    raise _wrong(text, f"two times like the file's, such as {example}")


def within(times: Times, window: Times, notes: Notes) -> Mask:
    inside: Mask = (times >= window[0]) & (times < window[1])
    if not inside.any():
        raise InputError(f"{option('window')}: no time lies within it")
    if not inside.all():
        notes.add(f"Left out {counted(int((~inside).sum()), 'row')} outside {option('window')}.")
    return inside


def _ends(text: str) -> Table:
    ends = [end.strip() for end in text.split(",")]
    if len(ends) != 2:
        raise InputError("not two ends")
    return Table(["window"], [text_column(ends)], np.array([1, 2]), Notes())


def _in_order(ends: Times) -> Times:
    if ends[0] >= ends[1]:
        raise InputError("the end is not after the start")
    return ends


def _wrong(text: str, wanted: str) -> InputError:
    return InputError(
        f"{option('window')} takes START,END, in that order: {wanted}, not {quoted(text)}"
    )
