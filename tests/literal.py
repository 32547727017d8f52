"""Each formula as the papers print it, one value at a time: the oracle for the fast kernels."""

import itertools
import math

import numpy as np


def durbin(u):
    u = [0, *sorted(u), 1]
    n = len(u) - 2
    c = [0, *sorted(u[j] - u[j - 1] for j in range(1, n + 2))]
    z = [(n + 2 - j) * (c[j] - c[j - 1]) for j in range(1, n + 2)]
    return [sum(z[:k]) for k in range(1, n + 1)]


def exponential_cdf(values):
    return [1 - math.exp(-x) for x in values]


def cu(times, t):
    return [time / t for time in times]


def log(times, t):
    n, arrivals = len(times), [0, *times]
    return exponential_cdf(
        -(n + 1 - j) * math.log((t - arrivals[j]) / (t - arrivals[j - 1])) for j in range(1, n + 1)
    )


def lewis(times, t):
    return durbin(cu(times, t))


def of_interval(times, t, method):
    """Each test of arrivals needs a function of its own name in this file."""
    assert method in globals(), f"tests/literal.py has no formula for {method}"
    return globals()[method](times, t)


def of_pieces(times, edges, method):
    pooled = []
    for start, end in itertools.pairwise(edges):
        inside = [time - start for time in sorted(times) if start <= time < end]
        pooled += of_interval(inside, end - start, method)
    return pooled


def of_sample(x, dist, method):
    u = list(dist.cdf(x))
    times = np.cumsum([-math.log(1 - value) for value in u])

    def log_ratios(v):
        return exponential_cdf(-j * math.log(v[j - 1] / v[j]) for j in range(1, len(v)))

    of_its_own = {
        "standard": u,
        "sort_log": log_ratios(sorted(u)),
        "durbin": durbin(u),
        "log": log_ratios(times),
    }
    return of_its_own.get(method) or of_interval(times[:-1], times[-1], method)


def anderson_darling(u):
    u, n = sorted(u), len(u)
    terms = ((2 * i + 1) * (math.log(u[i]) + math.log(1 - u[n - 1 - i])) for i in range(n))
    return -n - sum(terms) / n


def count_statistic(counts, method):
    n = len(counts)
    mean = sum(counts) / n
    variance = sum((x - mean) ** 2 for x in counts) / (n - 1)
    roots = [math.sqrt(x + 3 / 8) for x in counts]
    return {
        "anscombe": 4 * sum((y - sum(roots) / n) ** 2 for y in roots),
        "likelihood_ratio": 2 * sum(x * math.log(x / mean) for x in counts if x),
        "dispersion": (n - 1) * variance / mean,
        "neyman_scott": math.sqrt((n - 1) / 2) * (variance / mean - 1),
    }[method]
