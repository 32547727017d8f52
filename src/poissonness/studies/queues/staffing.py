"""The staffing that holds abandonment at a target (Liu and Whitt 2012)."""

from dataclasses import dataclass

import numpy as np

from poissonness.common.arrays import Floats, Ints
from poissonness.queueing.erlang import agents_needed, erlang
from poissonness.studies.processes.models.hyperexponential import fast_phase_probability

_NO_ARRIVALS = 1e-9  # a rate that is zero but for rounding


@dataclass(frozen=True)
class Centre:
    """The Mt/H2/st+M queue: arrival rate `rate` (1 + r sin t) from time 0, mean service time 1."""

    rate: float
    r: float
    alpha: float
    service_scv: float
    mean_patience: float

    def offered_load(self, t: Floats) -> Floats:
        """Busy servers if all waited w, the alpha quantile of patience, and none waited longer."""
        u = self._less_wait(t)
        p = fast_phase_probability(self.service_scv)
        load = np.zeros_like(u)
        for share in (p, 1 - p):
            mu = 2 * share
            decay = np.exp(-mu * u)
            wave = (mu * np.sin(u) - np.cos(u) + decay) / (mu * mu + 1)
            load += share * ((1 - decay) / mu + self.r * wave)
        return np.asarray((1 - self.alpha) * self.rate * load)

    def departures_by(self, t: Floats) -> Floats:
        """Their mean, on the same assumption. Their rate is (1 - alpha) E rate(t - w - S)."""
        u = self._less_wait(t)
        entered = (1 - self.alpha) * self.rate * (u + self.r * (1 - np.cos(u)))
        return np.asarray(entered - self.offered_load(t))

    def _less_wait(self, t: Floats) -> Floats:
        return np.asarray(np.maximum(t + self.mean_patience * np.log1p(-self.alpha), 0))

    def staffing(self, t: Floats, rule: str) -> Ints:
        """Servers at each of the ascending times.

        DIS staffs at the offered load. DIS-MOL asks Erlang A, at the arrival rate that would give
        that load, for the "least" number whose abandonment is at most alpha, for the "nearest" to
        alpha, or for the largest number "below" the least.
        """
        load = self.offered_load(t)
        if rule == "dis":
            return np.ceil(load).astype(np.int64)
        rates = np.maximum(load, 0) / (1 - self.alpha)

        def slack(servers: Floats) -> Floats:
            abandoned = erlang(rates, 1, servers, patience=self.mean_patience).abandoned
            return np.asarray(self.alpha - abandoned)

        needed = agents_needed(slack, rates)
        levels = np.round(needed) if rule == "nearest" else np.ceil(needed) - (rule == "below")
        return np.where(rates < _NO_ARRIVALS, 0, levels).astype(np.int64)
