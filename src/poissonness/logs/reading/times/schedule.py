"""Opening hours, weekdays and lengths of time, as typed in options."""

import datetime
import re

import numpy as np

from poissonness.common.arrays import Floats
from poissonness.common.errors import InputError
from poissonness.common.options import option
from poissonness.common.text import folded, quoted
from poissonness.logs.units import (
    DAY,
    HOUR,
    MINUTE,
    SECOND_US,
    WEEK,
    WEEKDAYS,
    show_clock,
    show_hours,
)

_UNITS = {
    "w|weeks?": WEEK,
    "d|days?": DAY,
    "h|hrs?|hours?": HOUR,
    "m|mins?|minutes?": MINUTE,
    "s|secs?|seconds?": 1.0,
    "ms": 1e-3,
    "us": 1e-6,
}
_CLOCK = r"(\d\d?)(?::([0-5]\d))?(?::([0-5]\d))? ?(am|pm)?"


def parse_length(text: str, name: str, *, has_clock: bool) -> float:
    """A length such as 30min, in seconds; or a bare number, for times that are bare numbers."""
    found = re.fullmatch(r"(\d*\.?\d+(?:e[-+]?\d+)?) ?([a-z]*)", folded(text))
    if not found or not 0 < float(found[1]) < 1e100:
        raise InputError(f"{name} takes a positive length such as 30min, not {quoted(text)}")
    if not has_clock:
        if found[2]:
            raise InputError(f"{name}: the times are plain numbers, so give a number in their unit")
        return float(found[1])
    for names, seconds in _UNITS.items():
        if re.fullmatch(names, found[2]):
            return float(found[1]) * seconds
    raise InputError(f"{name} needs a unit of ms, s, min, h or d, as in 30min, not {quoted(text)}")


def parse_hours(text: str) -> list[tuple[float, float]]:
    """Ranges such as 9-12,13:30-17, as their ends in seconds from midnight."""
    ranges = []
    for part in folded(text).split(","):
        found = re.fullmatch(rf"{_CLOCK} ?[-–] ?{_CLOCK}", part.strip())
        ends = [_seconds(*found.groups()[at : at + 4]) for at in (0, 4)] if found else [np.inf]
        if max(ends) > DAY:
            raise InputError(
                f"{option('hours')} takes ranges such as 10:00-16:00, not {quoted(text)}"
            )
        ranges.append((ends[0], ends[1]))
    return ranges


def in_one_day(ranges: list[tuple[float, float]]) -> Floats:
    """Rows of seconds, ascending from the first opening; a night runs past 24:00."""
    rows: list[tuple[float, float]] = []
    for opens, closes in ranges:
        if opens == closes:
            raise InputError(
                f"{option('hours')}: the range from {show_clock(opens)} ends when it starts"
            )
        start = opens % DAY
        if rows and start < rows[0][0]:
            start += DAY
        rows.append((start, start + ((closes - opens) % DAY or DAY)))
    hours = np.array(sorted(rows))
    if (hours[1:, 0] < hours[:-1, 1]).any() or hours[-1, 1] > hours[0, 0] + DAY:
        raise InputError(f"{option('hours')}: the ranges in {show_hours(hours)} overlap")
    return hours


def seconds_of(clock: datetime.time) -> float:
    return clock.hour * HOUR + clock.minute * MINUTE + clock.second + clock.microsecond / SECOND_US


def _seconds(hours: str, minutes: str | None, seconds: str | None, half: str | None) -> float:
    hour = int(hours) % 12 + 12 * (half == "pm") if half else int(hours)
    return hour * HOUR + int(minutes or 0) * MINUTE + int(seconds or 0)


def parse_weekdays(text: str) -> list[int]:
    """Days such as sun-thu or mon,wed,fri, with Monday as 0."""

    def number(name: str) -> int:
        for day, whole in enumerate(WEEKDAYS):
            if len(name.strip()) >= 2 and whole.startswith(name.strip()):
                return day
        raise InputError(
            f"{option('weekdays')} takes days such as mon-fri or sat,sun, not {quoted(text)}"
        )

    days: set[int] = set()
    for part in folded(text).replace("–", "-").split(","):
        first, dash, last = part.partition("-")
        start, end = number(first), number(last if dash else first)
        days.update((start + step) % 7 for step in range((end - start) % 7 + 1))
    return sorted(days)
