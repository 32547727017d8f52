"""The analysis of arrivals that come as counts by slot, where there are no gaps to test."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.polynomial.legendre import legvander

from poissonness.analysis.choices import Choices
from poissonness.analysis.cycles import FEWEST_ARRIVALS
from poissonness.analysis.predictability.model import (
    ARRIVALS_TO_A_DEGREE,
    CalendarModel,
    fit_levels,
)
from poissonness.analysis.predictability.open_time import open_time
from poissonness.analysis.predictability.slots import only_days, only_hours
from poissonness.analysis.predictability.verdict import (
    Predictability,
    Variation,
    assess_predictability,
)
from poissonness.errors import InputError
from poissonness.options import option
from poissonness.reading.log import SlotCounts
from poissonness.stats.fitted_counts import DispersionTest, dispersion_test, joint_pvalue
from poissonness.units import DAY

# Counts that are too regular get this share of the level, so that it hardly changes.
_REGULAR_SHARE = 0.01
_SLOTS_TO_A_DEGREE, _MOST_DEGREE = 3, 16  # of a single day's curve
_FEWEST_SLOTS = 2


@dataclass(frozen=True)
class SlotOutcome:
    slots: SlotCounts  # the chosen ones
    left_out: int  # arrivals outside the chosen hours and weekdays
    model: CalendarModel  # of the open days, in the file's own slots
    tests: list[DispersionTest]
    variance_to_mean: float
    predictability: Predictability | None
    constant_rate: DispersionTest | None  # only for a single day, whose means lie on a curve

    @property
    def n(self) -> int:
        return int(np.nansum(self.slots.counts))

    @property
    def excess_pvalue(self) -> float:
        own = joint_pvalue([test.pvalue for test in self.tests])
        wider = self.predictability and self.predictability.all_days
        if not wider or not wider.within_days or wider.model.slots.width == self.slots.width:
            return own
        return min(1.0, 2 * min(own, wider.pvalue))  # a slow surge hardly shows in narrow slots

    @property
    def regular_pvalue(self) -> float:
        return min(1.0, joint_pvalue([t.regular_pvalue for t in self.tests]) / _REGULAR_SHARE)

    @property
    def pvalue(self) -> float:
        return min(self.excess_pvalue, self.regular_pvalue)


def analyse_slots(given: SlotCounts, choices: Choices) -> SlotOutcome:
    """Each slot has its own mean, with the weekday and a trend if the log can show them."""
    slots = _chosen(given, choices)
    left_out = int(np.nansum(given.counts) - np.nansum(slots.counts))
    model = CalendarModel(open_time(slots).slots)
    if len(model.totals) == 1:
        return _single_day(slots, left_out, model)
    variation = Variation(model)
    if not (model.weekdays_repeat and variation.between_days):
        variation = Variation(CalendarModel(replace(model.slots, weekdays=None), with_trend=False))
    if not variation.tests:
        raise InputError("too few counts: no slot has arrivals on two days")
    ratio, predictability = variation.dispersion_index, assess_predictability(slots)
    return SlotOutcome(
        slots, left_out, variation.model, variation.tests, ratio, predictability, None
    )


def _chosen(slots: SlotCounts, choices: Choices) -> SlotCounts:
    if choices.hours is not None:
        if slots.width >= DAY:
            raise InputError(f"{option('hours')} needs times of day, and the file has daily totals")
        slots = only_hours(slots, choices.hours)
        if not len(slots.starts):
            raise InputError(f"{option('hours')}: none of the file's slots lies wholly in them")
    if choices.weekdays:
        if slots.weekdays is None:
            raise InputError(f"{option('weekdays')} needs dates, and the file has none")
        slots = only_days(slots, np.isin(slots.weekdays, choices.weekdays))
    if (total := int(np.nansum(slots.counts))) < FEWEST_ARRIVALS:
        chose = choices.hours is not None or choices.weekdays
        where = "in the chosen hours and weekdays" if chose else "in the file"
        raise InputError(f"too few arrivals: {total} {where}, and the tests need {FEWEST_ARRIVALS}")
    return slots


def _single_day(slots: SlotCounts, left_out: int, model: CalendarModel) -> SlotOutcome:
    """With no other day to give a slot its mean, the means lie on a smooth curve."""
    counts = model.counts[0]
    first, last = np.flatnonzero(counts)[[0, -1]]
    used = model.observed[0].copy()
    if np.median(counts[first : last + 1]) >= FEWEST_ARRIVALS:  # zeros at the ends are closed hours
        used[:first] = used[last + 1 :] = False
    counts, starts = counts[used], slots.starts[used]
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
    return SlotOutcome(slots, left_out, model, [test], ratio, None, constant)
