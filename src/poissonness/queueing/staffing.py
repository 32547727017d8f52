"""Exact Erlang A, and the staffing that holds abandonment at a target (Liu and Whitt 2012)."""

from dataclasses import dataclass

import numpy as np

from poissonness.arrays import Floats, Ints
from poissonness.processes.renewal import fast_phase_probability


def erlang_a(rate: float, servers: int, mean_patience: float) -> tuple[float, float]:
    """P(wait) and P(abandon) in the stationary M/M/s+M queue with mean service time 1."""
    crowd = rate * max(1.0, mean_patience)
    present = np.arange(servers + int(crowd + 12 * crowd**0.5) + 40)
    queued = np.maximum(present - servers, 0)
    leaving = np.minimum(present, servers) + queued / mean_patience
    log_weights = np.append(0, np.cumsum(np.log(rate / leaving[1:])))
    weights = np.exp(log_weights - log_weights.max())
    weights /= weights.sum()
    return float(weights[servers:].sum()), float(weights @ queued / mean_patience / rate)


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
        u = np.maximum(t + self.mean_patience * np.log1p(-self.alpha), 0)
        p = fast_phase_probability(self.service_scv)
        load = np.zeros_like(u)
        for share in (p, 1 - p):
            mu = 2 * share
            decay = np.exp(-mu * u)
            wave = (mu * np.sin(u) - np.cos(u) + decay) / (mu * mu + 1)
            load += share * ((1 - decay) / mu + self.r * wave)
        return np.asarray((1 - self.alpha) * self.rate * load)

    def staffing(self, t: Floats, rule: str) -> Ints:
        """Servers at each of the ascending times.

        DIS staffs at the offered load. DIS-MOL asks Erlang A, at the arrival rate that would give
        that load, for the "least" number whose abandonment is at most alpha, for the "nearest" to
        alpha, or for the largest number "below" the least.
        """
        load = self.offered_load(t)
        if rule == "dis":
            return np.ceil(load).astype(np.int64)
        levels, s = np.zeros(len(t), np.int64), 0
        for i, rate in enumerate(load / (1 - self.alpha)):
            if rate < 1e-9:
                continue
            while s > 0 and self._excess(rate, s - 1) <= 0:
                s -= 1
            while (under := self._excess(rate, s)) > 0:
                s += 1
            nearer_below = rule == "nearest" and self._excess(rate, s - 1) < -under
            levels[i] = s - (rule == "below" or nearer_below)
        return levels

    def _excess(self, rate: float, servers: int) -> float:
        return erlang_a(rate, servers, self.mean_patience)[1] - self.alpha
