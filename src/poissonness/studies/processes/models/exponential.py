"""The Poisson process."""

from typing import Literal

import numpy as np

from poissonness.common.arrays import Floats
from poissonness.stats import nulls
from poissonness.studies.processes.model import IndependentGaps


class Exponential(IndependentGaps):
    """Poisson arrivals."""

    model: Literal["exponential"] = "exponential"
    short_name, label = "exp", "Exp"

    def draw(self, rng: np.random.Generator, size: tuple[int, ...]) -> Floats:
        return rng.standard_exponential(size)

    def long_run_dispersion(self) -> float:
        return 1.0

    def null(self) -> nulls.Null:
        return nulls.exponential()
