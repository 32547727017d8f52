"""Brown and Zhao's four tests on counts, as one sample or in groups."""

from dataclasses import dataclass

from poissonness.arrays import Floats
from poissonness.errors import InputError
from poissonness.options import option
from poissonness.reading.counts import Counts
from poissonness.stats.composite import combine_pvalues
from poissonness.stats.count_methods import COUNT_METHODS, Anscombe
from poissonness.stats.count_test import count_test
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


@dataclass(frozen=True)
class CountAnalysis:
    counts: Counts
    whole: Sample
    groups: list[Sample]
    untested: list[str]  # the groups with one count, or only zeros
    seed: int

    @property
    def pvalue(self) -> float:
        """With groups, each has its own mean, and Simes's rule joins their p-values."""
        if not self.groups:
            return self.whole.pvalue
        return float(combine_pvalues([group.pvalue for group in self.groups], method="simes"))


def analyse_counts(counts: Counts, seed: int) -> CountAnalysis:
    testable = {name: part for name, part in counts.groups.items() if len(part) > 1 and part.any()}
    if counts.groups and not testable:
        raise InputError(f"{option('by')}: no group has two counts or more, with one above 0")
    groups = [_sample(name, part, seed) for name, part in testable.items()]
    untested = [name for name in counts.groups if name not in testable]
    return CountAnalysis(counts, _sample("all", counts.values, seed), groups, untested, seed)


def _sample(name: str, counts: Floats, seed: int) -> Sample:
    return Sample(name, counts, {m: count_test(counts, method=m, rng=seed) for m in COUNT_METHODS})
