"""Counts, as in Brown and Zhao (2002)."""

from collections.abc import Iterator, Mapping
from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from poissonness.common.arrays import Floats
from poissonness.studies.processes.declared import Positive
from poissonness.studies.processes.model import Model, Sampler
from poissonness.studies.records import Kind, Measured
from poissonness.studies.sampling.own_test import OwnSamples
from poissonness.studies.sampling.trials import Tests, Trials

# From here on, and with a mean of at least the root of their number, each test of counts at level
# 0.05 has a size under 0.075.
_LARGE_MEAN, _MANY_COUNTS = 12, 10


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
    tests: Tests = ("anscombe", "likelihood_ratio", "dispersion", "neyman_scott")

    case_type = PoissonCounts
    judges_uniformity = True
    own_arguments = ("counts",)

    def offered(self) -> dict[str, str]:
        from poissonness.stats.count_methods import STUDY_COUNT_METHODS

        return {name: method.label for name, method in STUDY_COUNT_METHODS.items()}

    def observed_under_null(
        self, rows: int, model: Model, size: float, rng: np.random.Generator
    ) -> Floats:
        assert isinstance(model, PoissonCounts)
        return rng.poisson(model.mean, (rows, model.n)).astype(float)

    def null_name(self, model: Model) -> str:
        assert isinstance(model, PoissonCounts)
        return f"n={model.n}, mean={model.mean}"

    def own_samples(self, observed: Floats, size: float) -> OwnSamples:
        return observed.astype(np.int64)

    def cautions(self, cases: Mapping[str, Model]) -> Iterator[str]:
        models = [model for model in cases.values() if isinstance(model, PoissonCounts)]
        if any(m.mean < max(_LARGE_MEAN, np.sqrt(m.n)) or m.n < _MANY_COUNTS for m in models):
            reason = "their p-values need many counts, with a mean that is large beside that number"
            yield from self.liberal(self.built_in_tests(), reason)
        if self.null_case:
            null = self.null_name(cases[self.null_case])
            if others := [case for case, model in cases.items() if self.null_name(model) != null]:
                yield (
                    f"The null case has {null}, so it may adjust the power of {others[0]} wrongly. "
                    "Give each n and mean an experiment and a null case of its own."
                )

    def statistics(self, observed: Floats, model: Model, size: float) -> Iterator[Measured]:
        from poissonness.stats.count_methods import STUDY_COUNT_METHODS

        means, sizes = observed.mean(axis=1), np.full(len(observed), observed.shape[1])
        for test in self.built_in_tests():
            statistic = STUDY_COUNT_METHODS[test].statistic(observed)
            yield Measured(Kind.STATISTICS, np.column_stack([statistic, means, sizes]), test)

    def pvalues(self, test: str, statistics: Floats, size: float, seed: int) -> Floats:
        from poissonness.stats.count_methods import STUDY_COUNT_METHODS

        statistic, means, sizes = statistics.T
        return STUDY_COUNT_METHODS[test].nominal_pvalue(statistic, int(sizes[0]), means)
