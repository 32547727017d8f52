"""Time-varying and random rates, through N(t) = A(Lambda(t)) (Kim and Whitt 2014, Section 4.2).

A rate is the product of the parts that its description names, over a window taken as [0, 1]:
``steps`` (equal parts at these relative levels), ``slope`` (1 + slope x), ``amplitude`` and
``cycles`` (1 + amplitude sin(2 pi cycles x)), and ``random_scv`` with ``periods`` (an independent
gamma factor for each of that many equal parts). Its expected mean over the window is 1.
"""

import math
from typing import Any

import numpy as np

from poissonness.arrays import Floats


def _profile(rate: dict[str, Any]) -> Floats:
    """The deterministic part, on cells whose edges include every jump."""
    steps = np.array(rate.get("steps", [1]), float)
    cycles = rate.get("cycles", 1)
    jumps = math.lcm(len(steps), rate.get("periods", 1))
    cells = jumps * math.ceil(max(2000, 200 * cycles) / jumps)
    x = (np.arange(cells) + 0.5) / cells
    level = np.repeat(steps, cells // len(steps)) * (1 + rate.get("slope", 0) * x)
    level *= 1 + rate.get("amplitude", 0) * np.sin(2 * np.pi * cycles * x)
    profile: Floats = level / level.mean()
    return profile


def stretch(rate: dict[str, Any]) -> float:
    """A bound on Lambda(t) / t that a random rate passes less than once in a million."""
    shares = _profile(rate).reshape(rate.get("periods", 1), -1).mean(axis=1)
    shares /= len(shares)
    scv = rate.get("random_scv", 0)
    # The Chernoff bound for sums of gamma variables, at exp(-14).
    return float(1 + np.sqrt(28 * scv * np.sum(shares**2)) + 14 * scv * shares.max())


def warp(times: Floats, length: float, rate: dict[str, Any], rng: np.random.Generator) -> Floats:
    """Turn rows of rate-1 arrival times into arrivals at this rate on [0, length)."""
    profile, periods, most = _profile(rate), rate.get("periods", 1), stretch(rate)
    edges = np.linspace(0, length, len(profile) + 1)
    warped = np.empty_like(times)
    for row, path in enumerate(times):
        level = profile
        if scv := rate.get("random_scv"):
            level = level * np.repeat(rng.gamma(1 / scv, scv, periods), len(profile) // periods)
            level *= most / max(most, level.mean())
        cumulative = np.append(0, np.cumsum(level)) * length / len(level)
        warped[row] = np.interp(path, cumulative, edges, left=-np.inf, right=np.inf)
    return warped
