"""The index of dispersion, a count's variance over its mean, against the length of the window."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from poissonness.common.arrays import Floats, Ints
from poissonness.logs.model.fitted import FittedModel
from poissonness.logs.model.open_time import OpenTime
from poissonness.logs.model.simulation import draw_arrivals
from poissonness.logs.model.slot_means import SlotMeans
from poissonness.logs.model.variation import Variation
from poissonness.logs.units import A_MONDAY, DAY, HOUR, MINUTE, round_lengths

_WIDTHS = [*MINUTE * np.array([1, 2, 5, 10, 15, 30]), *HOUR * np.array([1, 2, 4])]
_MOST_CELLS = 600_000  # a year of minutes
_FEWEST_TICKS = 4  # to a window: with fewer, rounding shows as dispersion
_FEWEST_PAIRS = 8  # of windows, for an index worth drawing
_MOST_WINDOWS_TO_AN_ARRIVAL = 4  # shorter windows are nearly all empty
# One drawn log would be as noisy as the real one. More than these would slow the page.
_MOST_DRAWS, _DRAWN_ARRIVALS = 8, 1_000_000


@dataclass(frozen=True)
class WindowIndex:
    width: float
    index: float
    freedom: float  # for Poisson counts, the index is about chi-square over this


def about_the_calendar(
    open_time: OpenTime, marked: tuple[Ints, ...] = (), without: Ints | None = None
) -> list[WindowIndex]:
    """From the shortest window that the log can show up to a whole day, `without` some days."""
    arrivals, found = open_time.arrivals, []
    longest_day = max(hours.length for hours in open_time.hours)
    widths = [
        width
        for width in _WIDTHS
        if open_time.slot_width(width) == width <= longest_day / 2
        and len(arrivals.days) * DAY / width <= _MOST_CELLS
    ]
    for width in [*widths, DAY]:
        # A day's level is still measured where a part of it is missing.
        slots = open_time.slots(width if width < DAY else open_time.slot_width())
        model = SlotMeans(slots, marked=marked)
        model = model if without is None else model.without(without)
        if len(model.totals) < 2:
            continue
        if width == DAY and model.levels.freedom:
            found.append(WindowIndex(width, model.daily_dispersion, model.levels.freedom))
        elif width < DAY and (variation := Variation(model)).within_days:
            found.append(WindowIndex(width, variation.dispersion_index, variation.effective_cells))
    return found


def of_the_model(model: FittedModel) -> dict[float, float]:
    """By width, the mean index of logs that the model draws for the same ordinary days."""
    calendar, arrivals = model.calendar, model.calendar.arrivals
    first_day = A_MONDAY if arrivals.log.first_day is None else arrivals.log.first_day
    rng, indices = np.random.default_rng(0), defaultdict(list)
    for _ in range(min(_MOST_DRAWS, -(-_DRAWN_ARRIVALS // arrivals.n))):
        # The last day may run past its midnight.
        times = draw_arrivals(model.process, first_day, int(arrivals.days[-1]) + 2, rng)
        drawn = calendar.open_time.with_times(times)
        for point in about_the_calendar(drawn, calendar.month_days, calendar.unusual_numbers):
            indices[point.width].append(point.index)
    return {width: float(np.mean(indices[width])) for width in sorted(indices)}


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
