"""Counts, as in Brown and Zhao (2002)."""

from collections.abc import Iterator
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from poissonness.common.arrays import Floats
from poissonness.studies.keys import Names
from poissonness.studies.processes.declared import Positive
from poissonness.studies.processes.model import Model, Sample, Sampler
from poissonness.studies.records import Kind, Measured
from poissonness.studies.sampling.trials import Trials


class PoissonCounts(Model):
    """n independent Poisson counts. With `scv`, each has its own gamma-distributed mean.

    With `spread`, their means are in turn that share below and above `mean`.
    """

    model: Literal["counts"] = "counts"
    n: Annotated[int, Field(ge=2, le=100_000)]
    mean: Annotated[float, Field(gt=0, le=1e9)]
    scv: Positive | None = None
    spread: Annotated[float, Field(ge=0, lt=1)] = 0

    @property
    def means(self) -> Floats:
        return np.asarray(self.mean * (1 - self.spread * (-1.0) ** np.arange(self.n)))

    @property
    def length(self) -> int:
        return self.n

    def sampler(self, rows: int, count: int, horizon: float) -> Sampler:
        def draw(rng: np.random.Generator) -> Floats:
            size = (rows, self.n)
            factors = rng.gamma(1 / self.scv, self.scv, size) if self.scv else 1
            return rng.poisson((self.means if self.spread else self.mean) * factors, size).astype(
                float
            )

        return draw


class Counts(Trials):
    """Tests of whether counts are Poisson with one mean, by their nominal p-values."""

    sampling: Literal["counts"] = "counts"
    tests: Names = ("anscombe", "likelihood_ratio", "dispersion", "neyman_scott")

    case_type = PoissonCounts
    judges_uniformity = True

    def offered(self) -> dict[str, str]:
        from poissonness.stats.count_methods import STUDY_COUNT_METHODS

        return {name: method.label for name, method in STUDY_COUNT_METHODS.items()}

    def measure(
        self, sample: Sample, model: Model, size: float, rng: np.random.Generator
    ) -> Iterator[Measured]:
        from poissonness.stats.count_methods import STUDY_COUNT_METHODS

        assert isinstance(sample, np.ndarray)
        means, sizes = sample.mean(axis=1), np.full(len(sample), sample.shape[1])
        for test in self.single_tests():
            statistic = STUDY_COUNT_METHODS[test].statistic(sample)
            yield Measured(Kind.STATISTICS, np.column_stack([statistic, means, sizes]), test)

    def pvalues(self, test: str, statistics: Floats, size: float, seed: int) -> Floats:
        from poissonness.stats.count_methods import STUDY_COUNT_METHODS

        statistic, means, sizes = statistics.T
        return STUDY_COUNT_METHODS[test].nominal_pvalue(statistic, int(sizes[0]), means)
