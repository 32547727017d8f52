"""Bursty streams merged: nearly Poisson over short times, and not over long ones."""

from collections.abc import Iterator
from typing import Literal

import numpy as np

from poissonness.common.arrays import Floats
from poissonness.common.kernels import compiled
from poissonness.studies.processes.declared import Count
from poissonness.studies.processes.model import CHUNK, NamedModel
from poissonness.studies.processes.models.hyperexponential import (
    Hyperexponential,
    Scv,
    fast_phase_probability,
)

_LOOKS_IN_A_DRAW = 15


class Superposition(NamedModel):
    """mH2: m independent H2 renewal processes of rate 1/m, each in equilibrium."""

    model: Literal["mh2"] = "mh2"
    m: Count
    scv: Scv = 4
    short_name, label = "mh2_{m}", "mH2, m = {m}"

    def long_run_dispersion(self) -> float:
        """Merging leaves the ratio of a count's variance to its mean as it was."""
        return self.scv

    @property
    def work(self) -> float:
        """Each arrival is found by a look at all m streams."""
        return 1 + self.m / _LOOKS_IN_A_DRAW

    def chunks(self, rng: np.random.Generator, rows: int, expected: int) -> Iterator[Floats]:
        m, p, stream = self.m, fast_phase_probability(self.scv), Hyperexponential(scv=self.scv)
        # With balanced means, a process in equilibrium is in either phase half of the time.
        rates = np.where(rng.random((rows, m)) < 0.5, 2 * p, 2 * (1 - p))
        due = m * rng.standard_exponential((rows, m)) / rates
        while True:
            yield _merge(m * stream.draw(rng, (rows, CHUNK)), due)


@compiled
def _merge(renewals: Floats, due: Floats) -> Floats:
    gaps = np.empty(renewals.shape)
    m = due.shape[1]
    for row in range(len(renewals)):
        now, times = 0.0, due[row]
        for j in range(renewals.shape[1]):
            first, soonest = 0, times[0]
            for k in range(1, m):
                if times[k] < soonest:
                    first, soonest = k, times[k]
            gaps[row, j] = soonest - now
            now = soonest
            times[first] += renewals[row, j]
        for k in range(m):
            times[k] -= now
    return gaps
