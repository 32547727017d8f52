"""The two forms in which arrivals are read: times, and counts by slot."""

import datetime
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from poissonness.common.arrays import Floats, Ints, Mask
from poissonness.logs.units import DAY, SECOND_US, WEEKDAYS


def as_stamps(seconds: Floats, first_day: np.datetime64 | None) -> Any:
    """As datetime64, or as timedelta64 for a log that has no dates."""
    elapsed = np.round(seconds * SECOND_US).astype("timedelta64[us]")
    return elapsed if first_day is None else first_day + elapsed


@dataclass(frozen=True)
class RowTimes:
    """When each row's arrivals came, so that the table's other columns can be timed."""

    lines: Ints  # ascending
    local: Ints  # microseconds from a midnight

    def of(self, lines: Ints) -> Floats:
        """In seconds from that midnight, or NaN for a row that is no arrival."""
        rows = np.minimum(np.searchsorted(self.lines, lines), len(self.lines) - 1)
        return np.where(self.lines[rows] == lines, self.local[rows] / SECOND_US, np.nan)


@dataclass(frozen=True)
class ArrivalTimes:
    """Sorted times: seconds from the midnight that starts `first_day`, or the file's numbers."""

    times: Floats
    columns: list[str]
    resolution: float | None
    has_clock: bool = False
    first_day: np.datetime64 | None = None
    clock_changes: tuple[float, ...] = ()
    window: tuple[float, float] | None = None  # the user's; no time lies outside it
    weekdays_only: bool = False  # the file has no dates, so `first_day` only fixes the weekday
    rows: RowTimes | None = None  # for as long as the table is kept
    utc_offsets: frozenset[int] = frozenset()  # that its times were written with

    @property
    def first_date(self) -> np.datetime64 | None:
        """None unless the file has dates."""
        return None if self.weekdays_only else self.first_day

    def when(self, time: float, *, dates_only: bool = False) -> str:
        """A time as the file's owner knows it."""
        if not self.has_clock:
            return f"{time:.10g}"
        moment = (self.first_day or np.datetime64(0, "D")) + np.timedelta64(int(time), "s")
        day, clock = str(moment).split("T")
        if self.first_day is None and self.times[-1] < DAY:
            return clock
        if self.first_day is None:
            day = f"day {int(time // DAY) + 1}"
        if self.weekdays_only:
            day = WEEKDAYS[datetime.date.fromisoformat(day).weekday()].capitalize()
        return day if dates_only else f"{day} {clock[:5]}"


@dataclass(frozen=True)
class SlotCounts:
    """A row for each day and a column for each slot. Daily totals are one slot of a day's width."""

    counts: Floats  # NaN where the place was closed, or the count is not known
    starts: Floats  # of the slots, ascending, in seconds from midnight
    width: float  # of a slot, in seconds
    days: Ints  # of the rows, ascending, counted from the first
    first_day: np.datetime64 | None  # None if the file has no dates
    weekdays: Ints | None  # of the rows, with Monday as 0; None if the file does not show them
    columns: list[str]
    rows: RowTimes | None = None  # for as long as the table is kept

    def only(self, rows: Mask) -> "SlotCounts":
        """These days. Their numbers still count from the `first_day` of all."""
        weekdays = None if self.weekdays is None else self.weekdays[rows]
        return replace(self, counts=self.counts[rows], days=self.days[rows], weekdays=weekdays)
