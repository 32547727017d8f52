"""Distributions of independent gaps. All have mean 1, but for the normal ones, with mean 0."""

from collections.abc import Callable

import numpy as np

from poissonness.arrays import Floats

Draw = Callable[[np.random.Generator, tuple[int, ...]], Floats]


def exponential() -> Draw:
    return lambda rng, size: rng.standard_exponential(size)


def erlang(k: int) -> Draw:
    def draw(rng: np.random.Generator, size: tuple[int, ...]) -> Floats:
        if k > 8:
            return rng.standard_gamma(k, size) / k
        product = 1 - rng.random(size)  # a few uniforms cost less than one gamma
        for _ in range(k - 1):
            product *= 1 - rng.random(size)
        return np.log(product) / -k

    return draw


def fast_phase_probability(scv: float) -> float:
    """Of the hyperexponential with balanced means, whose phases have rates 2p and 2(1 - p)."""
    return float(1 + np.sqrt((scv - 1) / (scv + 1))) / 2


def hyperexponential(scv: float) -> Draw:
    p = fast_phase_probability(scv)
    fast, slow = 0.5 / p, 0.5 / (1 - p)
    return lambda rng, size: (
        rng.standard_exponential(size) * (fast + (slow - fast) * (rng.random(size) >= p))
    )


def mixture() -> Draw:
    """H2 (scv 4) with probability 1/7, else E2: not exponential, though its scv is 1."""

    def draw(rng: np.random.Generator, size: tuple[int, ...]) -> Floats:
        gaps, bursty = erlang(2)(rng, size), rng.random(size) < 1 / 7
        gaps[bursty] = hyperexponential(4)(rng, (int(bursty.sum()),))
        return gaps

    return draw


def log_parameters(variance: float) -> tuple[float, float]:
    """Mean and standard deviation of the log of a lognormal with mean 1."""
    log_variance = float(np.log1p(variance))
    return -log_variance / 2, log_variance**0.5


def lognormal(variance: float) -> Draw:
    mean, sd = log_parameters(variance)
    return lambda rng, size: np.exp(mean + sd * rng.standard_normal(size))


def normal() -> Draw:
    return lambda rng, size: rng.standard_normal(size)


def erlang_normal(k: int) -> Draw:
    """A centred Erlang, plus the normal noise that makes the variance 1."""
    return lambda rng, size: erlang(k)(rng, size) - 1 + (1 - 1 / k) ** 0.5 * normal()(rng, size)
