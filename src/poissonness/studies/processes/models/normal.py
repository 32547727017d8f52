"""Values with mean 0 and variance 1, for the normal null of Kim and Whitt (2015)."""

import math
from typing import Literal

import numpy as np

from poissonness.common.arrays import Floats
from poissonness.stats import nulls
from poissonness.studies.processes.model import IndependentGaps
from poissonness.studies.processes.models.erlang import Erlang, Phases


class Normal(IndependentGaps):
    """Standard normal values."""

    model: Literal["normal"] = "normal"
    short_name, label = "normal", "N(0, 1)"

    @property
    def is_positive(self) -> bool:
        return False

    def draw(self, rng: np.random.Generator, size: tuple[int, ...]) -> Floats:
        return rng.standard_normal(size)

    def null(self) -> nulls.Null:
        return nulls.normal()


class ErlangNormal(IndependentGaps):
    """A centred Erlang, plus the normal noise that makes the variance 1."""

    model: Literal["erlang_normal"] = "erlang_normal"
    k: Phases
    short_name, label = "e{k}_normal", "E{k} + normal"

    @property
    def is_positive(self) -> bool:
        return False

    def draw(self, rng: np.random.Generator, size: tuple[int, ...]) -> Floats:
        centred = Erlang(k=self.k).draw(rng, size) - 1
        return centred + math.sqrt(1 - 1 / self.k) * rng.standard_normal(size)
