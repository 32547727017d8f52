"""Whether the count in each time slot varies from day to day more than a Poisson count does.

The tests of gaps take each piece's count as given, so they cannot see this.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from poissonness.logs.model.calendar import LogCalendar
from poissonness.logs.units import HOUR
from poissonness.stats.composite import combine_pvalues
from poissonness.stats.count_test import count_test

_FEWEST_DAYS, _SMALLEST_MEAN = 3, 0.5  # with less, a slot's variance says next to nothing
_CHI_SQUARE_FROM = 10  # a mean at which the dispersion statistic needs no calibration
_FEWEST_A_DAY = 5  # a sparser log has too few arrivals in any hour
_LEAST_FREEDOM = 10  # for a ratio that is within about a half of the truth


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


def day_to_day(calendar: LogCalendar, seed: int) -> DailyDispersion | None:
    """By the hours of the clock, with all weekdays together."""
    arrivals, open_time = calendar.arrivals, calendar.open_time
    edges = np.union1d(open_time.slot_edges(open_time.slot_width(HOUR)), calendar.ever_open.edges)
    cells = open_time.count(edges)
    if cells.counts.sum() < _FEWEST_A_DAY * len(cells.days):
        return None
    rng = np.random.default_rng(seed)
    slots: list[Slot] = []
    within = np.zeros(2)  # the dispersion statistic among like weekdays, and its degrees of freedom
    usable = cells.is_whole & np.isclose(cells.opened, np.diff(edges))
    for cell, (start, end) in enumerate(pairwise(edges)):
        counts, weekdays = cells.counts[usable[:, cell], cell], cells.weekdays[usable[:, cell]]
        if len(counts) < _FEWEST_DAYS or counts.mean() < _SMALLEST_MEAN:
            continue
        mean = float(counts.mean())
        calibration = "nominal" if mean >= _CHI_SQUARE_FROM else "auto"
        test = count_test(counts, method="dispersion", calibration=calibration, rng=rng)
        ratio = float(counts.var(ddof=1)) / mean
        slots.append(Slot(float(start), float(end), len(counts), mean, ratio, float(test.pvalue)))
        if arrivals.log.first_day is None:
            continue
        for alike in (counts[weekdays == day] for day in range(7)):
            if len(alike) > 1 and alike.any():
                within += len(alike) * alike.var() / alike.mean(), len(alike) - 1
    if not slots:
        return None
    overall = np.average([s.variance_to_mean for s in slots], weights=[s.days - 1 for s in slots])
    return DailyDispersion(
        float(combine_pvalues([slot.pvalue for slot in slots], method="simes")),
        float(overall),
        float(within[0] / within[1]) if within[1] >= _LEAST_FREEDOM else None,
        slots,
    )
