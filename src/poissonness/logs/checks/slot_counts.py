"""The analysis of arrivals that come as counts by slot, where there are no gaps to test."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.polynomial.legendre import legvander

from poissonness.common.arrays import ratio
from poissonness.common.errors import InputError
from poissonness.logs.model.calendar import LogCalendar, find_calendar
from poissonness.logs.model.selection import Selection
from poissonness.logs.model.slot_means import ARRIVALS_TO_A_DEGREE, SlotMeans, fit_levels
from poissonness.logs.model.variation import Variation, regular_pvalue
from poissonness.logs.reading.log import SlotCounts
from poissonness.stats.count_shape import FEWEST_TO_A_TOTAL, ShapeTest, shape_test, with_shape
from poissonness.stats.fitted_counts import DispersionTest, dispersion_test, joint_pvalue

_SLOTS_TO_A_DEGREE, _MOST_DEGREE = 3, 16  # of a single day's curve
_FEWEST_SLOTS = 2  # for any variance at all
_ENOUGH_FOR_A_SHAPE = 20_000  # counts; more would take seconds, and show only what is slight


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
    def spread_pvalue(self) -> float:
        return min(self.excess_pvalue, self.regular_pvalue)

    @cached_property
    def shape(self) -> ShapeTest | None:
        """Of each slot's counts on like days, given their total."""
        model, cells = self.model, []
        for rows in model.rows_by_shape:
            counts, means, seen = model.counts[rows], model.means[rows], model.observed[rows]
            totals = np.broadcast_to(counts.sum(axis=0), counts.shape)
            usable = seen & (totals > 0) & (seen.sum(axis=0) >= FEWEST_TO_A_TOTAL)
            cells.append(np.array([counts, totals, ratio(means, means.sum(axis=0))])[:, usable])
        pooled = np.hstack(cells)
        return shape_test(*pooled[:, :: pooled.shape[1] // _ENOUGH_FOR_A_SHAPE + 1])

    @property
    def pvalue(self) -> float:
        return with_shape(self.spread_pvalue, self.shape)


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
    index, regular = variation.dispersion_index, variation.regular_pvalue
    return SlotOutcome(calendar, variation.model, variation.tests, index, regular, None)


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
    index = max(test.statistic, 0) / test.freedom
    return SlotOutcome(calendar, model, [test], index, regular_pvalue([test]), constant)
