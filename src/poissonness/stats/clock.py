"""Arrival times, windows and durations as plain numbers, whether they came as numbers or dates."""

import datetime
from typing import Any

import numpy as np

from poissonness.common.arrays import Floats
from poissonness.common.errors import InputError
from poissonness.stats import checks
from poissonness.stats.columns import are_durations, in_seconds

_WITH_UNIT = (str, datetime.timedelta, np.timedelta64)
_EXACT_BELOW = 2**53  # floats skip some of the integers above it
_EXACT_STEP = 2**11  # but no multiple of this that 64 bits hold


class Clock:
    """Numbers stay as they are. Durations become seconds, and so do date-times, from a midnight.

    Integers too large for a float, such as nanoseconds since 1970, count from the first of them.
    """

    def __init__(self, times: Any) -> None:
        self._origin = _date_times("times", times).min().normalize() if _are_dates(times) else None
        self._elapsed = are_durations(times)
        self._zero = 0.0 if self._elapsed or self._origin is not None else _zero_for(times)

    def instants(self, name: str, values: Any) -> Floats:
        if self._elapsed:
            return checks.finite_numbers(name, _elapsed_seconds(name, values))
        if _are_dates(values) != (self._origin is not None):
            raise InputError("times and window must both be numbers, or both be date-times")
        if self._origin is None:
            return _counted_from(self._zero, name, values)
        stamps = _date_times(name, values)
        if (stamps.tz is None) != (self._origin.tz is None):
            raise InputError("times and window must both have a time zone, or both have none")
        seconds: Floats = np.asarray((stamps - self._origin) / np.timedelta64(1, "s"))
        return seconds.reshape(np.shape(values))

    def duration(self, name: str, value: Any) -> float:
        timed = self._elapsed or self._origin is not None
        if not timed and isinstance(value, _WITH_UNIT):
            raise InputError(f"{name} must be a number when the times are numbers; got {value!r}")
        if timed and not _has_unit(value):
            raise InputError(
                f"{name} needs a unit when the times are date-times or durations, as in '30min'"
            )
        try:
            length = _seconds(value) if timed else float(value)
        except (TypeError, ValueError) as error:
            raise InputError(f"{name} is not a length of time: {value!r}") from error
        if not 0 < length < np.inf:
            raise InputError(f"{name} must be positive and finite; got {value!r}")
        return length


def _zero_for(times: Any) -> float:
    numbers = checks.finite_numbers("times", times)
    too_large = np.asarray(times).dtype.kind in "iu" and (np.abs(numbers) >= _EXACT_BELOW).any()
    return float(numbers.min()) if too_large else 0.0


def _counted_from(zero: float, name: str, values: Any) -> Floats:
    numbers = checks.finite_numbers(name, values)
    if not zero:
        return numbers
    given = np.asarray(values)
    if given.dtype not in (np.int64, np.uint64):
        return numbers - zero
    rest = given % _EXACT_STEP
    return np.asarray((given - rest).astype(float) - zero + rest)


def _has_unit(value: Any) -> bool:
    return isinstance(value, _WITH_UNIT) and not _is_number(value)


def _elapsed_seconds(name: str, values: Any) -> Any:
    if are_durations(values):
        return in_seconds(values)
    given = np.asarray(values, dtype=object)
    try:
        if all(_has_unit(value) or value == 0 for value in given.flat):
            return np.reshape([_seconds(value) for value in given.flat], given.shape)
    except ValueError:
        pass
    raise InputError(f"{name} needs units when the times are durations, as in (0, '8h')")


def _seconds(value: Any) -> float:
    import pandas as pd

    return float(pd.Timedelta(value) / pd.Timedelta(seconds=1))


def _is_number(value: Any) -> bool:
    if not isinstance(value, str):
        return False
    try:
        float(value)
    except ValueError:
        return False
    return True


def _are_dates(values: Any) -> bool:
    if getattr(getattr(values, "dtype", None), "kind", "O") in "Mmfiu":
        return bool(values.dtype.kind == "M")
    if hasattr(values, "to_pandas"):
        return _are_dates(values[:1].to_pandas())
    first = next(iter(np.asarray(values, dtype=object).flat), None)
    return isinstance(first, datetime.date | np.datetime64 | str) and not _is_number(first)


def _date_times(name: str, values: Any) -> Any:
    import pandas as pd

    if hasattr(values, "to_pandas"):  # Polars and Arrow, whose NumPy form has no time zone
        values = values.to_pandas()
    flat = values if np.ndim(values) == 1 else np.ravel(values)
    try:
        # Text must be ISO 8601: other orders of day and month cannot be told apart.
        try:
            stamps = pd.DatetimeIndex(pd.to_datetime(flat, format="ISO8601"))
        except ValueError:  # offsets that differ, as across a clock change
            if any(pd.Timestamp(value).tz is None for value in flat):
                raise
            stamps = pd.DatetimeIndex(pd.to_datetime(flat, format="ISO8601", utc=True))
    except (TypeError, ValueError) as error:
        reason = str(error).splitlines()[0].removesuffix(" You might want to try:")
        raise InputError(f"{name} must be numbers or ISO 8601 date-times: {reason}") from error
    if len(stamps) == 0:
        raise InputError(f"{name} is empty")
    if stamps.hasnans:
        raise InputError(
            f"{name} holds a missing date-time (NaT) at position {stamps.isna().argmax()}"
        )
    return stamps
