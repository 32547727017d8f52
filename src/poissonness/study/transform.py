"""Stage 2: reduce each replication of one case to its test statistics and other measures.

A record's key is (kind, experiment, setting, case, test, quantity). The kinds are "statistics", a
row for each replication that ends with its sample size; "measure", a number for each; and "ecdf",
the summed ecdf of the transformed samples.
"""

from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from poissonness.arrays import Floats
from poissonness.processes import catalogue
from poissonness.processes.paths import Paths
from poissonness.study.grid import ECDF_GRID, ECDF_UNIT
from poissonness.study.procedures import procedure, single_tests
from poissonness.study.records import Record, read_records, write_records
from poissonness.study.streams import stream

Block = dict[str, NDArray[Any]]
# The kind, test and quantity, and the values for some replications.
Found = Iterator[tuple[tuple[str, str, str], NDArray[Any]]]


def run(job: dict[str, Any], inputs: list[Path], outputs: list[Path]) -> None:
    case, model = job["case"], job["model"]
    kept: dict[tuple[str, ...], list[NDArray[Any]]] = defaultdict(list)
    for index, block in enumerate(_blocks(inputs[0]), job["start"] // job["block"]):
        for name, experiment in job["experiments"].items():
            rng_names = (job["seed"], case, index, name)
            measure = _BY_SAMPLING.get(experiment["sampling"], _of_gaps)
            for setting, size in experiment["settings"].items():
                for (kind, test, quantity), values in measure(
                    block, model, experiment, size, stream(*rng_names)
                ):
                    parts = kept[kind, name, setting, case, test, quantity]
                    parts.append(parts.pop() + values if kind == "ecdf" and parts else values)
    records: Iterator[Record] = ((key, np.concatenate(parts)) for key, parts in kept.items())
    write_records(outputs[0], records)


def _blocks(path: Path) -> Iterator[Block]:
    block = {}
    for (name,), array in read_records(path):
        block[name] = array
        if name == "data":
            yield block
            block = {}


def _paths(block: Block) -> Paths:
    return Paths(block["data"], block["origin"], int(block["first"][0]))


def _of_gaps(
    block: Block, model: dict[str, Any], experiment: dict[str, Any], size: Any, rng: Any
) -> Found:
    from poissonness.study import sampling

    if experiment["sampling"] == "interval":
        batches = sampling.interval_samples(_paths(block), experiment, size, rng)
    elif experiment["sampling"] == "departures":
        batches = sampling.departure_samples(block["data"], model, experiment, size)
        yield ("measure", "", "sample_size"), np.isfinite(block["data"]).sum(axis=1, dtype=float)
    else:
        x = _paths(block).fixed_n(size)
        if experiment.get("centre"):
            x -= catalogue.mean(model)
        if experiment.get("literal_cdf"):
            yield ("measure", "", "overflow"), (1 - np.exp(-x.max(axis=1)) == 1).astype(float)
        batches = sampling.fixed_n_samples(
            x, experiment, sampling.null_of(experiment["hypothesis"])
        )
    tests = single_tests(experiment["tests"], experiment["sampling"])
    procedures = {test: procedure(test, experiment["sampling"]) for test in tests}
    for samples in batches:
        yield from _of_samples(samples, procedures, experiment, size)


def _of_samples(
    samples: Any, procedures: dict[str, Any], experiment: dict[str, Any], size: float
) -> Found:
    from poissonness.stats.distances import distance, ecdfs
    from poissonness.stats.gap_tests import gap_test
    from poissonness.stats.gap_tests.base import UniformityTest

    record = experiment.get("record", ())
    for test, (method, kind, _) in procedures.items():
        chosen = gap_test(method)
        if not isinstance(chosen, UniformityTest):
            found = chosen.statistics(samples, kind)
            yield ("statistics", test, ""), np.column_stack([found.values, found.n])
            continue
        uniforms = chosen.uniforms(samples)
        statistics = np.empty((len(uniforms.n), 2))
        statistics[:, 0], statistics[:, 1] = distance(uniforms, kind), uniforms.n
        yield ("statistics", test, ""), statistics
        if "ecdf" in record:
            curves = ecdfs(uniforms.values, uniforms.n, ECDF_GRID) * ECDF_UNIT
            yield ("ecdf", test, ""), curves.astype(np.int64).sum(axis=0)
        if "scaled_distance" in record:
            yield ("measure", test, "mean_scaled_d"), np.sqrt(size) * statistics[:, 0]
        if at := experiment.get("deviation_at"):
            deviation = np.abs(ecdfs(uniforms.values, uniforms.n, np.array([at]))[:, 0] - at)
            yield ("measure", test, "mean_scaled_deviation"), np.sqrt(size) * deviation


def _of_counts(
    block: Block, model: dict[str, Any], experiment: dict[str, Any], size: Any, rng: Any
) -> Found:
    from poissonness.stats.count_methods import STUDY_COUNT_METHODS

    counts: Floats = block["data"]
    for test in single_tests(experiment["tests"], "counts"):
        statistic = STUDY_COUNT_METHODS[test].statistic(counts)
        columns = statistic, counts.mean(axis=1), np.full(len(counts), counts.shape[1])
        yield ("statistics", test, ""), np.column_stack(columns)


def _of_queue(
    block: Block, model: dict[str, Any], experiment: dict[str, Any], size: Any, rng: Any
) -> Found:
    """Every staffing level sees the same customers, as it starts from the same stream."""
    from poissonness.queueing.stationary_queue import MEASURES, queue_measures

    customers, patience = experiment["customers"], experiment["mean_patience"]
    runs = []
    for gaps in _paths(block).fixed_n(customers):
        services = rng.standard_exponential(customers)
        patiences = rng.exponential(patience, customers) if patience else np.full(customers, np.inf)
        gaps /= experiment["arrival_rate"]
        runs.append(queue_measures(gaps, services, patiences, size, experiment["warm_up"]))
    for quantity, values in zip(MEASURES, np.transpose(runs), strict=True):
        yield ("measure", "", quantity), values


_BY_SAMPLING = {"counts": _of_counts, "queue": _of_queue}
