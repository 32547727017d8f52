"""Stage 1: the sample paths of one case, for a range of replications."""

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from poissonness.arrays import Floats
from poissonness.processes.paths import simulate_paths
from poissonness.study.records import Record, write_records
from poissonness.study.streams import stream

Block = dict[str, NDArray[Any]]


def run(job: dict[str, Any], inputs: list[Path], outputs: list[Path]) -> None:
    write_records(outputs[0], _records(job))


def _records(job: dict[str, Any]) -> Iterator[Record]:
    """A block is always drawn whole, so fewer replications are the first of more."""
    draw, rows = _drawer(job), job["block"]
    for start in range(job["start"], job["stop"], rows):
        block = draw(stream(job["seed"], job["case"], start // rows))
        for name, array in block.items():
            yield (name,), array[: job["stop"] - start]


def _drawer(job: dict[str, Any]) -> Callable[[np.random.Generator], Block]:
    """Each block ends with its main array, "data", which has a row for each replication."""
    model, rows = job["model"], job["block"]
    if model.get("model") == "counts":
        return lambda rng: {"data": _counts(model, rng, rows)}
    if model.get("model") == "departures":
        return _departures(model, rows)

    def paths(rng: np.random.Generator) -> Block:
        drawn = simulate_paths(model, rng, rows, job["count"], job["horizon"])
        return {"first": np.array([drawn.first]), "origin": drawn.origin, "data": drawn.gaps}

    return paths


def _counts(model: dict[str, Any], rng: np.random.Generator, rows: int) -> Floats:
    size, means = (rows, model["n"]), model["mean"]
    if scv := model.get("scv"):
        means = means * rng.gamma(1 / scv, scv, size)
    return rng.poisson(means, size).astype(float)


def _departures(model: dict[str, Any], rows: int) -> Callable[[np.random.Generator], Block]:
    """A replication is several runs' departures in the window, laid end to end from time 0."""
    from poissonness.queueing.staffing import Centre
    from poissonness.queueing.varying_queue import Runs

    start, end = model["window"]
    settings = (model[key] for key in ("rate", "r", "alpha", "service_scv", "mean_patience"))
    runs = Runs(Centre(*settings), end, model["staffing"], model["leaving"])

    def replication(rng: np.random.Generator) -> Floats:
        parts = []
        for index in range(model["runs"]):
            times = runs.run(rng)[1]
            parts.append(times[(times >= start) & (times < end)] - start + index * (end - start))
        return np.sort(np.concatenate(parts))

    def draw(rng: np.random.Generator) -> Block:
        samples = [replication(rng) for _ in range(rows)]
        data = np.full((rows, max(1, *map(len, samples))), np.inf)
        for row, sample in zip(data, samples, strict=True):
            row[: len(sample)] = sample
        return {"data": data}

    return draw
