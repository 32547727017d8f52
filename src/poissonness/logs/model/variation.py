"""Whether the counts vary about what the clock and the calendar predict as Poisson counts do."""

from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property

import numpy as np

from poissonness.common.arrays import Floats
from poissonness.logs.model.sizes import (
    Size,
    Sizes,
    freedom_shown,
    measure_sizes,
    ratio_size,
)
from poissonness.logs.model.slot_means import SlotMeans, freedom_of_table
from poissonness.stats.fitted_counts import (
    DispersionTest,
    dispersion_test,
    joint_pvalue,
    pooled_starts,
)

_NEGLIGIBLE_MEAN = 1e-6  # a fitted mean that stands for 0


def regular_pvalue(tests: list[DispersionTest]) -> float:
    """Counts that are too regular are rare, so they get a hundredth of the level."""
    return min(1.0, 100 * joint_pvalue([test.regular_pvalue for test in tests]))


class TimeScale(StrEnum):
    DAYS = "days"  # whole busy and quiet days
    SURGES = "surges"  # within a day, lasting half an hour or more
    BURSTS = "bursts"  # over within minutes


@dataclass(frozen=True)
class Variation:
    """The counts about a model's means. The two tests are independent, given what was fitted."""

    model: SlotMeans

    @cached_property
    def between_days(self) -> DispersionTest | None:
        """The days' totals, about the weekday and the trend."""
        levels = self.model.levels
        possible = levels.means > _NEGLIGIBLE_MEAN
        freedom = levels.freedom - int(np.count_nonzero(~possible))
        if freedom < 1:
            return None
        return dispersion_test(self.model.totals[possible], levels.means[possible], freedom)

    @cached_property
    def within_days(self) -> DispersionTest | None:
        """How each day's total is spread over its slots, against like days."""
        model, freedom = self.model, 0
        all_counts, all_means = [], []
        for rows in model.rows_by_shape:
            starts = pooled_starts(model.counts[rows].mean(axis=0))
            counts = np.add.reduceat(model.counts[rows], starts, axis=1)
            means = np.add.reduceat(model.means_given_totals[rows], starts, axis=1)
            cells = means > _NEGLIGIBLE_MEAN
            if cells.any() and (free := freedom_of_table(cells)) > 0:
                freedom += free
                all_counts.append(counts[cells])
                all_means.append(means[cells])
        if not freedom:
            return None
        return dispersion_test(np.concatenate(all_counts), np.concatenate(all_means), freedom)

    @property
    def tests(self) -> list[DispersionTest]:
        return [test for test in (self.between_days, self.within_days) if test]

    @property
    def pvalue(self) -> float:
        return joint_pvalue([test.pvalue for test in self.tests])

    @property
    def regular_pvalue(self) -> float:
        """Against counts that vary too little."""
        # In a patchy log the shape absorbs some of the totals' variance, so they look regular.
        tests = filter(None, [self.within_days]) if self.model.is_patchy else self.tests
        return regular_pvalue(list(tests))

    @property
    def two_sided_pvalue(self) -> float:
        return min(self.pvalue, self.regular_pvalue)

    def rejects(self, test: DispersionTest | None, alpha: float) -> bool:
        """Whether one of the two tests rejects, allowing for there being two."""
        return test is not None and joint_pvalue([test.pvalue] * len(self.tests)) <= alpha

    def time_scale(self, alpha: float) -> TimeScale | None:
        """Of the kinds whose test rejects, the one that adds most to a slot's variance."""
        sizes = self.sizes
        kinds = {
            TimeScale.DAYS: (self.between_days, sizes.days),
            TimeScale.SURGES: (self.within_days, sizes.surges),
            TimeScale.BURSTS: (self.within_days, sizes.bursts),
        }
        shown = {
            kind: size.value
            for kind, (test, size) in kinds.items()
            if size and self.rejects(test, alpha)
        }
        return max(shown, key=shown.__getitem__, default=None)

    @cached_property
    def _poisson_variances(self) -> Floats:
        """Of the residuals: each count's mean, less the share that the fit absorbs."""
        model = self.model
        means, day = model.means, model.means.sum(axis=1, keepdims=True)
        absorbed = np.zeros(means.shape)
        for rows in model.rows_by_shape:
            absorbed[rows] = means[rows] / np.maximum(means[rows].sum(axis=0), _NEGLIGIBLE_MEAN)
        # The slot's share of its day varies with the day's level, and the rest with its shape.
        share = means / np.maximum(day, _NEGLIGIBLE_MEAN)
        free = (1 - share) * (1 - absorbed) + share * (1 - model.levels.leverages[:, None])
        return np.asarray(means * np.maximum(free, 0))

    @cached_property
    def dispersion_index(self) -> float:
        """Of a slot's count: the residuals' sum of squares over what Poisson counts give."""
        residuals = self.model.counts - self.model.means
        return float(np.sum(residuals**2) / self._poisson_variances.sum())

    @cached_property
    def effective_cells(self) -> float:
        """Satterthwaite's freedom for that index, as if the slots were independent."""
        variances = self._poisson_variances
        return max(1.0, float(variances.sum() ** 2 / np.sum(self.model.means * variances)))

    @cached_property
    def variance_to_mean(self) -> Size:
        """The index with its interval, which allows for what the slots of a day share."""
        index, days = self.dispersion_index, self.sizes.days
        in_slot = self._poisson_variances.sum() / self.effective_cells
        shared = min(days.value**2 * in_slot / index, 1.0) if days and index else 0.0
        by_days = shared**2 / max(self.model.levels.freedom, 1)
        freedom = 1 / (by_days + (1 - shared**2) / self.effective_cells)
        squares = (self.model.counts - self.model.means) ** 2
        return ratio_size(index, min(freedom, freedom_shown(squares, self._poisson_variances)))

    @cached_property
    def sizes(self) -> Sizes:
        return measure_sizes(self.model, within_days=self.within_days is not None)
