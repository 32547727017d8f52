"""The tests of counts that each have a stated mean: of their total, and of their form given it."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from poissonness.common.arrays import Floats, ratio
from poissonness.logs.checks.counts import CountAnalysis, Sample
from poissonness.logs.reading.shapes.counts import CountData
from poissonness.stats.count_shape import FEWEST_TO_A_TOTAL, ShapeTest, shape_test
from poissonness.stats.fitted_counts import (
    DispersionTest,
    dispersion_test,
    joint_pvalue,
    pooled_starts,
    two_sided,
)

# With smaller means, the dispersion statistic is too skewed for its gamma curve.
_LEAST_MEAN = 0.25


@dataclass(frozen=True)
class Forecasts:
    """Of one group, or of all the counts."""

    counts: Floats
    means: Floats

    @property
    def total_pvalue(self) -> float:
        return float(two_sided(self.counts.sum(), self.means.sum()))

    @property
    def shares(self) -> Floats:
        return ratio(self.means, self.means.sum())

    def given_the_total(self) -> "Forecasts":
        """With the means scaled to it, and the smallest pooled."""
        order = np.argsort(self.means, kind="stable")
        means = self.counts.sum() * self.shares[order]
        starts = pooled_starts(means, _LEAST_MEAN)
        return Forecasts(
            np.add.reduceat(self.counts[order], starts), np.add.reduceat(means, starts)
        )


def _joined(parts: list[Forecasts]) -> Forecasts:
    counts, means = [part.counts for part in parts], [part.means for part in parts]
    return Forecasts(np.concatenate(counts), np.concatenate(means))


@dataclass(frozen=True)
class ForecastAnalysis(CountAnalysis):
    """Given its group's total, a count is binomial, with its forecast's share of the group's."""

    parts: dict[str, Forecasts]

    @classmethod
    def of(cls, counts: CountData, seed: int) -> "ForecastAnalysis":
        assert counts.means
        groups = counts.groups or {"all": counts.values}
        parts = {name: Forecasts(groups[name], means) for name, means in counts.means.items()}
        return cls(counts, Sample("all", counts.values, {}), [], [], seed, None, None, parts)

    @cached_property
    def pooled(self) -> Forecasts:
        return _joined(list(self.parts.values()))

    @property
    def impossible(self) -> int:
        """How many counts are above 0 where the forecast is 0."""
        return int(np.count_nonzero(self.pooled.counts[self.pooled.means == 0]))

    @property
    def mean_pvalue(self) -> float:
        each = [part.total_pvalue for part in self.parts.values()]
        return 0.0 if self.impossible else joint_pvalue(each)

    @cached_property
    def _comparable(self) -> list[Forecasts]:
        """The groups that have a form, without their forecasts of 0."""
        parts = [
            Forecasts(p.counts[p.means > 0], p.means[p.means > 0]) for p in self.parts.values()
        ]
        return [part for part in parts if len(part.counts) > 1 and part.counts.any()]

    @cached_property
    def dispersion(self) -> DispersionTest | None:
        if not (parts := [part.given_the_total() for part in self._comparable]):
            return None
        cells = _joined(parts)
        freedom = len(cells.counts) - len(parts)
        return dispersion_test(cells.counts, cells.means, freedom) if freedom else None

    @property
    def spread_pvalue(self) -> float:
        return self.dispersion.pvalue if self.dispersion else 1.0

    @property
    def regular_pvalue(self) -> float:
        return self.dispersion.regular_pvalue if self.dispersion else 1.0

    @property
    def excess_pvalue(self) -> float:
        return self.spread_pvalue

    @property
    def variance_to_mean(self) -> float:
        test = self.dispersion
        return max(test.statistic, 0) / test.freedom if test else 1.0

    @cached_property
    def shape(self) -> ShapeTest | None:
        if not (parts := [p for p in self._comparable if len(p.counts) >= FEWEST_TO_A_TOTAL]):
            return None
        return shape_test(
            np.concatenate([part.counts for part in parts]),
            np.concatenate([np.full(len(part.counts), part.counts.sum()) for part in parts]),
            np.concatenate([part.shares for part in parts]),
        )
