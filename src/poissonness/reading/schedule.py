"""Opening hours, weekdays and lengths of time, as typed in options and as shown in results."""

import re

import numpy as np

from poissonness.arrays import Floats
from poissonness.errors import InputError
from poissonness.reading.cells import folded, quoted

MINUTE, HOUR, DAY, WEEK = 60.0, 3600.0, 86400.0, 604800.0
WEEKDAYS = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"]

_UNITS = {
    "w|weeks?": WEEK,
    "d|days?": DAY,
    "h|hrs?|hours?": HOUR,
    "m|mins?|minutes?": MINUTE,
    "s|secs?|seconds?": 1.0,
    "ms": 1e-3,
    "us": 1e-6,
}
_SHOWN_UNITS = {"d": DAY, "h": HOUR, "min": MINUTE, "s": 1.0, "ms": 1e-3, "us": 1e-6}
_CLOCK = r"(\d\d?)(?::([0-5]\d))?(?::([0-5]\d))? ?(am|pm)?"


def parse_length(text: str, option: str, *, has_clock: bool) -> float:
    """A length such as 30min, in seconds; or a bare number, for times that are bare numbers."""
    found = re.fullmatch(r"(\d*\.?\d+(?:e[-+]?\d+)?) ?([a-z]*)", folded(text))
    if not found or not 0 < float(found[1]) < 1e100:
        raise InputError(f"{option} takes a positive length such as 30min, not {quoted(text)}")
    if not has_clock:
        if found[2]:
            raise InputError(
                f"{option}: the times are plain numbers, so give a number in their unit"
            )
        return float(found[1])
    for names, seconds in _UNITS.items():
        if re.fullmatch(names, found[2]):
            return float(found[1]) * seconds
    raise InputError(
        f"{option} needs a unit of ms, s, min, h or d, as in 30min, not {quoted(text)}"
    )


def show_length(length: float, *, has_clock: bool) -> str:
    if has_clock:
        for name, seconds in _SHOWN_UNITS.items():
            if length >= seconds and np.isclose(length / seconds, round(length / seconds), 1e-9):
                return f"{round(length / seconds)}{name}"
    return f"{length:.6g}" + "s" * has_clock


def round_lengths(span: float, *, has_clock: bool) -> Floats:
    """The lengths that a person would choose, ascending, up to one that covers `span`."""
    top = int(np.ceil(np.log10(span)))
    decimal = np.outer(10.0 ** np.arange(top - 9, top + 1), [1, 2, 5]).ravel()
    if not has_clock:
        return decimal
    return np.concatenate(
        [
            decimal[decimal < 1],
            np.outer([1, MINUTE], [1, 2, 5, 10, 15, 30]).ravel(),
            HOUR * np.array([1, 2, 3, 4, 6, 12]),
            DAY * np.array([1, 2, 4, 7, 14, 28, 91, 182, 364, 728, 1820, 3640, 36400, 364000]),
        ]
    )


def parse_hours(text: str) -> Floats:
    """Ranges as rows of seconds, ascending from the first opening; a night runs past 24:00."""
    ranges: list[tuple[float, float]] = []
    for part in folded(text).split(","):
        found = re.fullmatch(rf"{_CLOCK} ?[-–] ?{_CLOCK}", part.strip())
        ends = [_seconds(*found.groups()[at : at + 4]) for at in (0, 4)] if found else [np.inf]
        if max(ends) > DAY:
            raise InputError(f"--hours takes ranges such as 10:00-16:00, not {quoted(text)}")
        if ends[0] == ends[1]:
            raise InputError(f"--hours: {quoted(part)} ends when it starts")
        start = ends[0] % DAY
        if ranges and start < ranges[0][0]:
            start += DAY
        ranges.append((start, start + ((ends[1] - ends[0]) % DAY or DAY)))
    hours = np.array(sorted(ranges))
    if (hours[1:, 0] < hours[:-1, 1]).any() or hours[-1, 1] > hours[0, 0] + DAY:
        raise InputError(f"--hours: the ranges in {quoted(text)} overlap")
    return hours


def _seconds(hours: str, minutes: str | None, seconds: str | None, half: str | None) -> float:
    hour = int(hours) % 12 + 12 * (half == "pm") if half else int(hours)
    return hour * HOUR + int(minutes or 0) * MINUTE + int(seconds or 0)


def show_clock(seconds: float) -> str:
    whole = round(seconds if seconds == DAY else seconds % DAY)
    return f"{whole // 3600:02}:{whole // 60 % 60:02}" + (f":{whole % 60:02}" if whole % 60 else "")


def show_hours(ranges: Floats) -> str:
    return ",".join(f"{show_clock(start)}-{show_clock(end)}" for start, end in ranges)


def parse_weekdays(text: str) -> list[int]:
    """Days such as sun-thu or mon,wed,fri, with Monday as 0."""

    def number(name: str) -> int:
        for day, whole in enumerate(WEEKDAYS):
            if len(name.strip()) >= 2 and whole.startswith(name.strip()):
                return day
        raise InputError(f"--weekdays takes days such as mon-fri or sat,sun, not {quoted(text)}")

    days: set[int] = set()
    for part in folded(text).replace("–", "-").split(","):
        first, dash, last = part.partition("-")
        start, end = number(first), number(last if dash else first)
        days.update((start + step) % 7 for step in range((end - start) % 7 + 1))
    return sorted(days)
