"""Units of time, in seconds unless named otherwise, and how lengths and times of day are shown."""

import numpy as np

from poissonness.common.arrays import Floats

MINUTE, HOUR, DAY, WEEK = 60.0, 3600.0, 86400.0, 604800.0
HALF_HOUR = 30 * MINUTE  # the slot by which most centres are staffed
A_MONDAY = np.datetime64("1970-01-05")
# Time stamps are held as whole microseconds, which compare exactly.
SECOND_US, HOUR_US, DAY_US = 10**6, 3600 * 10**6, 86_400 * 10**6
WEEKDAYS = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"]

_SHOWN_UNITS = {"d": DAY, "h": HOUR, "min": MINUTE, "s": 1.0, "ms": 1e-3, "us": 1e-6}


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


def show_clock(seconds: float) -> str:
    whole = round(seconds if seconds == DAY else seconds % DAY)
    return f"{whole // 3600:02}:{whole // 60 % 60:02}" + (f":{whole % 60:02}" if whole % 60 else "")


def show_hours(ranges: Floats) -> str:
    return ",".join(f"{show_clock(start)}-{show_clock(end)}" for start, end in ranges)
