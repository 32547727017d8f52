"""Randomly repeated gaps (RRI): with probability p, a gap is the same as the last."""

from collections.abc import Iterator
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from poissonness.common.arrays import Floats
from poissonness.common.kernels import compiled
from poissonness.studies.processes.declared import BelowOne
from poissonness.studies.processes.model import CHUNK, IndependentGaps, NamedModel
from poissonness.studies.processes.models.exponential import Exponential
from poissonness.studies.processes.models.hyperexponential import Hyperexponential, Scv


class Repeated(NamedModel):
    """Exponential gaps, each repeated a geometric number of times."""

    model: Literal["rri"] = "rri"
    p: BelowOne
    short_name, label = "rri_{p}", "RRI, p = {p}"

    def long_run_dispersion(self) -> float:
        """The correlation at lag k is p^k."""
        return (1 + self.p) / (1 - self.p)

    def chunks(self, rng: np.random.Generator, rows: int, expected: int) -> Iterator[Floats]:
        return _repeated(Exponential(), self.p, rng, rows)


class RepeatedHyperexponential(NamedModel):
    """H2 gaps, each repeated a geometric number of times."""

    model: Literal["rrih2"] = "rrih2"
    p: BelowOne
    scv: Scv = 4
    short_name, label = "rrih2_{p}", "RRI(H2), p = {p}"

    def long_run_dispersion(self) -> float:
        return self.scv * Repeated(p=self.p).long_run_dispersion()

    def chunks(self, rng: np.random.Generator, rows: int, expected: int) -> Iterator[Floats]:
        fresh = Exponential() if self.scv == 1 else Hyperexponential(scv=self.scv)
        return _repeated(fresh, self.p, rng, rows)


def _repeated(
    fresh: IndependentGaps, p: float, rng: np.random.Generator, rows: int
) -> Iterator[Floats]:
    last, size = fresh.draw(rng, (rows,)), (rows, CHUNK)
    while True:
        yield _repeat(fresh.draw(rng, size), rng.random(size) < p, last)


@compiled
def _repeat(fresh: Floats, repeats: NDArray[np.bool_], last: Floats) -> Floats:
    for row in range(len(fresh)):
        gap = last[row]
        for j in range(fresh.shape[1]):
            gap = repeats[row, j] * gap + (1 - repeats[row, j]) * fresh[row, j]  # no branch
            fresh[row, j] = gap
        last[row] = gap
    return fresh
