"""Arrivals counted in slots of the day, as an interval report gives them."""

from dataclasses import dataclass

import numpy as np

from poissonness.arrays import Floats, Ints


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
