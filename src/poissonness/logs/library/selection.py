"""From the keywords `hours`, `weekdays` and `closed` to what they select of a log."""

import datetime
import numbers
from collections.abc import Iterable, Sequence

import numpy as np

from poissonness.common.arrays import Floats
from poissonness.common.errors import InputError
from poissonness.common.options import option
from poissonness.common.text import quoted
from poissonness.logs.library.keywords import Window, ends_of, length_of
from poissonness.logs.library.log import ArrivalLog
from poissonness.logs.model.selection import Selection
from poissonness.logs.model.spans import Spans
from poissonness.logs.reading.log import ArrivalTimes
from poissonness.logs.reading.times import window
from poissonness.logs.reading.times.schedule import (
    in_one_day,
    parse_hours,
    parse_weekdays,
    seconds_of,
)
from poissonness.logs.reading.times.window import Moment
from poissonness.logs.units import DAY, SECOND_US

TimeRange = tuple[datetime.time, datetime.time]
Hours = str | TimeRange | Sequence[str | TimeRange]
Weekdays = str | int | Iterable[str | int]
Closed = Moment | Window | Iterable[Moment | Window]


def selection_of(
    log: ArrivalLog, hours: Hours | None, weekdays: Weekdays | None, closed: Closed | None
) -> Selection:
    ranges, closures = _hours(hours), _each_closure(closed)
    stated = [ends for ends in closures if not _is_none(ends)]
    opens = 0.0 if ranges is None else float(ranges[0, 0])
    return Selection(
        hours=ranges,
        weekdays=_weekdays(weekdays),
        resolution=length_of("resolution", log._reading.resolution, has_clock=has_clock(log)),
        closed=Spans.of([_closure(ends, log, opens) for ends in stated]),
        find_closures=len(stated) == len(closures),
    )


def has_clock(log: ArrivalLog) -> bool:
    return not isinstance(log._arrivals, ArrivalTimes) or log._arrivals.has_clock


def _hours(hours: Hours | None) -> Floats | None:
    if hours is None:
        return None
    several = isinstance(hours, Iterable) and not isinstance(hours, str) and not _is_range(hours)
    ranges: list[tuple[float, float]] = []
    for part in hours if several else [hours]:
        if isinstance(part, str):
            ranges += parse_hours(part) if part else []
        elif _is_range(part):
            opens, closes = (seconds_of(clock) for clock in part)  # type: ignore[union-attr, arg-type]
            ranges.append((opens, closes or DAY))  # Python has no 24:00
        else:
            raise InputError(
                f"{option('hours')} takes ranges such as '10:00-16:00' or "
                f"(time(10), time(16)), not {hours!r}"
            )
    return in_one_day(ranges) if ranges else None


def _is_range(value: object) -> bool:
    is_pair = isinstance(value, Sequence) and len(value) == 2
    return is_pair and all(isinstance(end, datetime.time) for end in value)  # type: ignore[attr-defined]


def _weekdays(weekdays: Weekdays | None) -> list[int] | None:
    if weekdays is None:
        return None
    several = isinstance(weekdays, Iterable) and not isinstance(weekdays, str)
    days: set[int] = set()
    for day in weekdays if several else [weekdays]:  # type: ignore[union-attr]
        if isinstance(day, str):
            days.update(parse_weekdays(day) if day else [])
        elif isinstance(day, numbers.Integral) and not isinstance(day, bool) and 0 <= int(day) < 7:
            days.add(int(day))
        else:
            raise InputError(
                f"{option('weekdays')} takes names, or numbers from 0 for Monday to 6, not {day!r}"
            )
    return sorted(days) or None


def _each_closure(closed: Closed | None) -> list[tuple[Moment, ...]]:
    """A tuple of two moments is one closure, and a list of them is two days."""
    if closed is None:
        return []
    several = isinstance(closed, Iterable) and not isinstance(closed, str)
    if isinstance(closed, tuple) and len(closed) == 2 and not any(map(_is_stretch, closed)):
        several = False
    return [ends for each in (closed if several else [closed]) if (ends := ends_of(each))]  # type: ignore[union-attr, arg-type]


def _is_stretch(value: object) -> bool:
    ends = ends_of(value) or ()  # type: ignore[arg-type]
    return len(ends) > 1 or _is_none(ends)


def _is_none(ends: tuple[Moment, ...]) -> bool:
    return len(ends) == 1 and isinstance(ends[0], str) and ends[0].strip().lower() == "none"


def _closure(ends: tuple[Moment, ...], log: ArrivalLog, opens: float) -> Floats:
    """On the log's clock. A date stands for the whole of its day, which begins at `opens`."""
    read = log._arrivals
    first_day = read.first_date if isinstance(read, ArrivalTimes) else read.first_day
    wanted = "a date such as 2024-12-25, or START,END such as 2024-04-09T10:00,2024-04-09T12:00"
    if first_day is None:
        example = "10:00,12:00" if has_clock(log) else "120,180"
        wanted = f"START,END such as {example}, since the log has no dates"
    wrong = InputError(
        f"{option('closed')} takes {wanted}, or none; not {quoted(','.join(map(str, ends)))}"
    )
    try:
        if not has_clock(log):
            seconds = window.plain_numbers(ends)
        elif first_day is None:
            seconds = window.clock_times(ends) / SECOND_US
        else:
            seconds = _dated(ends, first_day, opens, log._reading.options.date_order)
    except InputError as error:
        raise wrong from error
    if len(seconds) != 2 or not np.isfinite(seconds).all():
        raise wrong
    if seconds[0] >= seconds[1]:
        raise InputError(f"{option('closed')}: {ends[-1]} is not after {ends[0]}")
    return seconds


def _dated(
    ends: tuple[Moment, ...], first_day: np.datetime64, opens: float, order: str | None
) -> Floats:
    if len(ends) == 1 and window.is_whole_day(ends[0], also_midnight=True):
        start = _dated_end(ends[0], first_day, order) + opens
        return np.array([start, start + DAY])
    if len(ends) != 2 or window.is_clock(ends[0]):
        raise InputError("not two dated ends")
    start = _dated_end(ends[0], first_day, order) + opens * window.is_whole_day(ends[0])
    if window.is_clock(ends[1]):  # as in 2024-04-09 10:00,12:00
        return np.array([start, start // DAY * DAY + window.clock_times(ends[1:])[0] / SECOND_US])
    end = _dated_end(ends[1], first_day, order) + (opens + DAY) * window.is_whole_day(ends[1])
    return np.array([start, end])


def _dated_end(moment: Moment, first_day: np.datetime64, order: str | None) -> float:
    if isinstance(moment, numbers.Real):
        raise InputError("a number is no date")
    midnight = first_day.astype("datetime64[us]").astype(np.int64)
    return float((window.local_times([moment], order)[0] - midnight) / SECOND_US)
