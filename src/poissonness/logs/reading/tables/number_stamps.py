"""Numbers that stand for dates: 20240413, Unix time, or a spreadsheet's serial days."""

import re
from dataclasses import dataclass

import numpy as np

from poissonness.common.arrays import Floats, Ints
from poissonness.logs.reading.tables.names import Meaning, says
from poissonness.logs.reading.times.resolution import snapped
from poissonness.logs.units import SECOND_US

SPREADSHEET_EPOCH = 25569  # 1970-01-01 as a spreadsheet's serial number
SMALLEST_DATE = 10_101  # 010101
_MICROSECONDS_IN = {"seconds": 1e6, "milliseconds": 1e3, "microseconds": 1.0, "nanoseconds": 1e-3}
_UNIX_RANGE = (6e14, 4.2e15)  # in microseconds: the years 1989 to 2103
_SERIAL_RANGE = (30_000, 60_000)  # the years 1982 to 2064
_LONGEST_LOG = 3650  # days. A "timestamp" that spans more is likelier to be in seconds.
_MONTH_AND_DAY = r"(0[1-9]|1[0-2])[0-3]\d"
# The others may be placeholders for a missing time, such as 0.
_MOST = 0.6


@dataclass(frozen=True)
class NumberDates:
    has_times: bool
    unix_unit: str | None = None
    serial: bool = False  # if neither, they are the digits of a date


def stands_for_dates(
    cells: list[str], values: Floats, name: str, likely: bool
) -> NumberDates | None:
    """From a sample. `likely` says that the column's place or order suggests times."""
    dated = says(name, Meaning.DATE)
    timed = says(name, Meaning.TIME, Meaning.ARRIVAL, Meaning.REQUEST)

    def mostly(form: str) -> bool:
        return bool(np.mean([bool(re.fullmatch(form, cell)) for cell in cells]) >= _MOST)

    def within(low: float, high: float) -> Floats:
        inside = values[(values > low) & (values < high)]
        return inside if len(inside) >= _MOST * len(values) else inside[:0]

    if mostly(rf"(19|20)\d\d{_MONTH_AND_DAY}[0-2]\d[0-5]\d([0-5]\d)?"):
        return NumberDates(has_times=True)
    if mostly(rf"(19|20)\d\d{_MONTH_AND_DAY}") or (dated and mostly(r"[0-3]\d[0-3]\d(19|20)\d\d")):
        return NumberDates(has_times=False)
    if dated and mostly(rf"\d\d{_MONTH_AND_DAY}|[0-3]\d[0-3]\d\d\d"):
        return NumberDates(has_times=False)
    for unit, scale in _MICROSECONDS_IN.items():
        if len(within(*np.divide(_UNIX_RANGE, scale))) and (likely or dated or timed):
            return NumberDates(has_times=True, unix_unit=unit)
    days = within(*_SERIAL_RANGE)
    stamped = "stamp" in name.lower() and len(days) > 0 and np.ptp(days) < _LONGEST_LOG
    if len(days) and (dated or stamped or _on_whole_seconds(days)):
        return NumberDates(has_times=bool((days % 1).any()), serial=True)
    return None


def from_unix(values: Floats, unit: str) -> Floats:
    """Microseconds, or NaN past the year 5000."""
    exact = np.round(values * _MICROSECONDS_IN[unit])
    return np.where(np.abs(exact) < 1e17, exact, np.nan)


def from_days(days: Floats) -> Ints:
    """Fractions of a day keep a few decimals only, so whole seconds come back slightly off."""
    seconds = days * 86400
    if np.abs(seconds - np.round(seconds)).max() > 0.1:  # further than six decimals explain
        minutes = snapped(np.round(seconds * SECOND_US).astype(np.int64))
        if not (minutes % SECOND_US).any():
            return minutes
    if np.abs(seconds - np.round(seconds)).max() < 0.45:  # five decimals are good to 0.43 s
        return np.round(seconds).astype(np.int64) * SECOND_US
    return np.round(seconds * 1000).astype(np.int64) * 1000


def _on_whole_seconds(days: Floats) -> bool:
    """Whether these are whole seconds as fractions of a day, and not just short decimals."""

    def whole(values: Floats, tolerance: float) -> bool:
        return bool(np.abs(values - np.round(values)).max() < tolerance)

    return whole(days * 86400, 0.05) and not whole(days * 1000, 1e-6)
