"""Gaps with a long right tail."""

from typing import Literal

import numpy as np

from poissonness.common.arrays import Floats
from poissonness.stats import nulls
from poissonness.studies.processes.declared import Positive
from poissonness.studies.processes.model import IndependentGaps


class Lognormal(IndependentGaps):
    """LN(1, variance)."""

    model: Literal["lognormal"] = "lognormal"
    variance: Positive
    short_name, label = "ln_{variance}", "LN(1, {variance})"

    def draw(self, rng: np.random.Generator, size: tuple[int, ...]) -> Floats:
        mean, sd = self._of_logarithm()
        return np.exp(mean + sd * rng.standard_normal(size))

    def long_run_dispersion(self) -> float:
        return self.variance

    def null(self) -> nulls.Null:
        return nulls.lognormal(*self._of_logarithm())

    def _of_logarithm(self) -> tuple[float, float]:
        """Its mean and standard deviation."""
        log_variance = float(np.log1p(self.variance))
        return -log_variance / 2, log_variance**0.5
