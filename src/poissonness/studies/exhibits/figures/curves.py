"""The numbers behind the figures of distributions."""

import math
from collections.abc import Mapping, Sequence
from typing import Literal, Self

import numpy as np

from poissonness.common.errors import InputError
from poissonness.studies.exhibits.figures.base import CasesOf, OfExperiment, Rows, named
from poissonness.studies.exhibits.labels import Labels
from poissonness.studies.processes.declared import Fault
from poissonness.studies.sampling.experiment import Experiment
from poissonness.studies.summary import Summary, Varied

# In thousandths: every one up to 0.02, where a powerful test's curve is steep, and then fewer.
_LEVELS = np.array([*range(20), *range(20, 100, 5), *range(100, 1001, 10)])
# A statistic is rounded to a power of ten that is at most its standard deviation over this.
_STEPS_IN_SD = 50


class AverageEcdfs(OfExperiment):
    """Each transformed sample's ecdf, averaged, against the null cdf u."""

    kind: Literal["average_ecdf"] = "average_ecdf"
    exponential_scale: tuple[str, ...] = ()  # the tests to draw against x = -log(1 - u)
    columns = ("case", "setting", "test", "scale", "u", "ecdf")

    def rows_of(self, summary: Summary, labels: Labels) -> Rows:
        for curve in self.curves(summary, labels, "ecdf", record="ecdf"):
            scale = "exponential" if curve.test in self.exponential_scale else "uniform"
            for u, value in zip(summary.ecdf_grid[:-1], curve.values, strict=False):
                yield *named(curve, labels), scale, round(u, 6), round(value, 5)


class PvalueEcdfs(OfExperiment):
    """The share of samples that each level rejects."""

    kind: Literal["pvalue_ecdf"] = "pvalue_ecdf"
    columns = ("case", "setting", "test", "level", "share")

    def rows_of(self, summary: Summary, labels: Labels) -> Rows:
        for curve in self.curves(summary, labels, "pvalue_ecdf", record="pvalues"):
            for level in _LEVELS:
                yield *named(curve, labels), level / 1000, curve.values[level]


class SizePower(OfExperiment):
    """The share of a case's samples that each level rejects, beside that of the null case's."""

    kind: Literal["size_power"] = "size_power"
    null_case: str = ""
    columns = ("case", "setting", "test", "actual_size", "power")

    def fitted_to(self, experiment: Experiment, varied: Mapping[str, Varied]) -> Self:
        null_case = self.null_case or getattr(experiment, "null_case", None)
        if null_case not in (experiment.cases or ()):
            raise Fault(["null_case"], "must be one of the experiment's cases")
        return self.model_copy(update={"null_case": null_case})

    def needed_cases(self, labels: Labels, cases_of: CasesOf) -> list[str]:
        return [self.null_case, *super().needed_cases(labels, cases_of)]

    def rows_of(self, summary: Summary, labels: Labels) -> Rows:
        of_null = summary.curves(
            experiment=self.experiment, case=self.null_case, name="pvalue_ecdf"
        )
        sizes = {(curve.setting, curve.test): curve.values for curve in of_null}
        for curve in self.curves(summary, labels, "pvalue_ecdf", record="pvalues"):
            for level in _LEVELS if curve.case != self.null_case else ():
                size = sizes[curve.setting, curve.test][level]
                yield *named(curve, labels), size, curve.values[level]


class ScaledDistances(OfExperiment):
    """Each replication's KS distance, times the root of the size."""

    kind: Literal["scaled_distance"] = "scaled_distance"
    case: str = "exp"
    columns = ("case", "setting", "test", "replication", "scaled_distance")

    def chosen_cases(self, labels: Labels) -> Sequence[str]:
        return [self.case]

    def rows_of(self, summary: Summary, labels: Labels) -> Rows:
        for curve in self.curves(summary, labels, "mean_scaled_d", record="scaled_distance"):
            for replication, value in enumerate(curve.values, 1):
                yield *named(curve, labels), replication, round(value, 4)


class NullDistribution(OfExperiment):
    """How many samples of counts gave each value of a statistic."""

    kind: Literal["normal_fit"] = "normal_fit"
    n: str = "12"
    mean: str = "12"
    test: str = "neyman_scott"
    columns = ("test", "statistic", "samples")

    def chosen_cases(self, labels: Labels) -> Sequence[str]:
        return [f"n={self.n};lambda={self.mean}"]

    def rows_of(self, summary: Summary, labels: Labels) -> Rows:
        curves = self.curves(summary, labels, "statistic", record="statistic")
        values = [value for curve in curves if curve.test == self.test for value in curve.values]
        if not values:
            raise InputError(f"{self.experiment} has no test {self.test!r}")
        decimals = -math.floor(math.log10((np.std(values) or 1) / _STEPS_IN_SD))
        rounded = np.round(values, decimals) + 0.0
        for value, samples in zip(*np.unique(rounded, return_counts=True), strict=True):
            yield labels.of("test", self.test), value, samples
