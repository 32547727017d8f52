"""Null distributions, as maps from data to standard exponential scores Y = -log(1 - F(X)).

Scores come from the log survival function: 1 - F(x) itself rounds to 0 in a long tail.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from poissonness.common.arrays import Floats


@dataclass(frozen=True)
class Null:
    scores: Callable[[Floats], Floats]

    def reflected_scores(self, x: Floats) -> Floats:
        """-log F(X), which is standard exponential too."""
        cdf = np.maximum(-np.expm1(-self.scores(x)), np.finfo(float).tiny)
        return np.abs(np.log(cdf))  # negating would give -0.0 in a far tail, and a ratio of -inf


def exponential(mean: float = 1.0) -> Null:
    return Null(lambda x: x if mean == 1 else x / mean)


def erlang(k: int) -> Null:
    """With mean 1."""

    def scores(x: Floats) -> Floats:
        z = k * x
        series = np.zeros_like(z)
        for j in range(k - 1, 0, -1):
            series = z / j * (1 + series)
        return np.maximum(z - np.log1p(series), 0)

    return Null(scores)


def hyperexponential(p: float) -> Null:
    """With mean 1, and balanced means: the fast phase has probability p and rate 2p."""
    slow = 2 * (1 - p)
    return Null(lambda x: np.maximum(slow * x - np.log1p(p * np.expm1((slow - 2 * p) * x)), 0))


def normal(mean: float = 0.0, sd: float = 1.0) -> Null:
    return Null(lambda x: normal_scores((x - mean) / sd))


def lognormal(log_mean: float, log_sd: float) -> Null:
    return Null(lambda x: normal_scores((logarithm(x) - log_mean) / log_sd))


def logarithm(x: Floats) -> Floats:
    positive: Floats = np.maximum(x, math.ulp(0.0))
    np.log(positive, out=positive)
    return positive


def normal_scores(z: Floats) -> Floats:
    from scipy.special import log_ndtr, ndtr

    # log_ndtr is three times slower than ndtr, and is needed only in the tails.
    scores = np.negative(z)
    ndtr(scores, out=scores)
    with np.errstate(divide="ignore"):
        np.log(scores, out=scores)
    np.negative(scores, out=scores)
    far = np.abs(z) > 4.5
    scores[far] = -log_ndtr(-z[far])
    return scores


def from_scipy(frozen: Any) -> Null:
    """The null of a frozen SciPy distribution."""
    name = getattr(getattr(frozen, "dist", None), "name", None)
    if name == "expon" and frozen.support()[0] == 0:
        return exponential(float(frozen.mean()))
    if name == "norm":
        return normal(float(frozen.mean()), float(frozen.std()))
    log_survival = frozen.logsf if hasattr(frozen, "logsf") else frozen.logccdf

    def scores(x: Floats) -> Floats:
        with np.errstate(all="ignore"):
            y: Floats = np.maximum(-log_survival(x), 0)
        beyond = ~np.isfinite(y)
        if beyond.any():  # at the support's end, or past what SciPy resolves: as large as any
            y[beyond] = y[~beyond].max(initial=-math.log(math.ulp(0.0)))
        return y

    return Null(scores)
