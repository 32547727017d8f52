"""Stage 4: a study's estimates with their standard errors, and the curves for its figures.

Shards are read one at a time, and sums run in the order of the replications. So memory does not
grow with the study, and the result does not depend on where the shards were cut.
"""

import json
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from poissonness.arrays import Floats
from poissonness.files import write_text
from poissonness.study.grid import ECDF_GRID, ECDF_UNIT
from poissonness.study.records import read_records
from poissonness.study.streams import stream

SUMMARY_VERSION = 1
_PVALUE_BINS = 1000
_FINE_BINS = 50 * _PVALUE_BINS
_VALUES_KEPT = 10_000
_KEY = ("experiment", "setting", "case", "test")


class _Tally:
    """Power sums of a stream of numbers. NaN marks a replication in which it is undefined."""

    def __init__(self) -> None:
        self.count = self.undefined = 0
        self.sums = np.zeros(4)
        self.first_values: list[float] = []

    def add(self, values: Floats, keep: bool) -> None:
        defined = values[~np.isnan(values)]
        self.count += len(defined)
        self.undefined += len(values) - len(defined)
        powers = np.cumprod(np.broadcast_to(defined[:, None], (len(defined), 4)), axis=1)
        self.sums = np.cumsum(np.vstack([self.sums, powers]), axis=0)[-1].copy()
        if keep:
            self.first_values += defined[: _VALUES_KEPT - len(self.first_values)].tolist()

    def estimate(self) -> dict[str, Any]:
        if self.count < 2:
            return {"value": None, "se": None, "replications": self.count}
        m1, m2, m3, m4 = self.sums / self.count
        variance = max(m2 - m1 * m1, 0.0)
        fourth = m4 - 4 * m1 * m3 + 6 * m1 * m1 * m2 - 3 * m1**4
        return {
            "value": m1,
            "se": np.sqrt(variance / (self.count - 1)),
            "replications": self.count,
            "kurtosis": max(fourth / variance**2, 1.0) if variance > 1e-100 else None,
        }


def run(job: dict[str, Any], inputs: list[Path], outputs: list[Path]) -> None:
    experiments = job["experiments"]
    tallies: dict[tuple[str, ...], _Tally] = defaultdict(_Tally)
    totals: dict[tuple[str, ...], Any] = defaultdict(int)
    for path in inputs:
        for (kind, name, setting, case, test, quantity), values in read_records(path):
            key, experiment = (name, setting, case, test), experiments[name]
            if kind == "measure":
                tallies[*key, quantity].add(values, quantity in ("statistic", "mean_scaled_d"))
            elif kind == "pvalues":
                tallies[*key, "mean_p"].add(values, keep=False)
                totals[*key, "rejected"] += (values[:, None] <= _levels(experiment, test)).sum(0)
                if "pvalues" in experiment.get("record", ()):
                    bins = _FINE_BINS if experiment["sampling"] == "counts" else _PVALUE_BINS
                    index = np.minimum((values * bins).astype(int), bins - 1)
                    totals[*key, "histogram"] += np.bincount(index, minlength=bins)
            else:
                totals[*key, kind] += values
    summary = {
        "version": SUMMARY_VERSION,
        "seed": job["seed"],
        "replications": job["replications"],
        "estimates": list(_estimates(experiments, tallies, totals, job["seed"])),
        "ecdf_grid": ECDF_GRID.tolist(),
        "curves": list(_curves(tallies, totals, job["replications"])),
    }
    write_text(outputs[0], json.dumps(summary))


def _levels(experiment: dict[str, Any], test: str) -> list[float]:
    level = experiment.get("nominal_levels", {}).get(test, experiment["alpha"])
    return [level, *experiment.get("other_levels", [])]


def _estimates(
    experiments: dict[str, Any],
    tallies: dict[tuple[str, ...], _Tally],
    totals: dict[tuple[str, ...], Any],
    seed: int,
) -> Iterator[dict[str, Any]]:
    for (*key, quantity), tally in tallies.items():
        row: dict[str, Any] = dict(zip(_KEY, key, strict=True))
        row["too_small"] = tally.undefined + int(np.sum(totals.get((*key, "too_small"), 0)))
        yield row | {"quantity": quantity} | tally.estimate()
        if quantity != "mean_p":
            continue
        n, levels = tally.count, _levels(experiments[key[0]], key[3])
        rates = totals[*key, "rejected"] / n
        named = {f"size_{level:g}": rate for level, rate in zip(levels, rates, strict=True)}
        for name, rate in {"power": rates[0], "passed": 1 - rates[0], **named}.items():
            se = np.sqrt(rate * (1 - rate) / n)
            yield row | {"quantity": name, "value": rate, "se": se, "replications": n}
        if len(histogram := totals.get((*key, "histogram"), [])) == _FINE_BINS:
            coarse = histogram.reshape(_PVALUE_BINS, -1).sum(axis=1)
            resampled = stream(seed, "bootstrap", *key).multinomial(n, coarse / n, size=200)
            value, se = float(_from_uniform(histogram)), _from_uniform(resampled).std(ddof=1)
            yield row | {"quantity": "ks_distance", "value": value, "se": se, "replications": n}


def _from_uniform(histograms: NDArray[np.int64]) -> Any:
    """The KS distance of binned p-values, which is the statistic's from its nominal law."""
    cumulative, bins = np.cumsum(histograms, axis=-1), histograms.shape[-1]
    return np.abs(cumulative / cumulative[..., -1:] - np.arange(1, bins + 1) / bins).max(axis=-1)


def _curves(
    tallies: dict[tuple[str, ...], _Tally], totals: dict[tuple[str, ...], Any], replications: int
) -> Iterator[dict[str, Any]]:
    curves: dict[tuple[str, ...], Any] = {}
    for (*key, kind), total in totals.items():
        if kind == "ecdf":
            curves[*key, "ecdf"] = total / ECDF_UNIT / replications
        elif kind == "histogram":
            coarse = total.reshape(_PVALUE_BINS, -1).sum(axis=1)
            curves[*key, "pvalue_ecdf"] = np.append(0, np.cumsum(coarse)) / replications
    curves |= {key: tally.first_values for key, tally in tallies.items() if tally.first_values}
    for (*key, name), values in curves.items():
        yield dict(zip(_KEY, key, strict=True), name=name, values=np.round(values, 6).tolist())
