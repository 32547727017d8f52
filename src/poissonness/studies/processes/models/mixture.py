"""Gaps that are not exponential, though their mean and variance are."""

from typing import Literal

import numpy as np

from poissonness.common.arrays import Floats
from poissonness.studies.processes.model import IndependentGaps
from poissonness.studies.processes.models.erlang import Erlang
from poissonness.studies.processes.models.hyperexponential import Hyperexponential


class Mixture(IndependentGaps):
    """H2 with scv 4 with probability 1/7, and else E2, which makes the scv 1."""

    model: Literal["mixture"] = "mixture"
    short_name, label = "mixture", "Mixture"

    def long_run_dispersion(self) -> float:
        return 1.0

    def draw(self, rng: np.random.Generator, size: tuple[int, ...]) -> Floats:
        gaps, bursty = Erlang(k=2).draw(rng, size), rng.random(size) < 1 / 7
        gaps[bursty] = Hyperexponential(scv=4).draw(rng, (int(bursty.sum()),))
        return gaps
