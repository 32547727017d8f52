"""The tests of counts, as one sample or in groups: of their spread, shape and stated mean."""

from collections import defaultdict
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property

import numpy as np
from scipy.special import chdtr, gammaincinv

from poissonness.common.arrays import Floats
from poissonness.common.errors import InputError
from poissonness.common.options import option
from poissonness.logs.checks.slot_counts import SlotOutcome, analyse_slots
from poissonness.logs.model.selection import Selection
from poissonness.logs.reading.shapes.counts import CountData
from poissonness.stats.composite import combine_pvalues
from poissonness.stats.count_methods import Anscombe, Dispersion
from poissonness.stats.count_shape import FEWEST_TO_A_TOTAL, ShapeTest, shape_test, with_shape
from poissonness.stats.count_test import every_count_test
from poissonness.stats.fitted_counts import joint_pvalue, two_sided
from poissonness.stats.result import TestResult

HEADLINE = Anscombe
_REGULAR_SHARE = 0.05  # of the spread's level: counts that vary too little are rare
# The largest p-values at which a high and a low variance are named as the cause of a rejection.
_CLEARLY_HIGH, _CLEARLY_LOW = 0.1, 0.01


class Fault(Enum):
    OVERDISPERSED = auto()
    REGULAR = auto()
    SHAPE = auto()


@dataclass(frozen=True)
class Sample:
    name: str
    counts: Floats
    tests: dict[str, TestResult[float]]

    @property
    def pvalue(self) -> float:
        return float(self.tests[HEADLINE.name].pvalue)

    @property
    def mean(self) -> float:
        return float(self.counts.mean())

    @property
    def variance(self) -> float:
        return float(self.counts.var(ddof=1))

    def mean_interval(self, alpha: float) -> tuple[float, float]:
        """The exact interval for the mean of Poisson counts (Garwood 1936)."""
        total, n = self.counts.sum(), len(self.counts)
        low = gammaincinv(total, alpha / 2) if total else 0.0
        return float(low / n), float(gammaincinv(total + 1, 1 - alpha / 2) / n)


@dataclass(frozen=True)
class CountAnalysis:
    counts: CountData
    whole: Sample
    groups: list[Sample]
    untested: list[str]  # the groups with one count, or only zeros
    seed: int
    by_slot: SlotOutcome | None
    stated_mean: float | None

    @property
    def pvalue(self) -> float:
        """The form is tested given the total, and a stated mean by the total alone. So the two
        tests are independent, and share the level by Sidak's rule.
        """
        if self.mean_pvalue is None:
            return self.form_pvalue
        return joint_pvalue([self.mean_pvalue, self.form_pvalue])

    @property
    def form_pvalue(self) -> float:
        """Of the spread, in both directions, and the shape."""
        if self.by_slot:
            return self.by_slot.pvalue
        high, low = self.spread_pvalue / (1 - _REGULAR_SHARE), self.regular_pvalue / _REGULAR_SHARE
        return with_shape(min(high, low, 1.0), self.shape)

    @property
    def samples(self) -> list[Sample]:
        """Those that each have a mean of their own."""
        return self.groups or [self.whole]

    @property
    def mean_pvalue(self) -> float | None:
        """Of the stated mean, which every group must have."""
        if self.stated_mean is None:
            return None
        parts = [part for part in self.counts.groups.values() if len(part)] or [self.whole.counts]
        expected = [len(part) * self.stated_mean for part in parts]
        return joint_pvalue(two_sided([part.sum() for part in parts], expected).tolist())

    @property
    def spread_pvalue(self) -> float:
        """Against counts that vary too much. Slots are tested together, as `arrivals` does. With
        groups, each has its own mean, and Simes's rule joins their p-values.
        """
        if self.by_slot:
            return self.by_slot.excess_pvalue
        if not self.groups:
            return self.whole.pvalue
        return float(combine_pvalues([group.pvalue for group in self.groups], method="simes"))

    @property
    def regular_pvalue(self) -> float:
        """Against counts that vary too little: the lower tail of the dispersion statistic."""
        if self.by_slot:
            return self.by_slot.regular_pvalue
        if not self.whole.mean:
            return 1.0
        # The statistic moves in steps of 2 / mean. Without half a step, equal counts would give 0.
        half_step = 1 / min(sample.mean for sample in self.samples)
        return float(chdtr(self._freedom, self._dispersion + half_step))

    @cached_property
    def shape(self) -> ShapeTest | None:
        if self.by_slot:
            return self.by_slot.shape
        parts = [s.counts for s in self.samples if len(s.counts) >= FEWEST_TO_A_TOTAL and s.mean]
        if not parts:
            return None
        sizes = np.array([len(part) for part in parts])
        totals = np.repeat([part.sum() for part in parts], sizes)
        return shape_test(np.concatenate(parts), totals, np.repeat(1 / sizes, sizes))

    @property
    def variance_to_mean(self) -> float:
        """About each sample's or slot's own mean."""
        return self.by_slot.variance_to_mean if self.by_slot else self._dispersion / self._freedom

    @property
    def _dispersion(self) -> float:
        return sum(sample.tests[Dispersion.name].statistic for sample in self.samples)

    @property
    def _freedom(self) -> int:
        return sum(len(sample.counts) - 1 for sample in self.samples)

    def fault(self, alpha: float) -> Fault | None:
        """What the data show to be wrong with the counts' form, if its test rejects."""
        form = self.form_pvalue if self.mean_pvalue is None else joint_pvalue([self.form_pvalue, 1])
        if form > alpha:
            return None
        if self.variance_to_mean < 1 and self.regular_pvalue <= _CLEARLY_LOW:
            return Fault.REGULAR
        return Fault.OVERDISPERSED if self.excess_pvalue <= _CLEARLY_HIGH else Fault.SHAPE

    @property
    def excess_pvalue(self) -> float:
        """Of the variance itself. Anscombe's statistic also answers to a surplus of low counts."""
        if self.by_slot:
            return self.spread_pvalue
        each = [sample.tests[Dispersion.name].pvalue for sample in self.samples]
        return float(combine_pvalues(each, method="simes"))


def analyse_counts(counts: CountData, seed: int, stated_mean: float | None) -> CountAnalysis:
    testable = {name: part for name, part in counts.groups.items() if len(part) > 1 and part.any()}
    if counts.by is not None and not testable:
        raise InputError(f"{option('by')}: no group has two counts or more, with one above 0")
    untested = [name for name in counts.groups if name not in testable]
    (whole,) = _samples({"all": counts.values}, seed)
    by_slot = analyse_slots(counts.slots, Selection()) if counts.slots else None
    groups = _samples(testable, seed)
    return CountAnalysis(counts, whole, groups, untested, seed, by_slot, stated_mean)


def _samples(groups: dict[str, Floats], seed: int) -> list[Sample]:
    """Groups of one size and total have one null distribution, so they are tested as a batch."""
    batches: dict[tuple[int, float], list[str]] = defaultdict(list)
    for name, counts in groups.items():
        batches[len(counts), counts.sum()].append(name)
    tests: dict[str, dict[str, TestResult[float]]] = {name: {} for name in groups}
    for names in batches.values():
        rows = np.array([groups[name] for name in names])
        for method, batch in every_count_test(rows, seed).items():
            nominal = batch.details["nominal_pvalue"]
            for row, name in enumerate(names):
                details = {"nominal_pvalue": float(nominal[row])}
                statistic, pvalue = float(batch.statistic[row]), float(batch.pvalue[row])
                tests[name][method] = TestResult(statistic, pvalue, batch.n, details)
    return [Sample(name, counts, tests[name]) for name, counts in groups.items()]
