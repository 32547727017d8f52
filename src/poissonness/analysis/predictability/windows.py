"""The index of dispersion, a count's variance over its mean, against the length of the window."""

from dataclasses import dataclass, replace

import numpy as np

from poissonness.analysis.predictability.model import CalendarModel
from poissonness.analysis.predictability.slots import only_days, widened
from poissonness.analysis.predictability.verdict import Variation
from poissonness.arrays import Floats, Ints
from poissonness.reading.log import SlotCounts
from poissonness.units import DAY, HOUR, MINUTE, round_lengths

_WIDTHS = [*MINUTE * np.array([1, 2, 5, 10, 15, 30]), *HOUR * np.array([1, 2, 4])]
_MOST_CELLS = 600_000  # a year of minutes
_FEWEST_TICKS = 4
_FEWEST_PAIRS, _MOST_WINDOWS_TO_AN_ARRIVAL = 8, 4


@dataclass(frozen=True)
class WindowIndex:
    width: float
    index: float
    freedom: float  # for Poisson counts, the index is about chi-square over this


def about_the_calendar(slots: SlotCounts, days: Ints) -> list[WindowIndex]:
    """From the slots' own width up to a whole day, on these days."""
    slots = only_days(slots, np.isin(slots.days, days))
    open_for = slots.width * np.count_nonzero(np.nansum(slots.counts, axis=0))
    widths = [w for w in _WIDTHS if slots.width < w <= open_for / 2 and not w % slots.width]
    found = []
    for width in sorted({slots.width, *widths, DAY}):
        if width == DAY:  # a day's level is still measured where a part of it is missing
            if freedom := (model := CalendarModel(slots)).levels.freedom:
                found.append(WindowIndex(width, model.daily_dispersion, freedom))
        elif (variation := Variation(CalendarModel(widened(slots, width)))).within_days:
            found.append(WindowIndex(width, variation.dispersion_index, variation.effective_cells))
    return found


def narrowed(slots: SlotCounts, times: Floats, resolution: float | None) -> SlotCounts:
    """The observed slots, counted again in short parts. `times` are from their first midnight."""
    possible = [
        width
        for width in _WIDTHS
        if not slots.width % width
        and not width % max(resolution or 1, 1)
        and slots.counts.size * slots.width / width <= _MOST_CELLS
    ]
    if not possible:
        return slots
    width = float(possible[0])
    starts = np.add.outer(slots.starts, np.arange(0, slots.width, width)).ravel()
    begins = DAY * slots.days[:, None] + starts
    counts = np.searchsorted(times, begins + width) - np.searchsorted(times, begins)
    missing = np.repeat(np.isnan(slots.counts), round(slots.width / width), axis=1)
    return replace(slots, counts=np.where(missing, np.nan, counts), starts=starts, width=width)


def with_own_slots(own: SlotCounts, observed: SlotCounts) -> SlotCounts:
    """A file's `own` slots, as far as they lie in the wider ones that were `observed`."""
    own = only_days(own, np.isin(own.days, observed.days))
    wider = np.searchsorted(observed.starts, own.starts, side="right") - 1
    return replace(own, counts=np.where(np.isnan(observed.counts[:, wider]), np.nan, own.counts))


def between_neighbours(
    times: Floats, resolution: float | None, *, has_clock: bool
) -> list[WindowIndex]:
    """Where there are no days to compare: from the differences within pairs of adjacent windows.

    Given their sum s, two Poisson counts with one mean differ by a variance of s. So a rate that
    changes slowly hardly matters.
    """
    span = float(np.ptp(times))
    shortest = max(
        span / len(times) / _MOST_WINDOWS_TO_AN_ARRIVAL, _FEWEST_TICKS * (resolution or 0)
    )
    widths = round_lengths(span, has_clock=has_clock)
    found = []
    for width in widths[(widths >= shortest) & (widths <= span / 2 / _FEWEST_PAIRS)]:
        edges = times[0] + width * np.arange(span // (2 * width) * 2 + 1)
        first, second = np.diff(np.searchsorted(times, edges)).reshape(-1, 2).T.astype(float)
        sums = first + second
        if variance := 2 * float(sums @ (sums - 1)):
            index = np.sum((first - second) ** 2) / sums.sum()
            found.append(WindowIndex(float(width), float(index), 2 * sums.sum() ** 2 / variance))
    return found
