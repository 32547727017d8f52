"""Stationary sequences of dependent gaps with mean 1, as endless chunks of columns."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from poissonness.arrays import Floats, compiled
from poissonness.processes import renewal


def repeated(
    rng: np.random.Generator, size: tuple[int, int], p: float, scv: float = 1
) -> Iterator[Floats]:
    """RRI: with probability p a gap repeats the last one. Else it is exponential, or H2."""
    draw = renewal.exponential() if scv == 1 else renewal.hyperexponential(scv)
    last = draw(rng, size[:1])
    while True:
        yield _repeat(draw(rng, size), rng.random(size) < p, last)


def earma(
    rng: np.random.Generator, size: tuple[int, int], beta: float, rho: float
) -> Iterator[Floats]:
    """Jacobs and Lewis's (1977) EARMA(1,1), whose gaps are exponential but correlated.

    S_n = beta X_n + U_n Y_(n-1) and Y_n = rho Y_(n-1) + V_n X_n, where X is exponential and the
    switches are off with P(U = 0) = beta and P(V = 0) = rho.
    """
    memory = rng.standard_exponential(size[0])
    while True:
        fresh = rng.standard_exponential(size)
        yield _earma(fresh, rng.random(size) >= beta, rng.random(size) >= rho, memory, beta, rho)


def superposed(
    rng: np.random.Generator, size: tuple[int, int], m: int, scv: float = 4
) -> Iterator[Floats]:
    """mH2: m independent H2 renewal processes of rate 1/m, each in equilibrium, merged."""
    p = renewal.fast_phase_probability(scv)
    # With balanced means, a process in equilibrium is in either phase half of the time.
    rates = np.where(rng.random((size[0], m)) < 0.5, 2 * p, 2 * (1 - p))
    due = m * rng.standard_exponential((size[0], m)) / rates
    while True:
        yield _merge(m * renewal.hyperexponential(scv)(rng, size), due)


@compiled
def _repeat(fresh: Floats, repeats: NDArray[np.bool_], last: Floats) -> Floats:
    for row in range(len(fresh)):
        gap = last[row]
        for j in range(fresh.shape[1]):
            gap = repeats[row, j] * gap + (1 - repeats[row, j]) * fresh[row, j]  # no branch
            fresh[row, j] = gap
        last[row] = gap
    return fresh


@compiled
def _earma(
    x: Floats, u: NDArray[np.bool_], v: NDArray[np.bool_], memory: Floats, beta: float, rho: float
) -> Floats:
    gaps = np.empty(x.shape)
    for row in range(len(x)):
        y = memory[row]
        for j in range(x.shape[1]):
            gaps[row, j] = beta * x[row, j] + u[row, j] * y
            y = rho * y + v[row, j] * x[row, j]
        memory[row] = y
    return gaps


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
