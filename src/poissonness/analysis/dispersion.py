"""Whether the count in each time slot varies from day to day more than a Poisson count does.

The tests of gaps take each piece's count as given, so they cannot see this.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from poissonness.analysis.pieces import Cutter
from poissonness.arrays import Floats
from poissonness.stats.composite import combine_pvalues
from poissonness.stats.count_test import count_test
from poissonness.units import DAY, HOUR

_FEWEST_DAYS = 3
_SMALLEST_MEAN = 0.5
_CHI_SQUARE_FROM = 10  # a mean at which the dispersion statistic needs no calibration
# Days without arrivals are taken as closed, which is safe only if an open day is never empty.
_FEWEST_A_DAY = 5
_MOST_LOST = 8  # arrivals that a silence may cost a slot before its count is left out


@dataclass(frozen=True)
class Slot:
    start: float  # in seconds from midnight
    end: float
    days: int
    mean: float
    variance_to_mean: float
    pvalue: float


@dataclass(frozen=True)
class DailyDispersion:
    pvalue: float  # over all slots, by Simes's rule
    variance_to_mean: float
    same_weekday_variance_to_mean: float | None
    slots: list[Slot]


def day_to_day(cutter: Cutter, seed: int) -> DailyDispersion | None:
    cycles = cutter.cycles
    if cycles.period != DAY or len(cycles.times) < _FEWEST_A_DAY * len(cycles.starts):
        return None
    rng = np.random.default_rng(seed)
    slots: list[Slot] = []
    within = np.zeros(2)  # the dispersion statistic among like weekdays, and its degrees of freedom
    for start, end in _slots(cutter):
        begins, ends = cycles.starts + start, cycles.starts + end
        counts = np.searchsorted(cycles.times, ends) - np.searchsorted(cycles.times, begins)
        usable = _observed(cutter, begins, ends, float(counts.mean()))
        counts = counts[usable]
        if len(counts) < _FEWEST_DAYS or counts.mean() < _SMALLEST_MEAN:
            continue
        calibration = "nominal" if counts.mean() >= _CHI_SQUARE_FROM else "auto"
        test = count_test(counts, method="dispersion", calibration=calibration, rng=rng)
        pvalue = float(test.pvalue)
        mean = float(counts.mean())
        ratio = float(counts.var(ddof=1)) / mean
        slots.append(
            Slot(cycles.origin + start, cycles.origin + end, len(counts), mean, ratio, pvalue)
        )
        if cycles.log.first_day is None:
            continue
        weekdays = cycles.weekday(cycles.starts[usable])
        for alike in (counts[weekdays == day] for day in range(7)):
            if len(alike) > 1 and alike.any():
                within += len(alike) * alike.var() / alike.mean(), len(alike) - 1
    if not slots:
        return None
    overall = np.average([s.variance_to_mean for s in slots], weights=[s.days - 1 for s in slots])
    return DailyDispersion(
        float(combine_pvalues([slot.pvalue for slot in slots], method="simes")),
        float(overall),
        float(within[0] / within[1]) if within[1] >= 10 else None,
        slots,
    )


def _slots(cutter: Cutter) -> list[tuple[float, float]]:
    """The opening hours, cut at each full hour."""
    cycles = cutter.cycles
    ranges = cycles.profile.open_ranges() if cycles.hours is None else cycles.hours
    step = max(HOUR, cycles.log.resolution or 0)
    full_hours = np.arange(0, 2 * DAY, step) - cycles.origin
    slots: list[tuple[float, float]] = []
    for start, end in ranges:
        edges = [start, *full_hours[(full_hours > start) & (full_hours < end)], end]
        slots += pairwise(edges)
    return slots


def _observed(cutter: Cutter, begins: Floats, ends: Floats, mean: float) -> NDArray[np.bool_]:
    """The days on which the log covers the slot: no closure, no clock change, not past an end."""
    log = cutter.cycles.log
    blanks = np.concatenate([log.times[:1], cutter.silences[cutter.closed].ravel(), log.times[-1:]])
    blanks = np.concatenate([[blanks[0] - 2 * DAY], blanks, [blanks[-1] + 2 * DAY]])
    silent = np.concatenate(
        [[0], np.cumsum(np.diff(blanks) * (np.arange(len(blanks) - 1) % 2 == 0))]
    )
    share = (np.interp(ends, blanks, silent) - np.interp(begins, blanks, silent)) / (ends - begins)
    usable = (share * mean <= _MOST_LOST) & (ends > log.times[0]) & (begins <= log.times[-1])
    for change in log.clock_changes:
        usable &= (ends < change - 3 * HOUR) | (begins > change + 3 * HOUR)
    return np.asarray(usable)
