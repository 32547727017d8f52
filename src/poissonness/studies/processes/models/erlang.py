"""Gaps that are more regular than Poisson ones."""

from typing import Annotated, Literal

import numpy as np
from pydantic import Field

from poissonness.common.arrays import Floats
from poissonness.stats import nulls
from poissonness.studies.processes.model import IndependentGaps

Phases = Annotated[int, Field(ge=1, le=200)]
# Up to this many phases, a product of uniforms costs less than one gamma variable.
_FEW_PHASES = 8


class Erlang(IndependentGaps):
    """The mean of k exponentials, with scv 1 / k."""

    model: Literal["erlang"] = "erlang"
    k: Phases
    short_name, label = "e{k}", "E{k}"

    def draw(self, rng: np.random.Generator, size: tuple[int, ...]) -> Floats:
        if self.k > _FEW_PHASES:
            return rng.standard_gamma(self.k, size) / self.k
        product = 1 - rng.random(size)
        for _ in range(self.k - 1):
            product *= 1 - rng.random(size)
        return np.log(product) / -self.k

    def long_run_dispersion(self) -> float:
        return 1 / self.k

    def null(self) -> nulls.Null:
        return nulls.erlang(self.k)
