"""What an experiment sees of a block of sample paths: intervals, n gaps, or departures."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from poissonness.arrays import Floats
from poissonness.processes import catalogue, rates, renewal
from poissonness.processes.paths import Paths
from poissonness.stats import nulls
from poissonness.stats.fitting import family_named
from poissonness.stats.samples import ArrivalSamples, IidSamples, Samples, cache_blocks
from poissonness.stats.windows import cut, unround

Experiment = dict[str, Any]


def null_of(hypothesis: dict[str, Any]) -> nulls.Null:
    match hypothesis:
        case {"fit": family}:
            return family_named(family).null
        case {"scipy": _}:
            return nulls.from_scipy(catalogue.frozen_scipy(hypothesis))
        case {"model": "erlang", "k": k}:
            return nulls.erlang(k)
        case {"model": "hyperexponential", "scv": scv}:
            return nulls.hyperexponential(renewal.fast_phase_probability(scv))
        case {"model": "lognormal", "variance": variance}:
            return nulls.lognormal(*renewal.log_parameters(variance))
        case {"model": "normal"}:
            return nulls.normal()
    return nulls.exponential()


def interval_samples(
    paths: Paths, experiment: Experiment, length: float, rng: np.random.Generator
) -> Iterator[Samples]:
    rate = experiment.get("rate")
    times = paths.times(length * rates.stretch(rate) if rate else length)
    if rate:
        times = rates.warp(times, length, rate, rng)
    if tick := experiment.get("rounding"):
        times = np.floor(times / tick) * tick
        if experiment.get("unround"):
            times = unround(times, tick, rng)
    return _pieces(times, np.linspace(0, length, experiment.get("subintervals", 1) + 1))


def fixed_n_samples(x: Floats, experiment: Experiment, null: nulls.Null) -> Iterator[Samples]:
    if "subintervals" not in experiment:
        return (IidSamples(x[rows], null) for rows in cache_blocks(*x.shape))
    times = np.cumsum(null.scores(x), axis=1)
    return _pieces(times / times[:, -1:], np.linspace(0, 1, experiment["subintervals"] + 1))


def departure_samples(
    times: Floats, model: dict[str, Any], experiment: Experiment, length: float
) -> Iterator[Samples]:
    span, runs = model["window"][1] - model["window"][0], model["runs"]
    if experiment.get("superpose"):
        observed = np.isfinite(times)
        times, runs = np.sort(np.mod(times, span, out=times.copy(), where=observed)), 1
    starts = np.add.outer(span * np.arange(runs), np.arange(0, span - 1e-9, length))
    return _pieces(times, np.append(starts, span * runs))


def _pieces(times: Floats, edges: Floats) -> Iterator[Samples]:
    # Times outside the edges are dropped at once, so they take no room in the cache.
    inside = np.count_nonzero((times[0] >= edges[0]) & (times[0] < edges[-1]))
    for rows in cache_blocks(len(times), int(inside) + len(edges)):
        yield ArrivalSamples(cut(times[rows], edges[:-1], edges[1:]))
