"""Brown and Zhao's four tests on counts, as one sample or in groups, and a stated mean."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np
from scipy.special import gammaincinv, pdtr, pdtrc

from poissonness.common.arrays import Floats
from poissonness.common.errors import InputError
from poissonness.common.options import option
from poissonness.logs.checks.slot_counts import SlotOutcome, analyse_slots
from poissonness.logs.model.selection import Selection
from poissonness.logs.reading.shapes.counts import CountData
from poissonness.stats.composite import combine_pvalues
from poissonness.stats.count_methods import Anscombe
from poissonness.stats.count_test import every_count_test
from poissonness.stats.fitted_counts import joint_pvalue
from poissonness.stats.result import TestResult

HEADLINE = Anscombe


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
        """The spread is tested given the total, and a stated mean by the total alone. So the two
        tests are independent, and share the level by Sidak's rule.
        """
        if self.mean_pvalue is None:
            return self.spread_pvalue
        return joint_pvalue([self.mean_pvalue, self.spread_pvalue])

    @property
    def mean_pvalue(self) -> float | None:
        """Of the stated mean, which every group must have."""
        if self.stated_mean is None:
            return None
        parts = [part for part in self.counts.groups.values() if len(part)] or [self.whole.counts]
        return joint_pvalue([_total_pvalue(part, self.stated_mean) for part in parts])

    @property
    def spread_pvalue(self) -> float:
        """Slots are tested together, as `arrivals` does. With groups, each has its own mean, and
        Simes's rule joins their p-values.
        """
        if self.by_slot:
            return self.by_slot.pvalue
        if not self.groups:
            return self.whole.pvalue
        return float(combine_pvalues([group.pvalue for group in self.groups], method="simes"))


def _total_pvalue(counts: Floats, mean: float) -> float:
    """Twice the smaller tail of the total, which is Poisson with n times the mean."""
    total, expected = counts.sum(), len(counts) * mean
    at_least = pdtrc(total - 1, expected) if total else 1.0
    return float(min(1.0, 2 * pdtr(total, expected), 2 * at_least))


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
