"""The Poisson process."""

from typing import Literal

import numpy as np

from poissonness.arrays import Floats
from poissonness.processes.model import IndependentGaps
from poissonness.stats import nulls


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
