"""Stage 4: a study's estimates with their standard errors, and the curves for its figures.

Shards are read one at a time, and sums run in the order of the replications. So memory does not
grow with the study, and the result does not depend on where the shards were cut.
"""

import itertools
import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from poissonness.common.arrays import Floats, Ints, multinomial
from poissonness.studies.array_file import Numbers
from poissonness.studies.design import Design
from poissonness.studies.records import Kind, Record, Tested, Where, read_records
from poissonness.studies.sampling.ecdf import ECDF_GRID, ECDF_UNIT
from poissonness.studies.sampling.trials import Composite, Trials
from poissonness.studies.stages.calibrate import CalibrationError
from poissonness.studies.stages.pvalue_file import read_pvalues
from poissonness.studies.streams import stream
from poissonness.studies.summary import Curve, Estimate, Summary

# Bins of p-values: for a figure, and for a KS distance that is printed to four decimals.
_PVALUE_BINS, FINE_BINS = 1000, 50_000
# Resamples for that distance's standard error, which is then good to 5%.
_RESAMPLES = 200
# The measures whose first values are kept, for a histogram.
_KEPT, _VALUES_KEPT = ("statistic", "mean_scaled_d"), 10_000


def aggregate(design: Design, found: Iterable[Tested | Record]) -> Summary:
    """From p-values and measures. Those of a case must come in the order of their replications."""
    by_case: dict[str, _Totals] = defaultdict(lambda: _Totals(design))
    for each in found:
        by_case[each.where.case].add(each)
    totals = [by_case[case] for case in design.cases if case in by_case]
    estimates = [estimate for of_case in totals for estimate in of_case.estimates()]
    curves = [curve for of_case in totals for curve in of_case.curves()]
    experiments = design.experiments.items()
    nulls = {name: e.null_case for name, e in experiments if isinstance(e, Trials) and e.null_case}
    seed, n = design.seed, design.replications
    return Summary(seed, n, ECDF_GRID, estimates, curves, design.varied, nulls)


def run(design: Design, *, pvalues: list[Path], statistics: list[Path], output: Path) -> None:
    tested = (each for path in pvalues for each in read_pvalues(path))
    measures = (each for path in statistics for each in read_records(path, Kind.STATISTICS))
    aggregate(design, itertools.chain(tested, measures)).write(output)


class _Moments:
    """Power sums of a stream of numbers. NaN marks a replication in which it is undefined.

    The powers are of the distances from the first number. Those of the numbers themselves would
    cancel to rounding noise where the mean is many times the spread.
    """

    def __init__(self) -> None:
        self.count = self.undefined = 0
        self.origin = 0.0
        self.sums = np.zeros(5)  # of the numbers, and of the four powers
        self.first_values: list[float] = []

    def add(self, values: Numbers, keep: bool) -> None:
        defined = values[~np.isnan(values)]
        if self.count == 0 and len(defined):
            self.origin = float(defined[0])
        self.count += len(defined)
        self.undefined += len(values) - len(defined)
        distances = np.broadcast_to(defined[:, None] - self.origin, (len(defined), 4))
        terms = np.column_stack([defined, np.cumprod(distances, axis=1)])
        self.sums = np.cumsum(np.vstack([self.sums, terms]), axis=0)[-1].copy()
        if keep:
            self.first_values += defined[: _VALUES_KEPT - len(self.first_values)].tolist()

    def estimate(self) -> Estimate:
        if self.count < 2:
            return Estimate(value=math.nan, se=math.nan, replications=self.count)
        mean, m1, m2, m3, m4 = self.sums / self.count
        variance = max(m2 - m1 * m1, 0.0)
        fourth = m4 - 4 * m1 * m3 + 6 * m1 * m1 * m2 - 3 * m1**4
        return Estimate(
            value=mean,
            se=np.sqrt(variance / (self.count - 1)),
            replications=self.count,
            kurtosis=max(fourth / variance**2, 1.0) if variance > 1e-100 else math.nan,
        )


class _Totals:
    def __init__(self, design: Design) -> None:
        self._design = design
        self._moments: dict[tuple[Where, str], _Moments] = defaultdict(_Moments)
        self._too_small: dict[Where, int] = defaultdict(int)
        self._rejected: dict[Where, Ints] = {}  # at each level
        self._histograms: dict[Where, Ints] = {}
        self._ecdfs: dict[Where, Ints] = {}
        self._calibrations: dict[Where, CalibrationError] = {}

    def add(self, found: Tested | Record) -> None:
        if isinstance(found, Tested):
            self._add_pvalues(found)
        elif found.kind == Kind.MEASURE:
            self._moments[found.where, found.quantity].add(found.values, found.quantity in _KEPT)
        elif found.kind == Kind.ECDF:
            _accumulate(self._ecdfs, found.where, found.values)

    def _add_pvalues(self, tested: Tested) -> None:
        where, trials, defined = tested.where, self._trials(tested.where), ~np.isnan(tested.pvalues)
        p = tested.pvalues[defined]  # a failure of a user's test is neither a pass nor a rejection
        parts, n = Composite.named(where.test).parts, self._design.replications
        if samples := max(trials.null_samples(part, n) for part in parts):
            calibration = self._calibrations.setdefault(where, CalibrationError(samples))
            calibration.add(p, tested.tails[defined])
        self._moments[where, "mean_p"].add(p, keep=False)
        self._too_small[where] += int(tested.too_small.sum())
        _accumulate(self._rejected, where, (p[:, None] <= trials.levels(where.test)).sum(0))
        if "pvalues" in trials.record:
            bins = FINE_BINS if trials.judges_uniformity else _PVALUE_BINS
            index = np.minimum((p * bins).astype(int), bins - 1)
            _accumulate(self._histograms, where, np.bincount(index, minlength=bins))
        if "statistic" in trials.record:
            finite = np.where(np.isfinite(tested.statistics), tested.statistics, np.nan)
            self._moments[where, "statistic"].add(finite, keep=True)

    def estimates(self) -> Iterator[Estimate]:
        for (where, quantity), moments in self._moments.items():
            lost = moments.undefined + self._too_small[where]
            mean = replace(moments.estimate(), **where._asdict(), quantity=quantity, too_small=lost)
            if quantity == "mean_p" and where in self._calibrations:
                mean = replace(mean, se=np.sqrt(mean.se**2 + self._calibrations[where].of_mean_p()))
            yield mean
            if quantity == "mean_p":
                for name, value, se in self._of_pvalues(where, moments.count):
                    yield replace(mean, quantity=name, value=value, se=se, kurtosis=math.nan)

    def curves(self) -> Iterator[Curve]:
        n = self._design.replications
        for where, total in self._ecdfs.items():
            yield _curve(where, "ecdf", total / ECDF_UNIT / n)
        for where, histogram in self._histograms.items():
            at_or_below = np.append(0, np.cumsum(_coarse(histogram)))
            yield _curve(where, "pvalue_ecdf", at_or_below / at_or_below[-1])
        for (where, quantity), moments in self._moments.items():
            if moments.first_values:
                yield _curve(where, quantity, np.array(moments.first_values))

    def _of_pvalues(self, where: Where, n: int) -> Iterator[tuple[str, float, float]]:
        """Each further quantity, with its value and standard error."""
        trials, calibration = self._trials(where), self._calibrations.get(where)
        for index, level in enumerate(trials.levels(where.test)):
            rate = self._rejected[where][index] / n
            se = np.sqrt(
                rate * (1 - rate) / n + (calibration.of_power(level) if calibration else 0)
            )
            if index == 0:
                yield from [("power", rate, se), ("passed", 1 - rate, se)]
            yield f"size_{level:g}", rate, se
        if trials.judges_uniformity and where in self._histograms:
            histogram, rng = self._histograms[where], stream(self._design.seed, "bootstrap", *where)
            resampled = multinomial(rng, n, _coarse(histogram) / n, _RESAMPLES)
            yield (
                "ks_distance",
                float(_from_uniform(histogram)),
                _from_uniform(resampled).std(ddof=1),
            )

    def _trials(self, where: Where) -> Trials:
        experiment = self._design.experiments[where.experiment]
        assert isinstance(experiment, Trials)
        return experiment


def _accumulate(totals: dict[Where, Ints], where: Where, counts: Numbers) -> None:
    totals[where] = totals.get(where, 0) + counts.astype(np.int64)


def _coarse(histogram: Ints) -> Ints:
    return np.asarray(histogram.reshape(_PVALUE_BINS, -1).sum(axis=1))


def _from_uniform(histograms: Ints) -> Floats:
    """The KS distance of binned p-values, which is the statistic's from its nominal law."""
    cumulative, bins = np.cumsum(histograms, axis=-1), histograms.shape[-1]
    gaps = np.abs(cumulative / cumulative[..., -1:] - np.arange(1, bins + 1) / bins)
    return np.asarray(gaps.max(axis=-1))


def _curve(where: Where, name: str, values: Floats) -> Curve:
    return Curve(**where._asdict(), name=name, values=np.round(values, 6).tolist())
