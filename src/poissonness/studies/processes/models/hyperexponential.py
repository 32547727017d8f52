"""Gaps that are burstier than Poisson ones."""

from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from poissonness.common.arrays import Floats
from poissonness.stats import nulls
from poissonness.studies.processes.model import IndependentGaps

Scv = Annotated[float, Field(ge=1, le=1000)]


class Hyperexponential(IndependentGaps):
    """H2: a fast or a slow exponential, each of which gives half of the mean."""

    model: Literal["hyperexponential"] = "hyperexponential"
    scv: Scv
    short_name, label = "h2_{scv}", "H2, c² = {scv}"

    def draw(self, rng: np.random.Generator, size: tuple[int, ...]) -> Floats:
        p = fast_phase_probability(self.scv)
        fast, slow = 0.5 / p, 0.5 / (1 - p)
        return rng.standard_exponential(size) * (fast + (slow - fast) * (rng.random(size) >= p))

    def long_run_dispersion(self) -> float:
        return self.scv

    def null(self) -> nulls.Null:
        return nulls.hyperexponential(fast_phase_probability(self.scv))


def fast_phase_probability(scv: float) -> float:
    """The phases have rates 2p and 2(1 - p), so that scv + 1 = 1 / (2p(1 - p))."""
    return float(1 + np.sqrt((scv - 1) / (scv + 1))) / 2
