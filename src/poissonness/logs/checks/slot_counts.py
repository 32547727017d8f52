"""The analysis of arrivals that come as counts by slot, where there are no gaps to test."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.polynomial.legendre import legvander

from poissonness.common.errors import InputError
from poissonness.logs.model.calendar import LogCalendar, find_calendar
from poissonness.logs.model.selection import Selection
from poissonness.logs.model.slot_means import ARRIVALS_TO_A_DEGREE, SlotMeans, fit_levels
from poissonness.logs.model.variation import Variation, regular_pvalue
from poissonness.logs.reading.log import SlotCounts
from poissonness.stats.fitted_counts import DispersionTest, dispersion_test, joint_pvalue

_SLOTS_TO_A_DEGREE, _MOST_DEGREE = 3, 16  # of a single day's curve
_FEWEST_SLOTS = 2  # for any variance at all


@dataclass(frozen=True)
class SlotOutcome:
    calendar: LogCalendar
    model: SlotMeans  # of the open days, in the file's own slots
    tests: list[DispersionTest]
    variance_to_mean: float
    regular_pvalue: float  # against counts that vary too little
    constant_rate: DispersionTest | None  # only for a single day, whose means lie on a curve

    @property
    def n(self) -> int:
        return self.calendar.arrivals.n

    @property
    def excess_pvalue(self) -> float:
        own = joint_pvalue([test.pvalue for test in self.tests])
        wider = self.calendar.all_days
        if not wider or not wider.within_days or wider.model.slots.width == self.model.slots.width:
            return own
        return min(1.0, 2 * min(own, wider.pvalue))  # a slow surge hardly shows in narrow slots

    @property
    def pvalue(self) -> float:
        return min(self.excess_pvalue, self.regular_pvalue)


def analyse_slots(slots: SlotCounts, selection: Selection) -> SlotOutcome:
    """Each slot has its own mean, with the weekday and a trend if the log can show them."""
    calendar = find_calendar(slots, selection)
    model = calendar.slot_means(slots.width)
    if len(model.totals) == 1:
        return _single_day(calendar, model)
    variation = Variation(model)
    if not (model.weekdays_repeat and variation.between_days):
        variation = Variation(SlotMeans(replace(model.slots, weekdays=None), with_trend=False))
    if not variation.tests:
        raise InputError("too few counts: no slot has arrivals on two days")
    ratio, regular = variation.dispersion_index, variation.regular_pvalue
    return SlotOutcome(calendar, variation.model, variation.tests, ratio, regular, None)


def _single_day(calendar: LogCalendar, model: SlotMeans) -> SlotOutcome:
    """With no other day to give a slot its mean, the means lie on a smooth curve."""
    counts, starts = model.counts[0], model.slots.starts
    if len(counts) < _FEWEST_SLOTS:
        raise InputError("too few counts: the arrivals are all in one slot of one day")
    degree = min(
        (len(counts) - 1) // _SLOTS_TO_A_DEGREE,
        int(counts.sum()) // ARRIVALS_TO_A_DEGREE,
        _MOST_DEGREE,
    )
    design = legvander(2 * (starts - starts[0]) / np.ptp(starts) - 1, degree)
    curve = fit_levels(counts, design, np.ones(len(counts)))
    test = dispersion_test(counts, curve.means, curve.freedom)
    constant = dispersion_test(counts, np.full(len(counts), counts.mean()), len(counts) - 1)
    ratio = max(test.statistic, 0) / test.freedom
    return SlotOutcome(calendar, model, [test], ratio, regular_pvalue([test]), constant)
