"""A side stage: a user's statistic under the null hypothesis, which gives it its p-values."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from poissonness.common.arrays import Floats, Ints
from poissonness.studies.array_file import Numbers
from poissonness.studies.design import Design
from poissonness.studies.records import Kind, Record, Where, write_records
from poissonness.studies.sampling.own_test import Failures
from poissonness.studies.sampling.trials import Trials
from poissonness.studies.streams import stream

Z_95 = 1.959964
# A calibrated p-value's error is at least 0.0002 at the usual levels, which spans several of these.
_BINS = 10_000


def calibrate(design: Design) -> Iterator[Record]:
    """Each statistic and size has its own stream, so that their errors are independent."""
    from poissonness.stats.samples import cache_blocks

    for name, trials in design.experiments.items():
        if not isinstance(trials, Trials):
            continue
        nulls = {trials.null_name(design.cases[c]): design.cases[c] for c in trials.cases or ()}
        for test in trials.own_statistics():
            total = trials.null_samples(test.name, design.replications)
            for null, model in nulls.items():
                for setting, size in trials.settings().items():
                    where, parts = Where(name, setting, null, test.name), []
                    rng = stream(design.seed, "calibration", *where)
                    failures = Failures(test.name, f"the null ({setting or null})", total)
                    for rows in cache_blocks(total, max(model.length, int(size))):
                        count = len(range(total)[rows])
                        observed = trials.observed_under_null(count, model, size, rng)
                        (measured,) = trials.measure_own([test], observed, size, rng)
                        failures.add(measured)
                        parts.append(measured.values)
                    failures.warn()
                    yield Record(Kind.STATISTICS, where, np.concatenate(parts))


def run(design: Design, *, output: Path) -> None:
    write_records(output, calibrate(design))


def calibrated(statistics: Floats, under_null: Floats, rejects: str) -> tuple[Floats, Numbers]:
    """Monte Carlo p-values from each value's rank among the null's, and the tail that it lies in.

    Both have a statistic and a uniform number in each row. That number breaks ties, so that a
    discrete statistic has the level exactly.
    """
    null = under_null[~np.isnan(under_null[:, 1])]
    null = null[np.argsort(null[:, 0])]
    ascending = null[:, 0].copy()

    def places(rows: Floats) -> Floats:
        first, after = (np.searchsorted(ascending, rows[:, 0], side) for side in ("left", "right"))
        return np.asarray(first + rows[:, 1] * (after > first))

    below = np.searchsorted(np.sort(places(null)), places(statistics))
    lower, upper = (1 + below) / (len(null) + 1), (1 + len(null) - below) / (len(null) + 1)
    p = {"small": lower, "large": upper, "both": np.minimum(2 * np.minimum(lower, upper), 1)}
    tails = np.where(upper < lower, 1, -1) * (rejects == "both")
    return np.where(np.isnan(statistics[:, 1]), np.nan, p[rejects]), tails


def around(level: float, samples: int) -> tuple[float, float]:
    """Where the true level may lie, if so many null samples chose the critical value.

    A power's slope between these ends turns that error into its own, as in Woodruff's interval.
    """
    margin = Z_95 * np.sqrt(level * (1 - level) / samples)
    return max(level - margin, 0), min(level + margin, 1)


class CalibrationError:
    """The variance that so many null samples add to an estimate. All replications share it."""

    def __init__(self, samples: int) -> None:
        self._samples = samples
        self._histograms: dict[int, Ints] = {}  # of the p-values in each tail

    def add(self, pvalues: Floats, tails: Numbers) -> None:
        bins = np.ceil(np.round(pvalues * _BINS, 6)).astype(int)
        for tail in (0,) if not tails.any() else (-1, 1):
            counts = np.bincount(bins[tails == tail], minlength=_BINS + 1)
            self._histograms[tail] = self._histograms.get(tail, 0) + counts

    def of_power(self, level: float) -> float:
        low, high = around(level, self._samples)
        ends = np.array([low, high]) * _BINS
        slopes = {
            tail: float(np.diff(np.interp(ends, np.arange(_BINS + 1), shares))[0]) / (high - low)
            for tail, shares in self._cumulative_shares().items()
        }
        # The critical values may err in the total level, and in how it is shared by the tails.
        total, tilt = sum(slopes.values()), sum(tail * slope for tail, slope in slopes.items())
        return (total**2 * level * (1 - level) + tilt**2 * level) / self._samples

    def of_mean_p(self) -> float:
        """One null sample raises the p-value of each replication that is less extreme than it."""
        tails = self._cumulative_shares().values()
        raised = len(tails) * np.concatenate([shares[-1] - shares for shares in tails])
        return float(raised.var()) / self._samples

    def _cumulative_shares(self) -> dict[int, Floats]:
        total = sum(counts.sum() for counts in self._histograms.values())
        return {tail: np.cumsum(counts) / total for tail, counts in self._histograms.items()}
