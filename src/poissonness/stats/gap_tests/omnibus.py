"""This project's own test, which joins three views of the spacings. See docs/omnibus.md."""

from dataclasses import asdict, dataclass
from enum import StrEnum

import numpy as np

from poissonness.common.arrays import Floats
from poissonness.stats import transforms
from poissonness.stats.distances import Distance, distance
from poissonness.stats.gap_tests.base import GapTest, Statistics, Use
from poissonness.stats.pearson import pearson_sf
from poissonness.stats.pvalues import distance_pvalue
from poissonness.stats.result import TestResult
from poissonness.stats.samples import Samples
from poissonness.stats.serial import serial_scores


class Part(StrEnum):
    SHAPE = "shape"  # Lewis's transformation with Anderson-Darling: are the gaps exponential?
    SERIAL = "serial"  # rank correlations at the first lags: are they independent?
    TREND = "trend"  # the CU transformation with Kolmogorov-Smirnov: is the rate constant?


# Each part's share of the level. They sum to a little over 1, which calibrates the whole: trend
# tends to fire together with the other two.
SHARES = {Part.SHAPE: 0.44, Part.SERIAL: 0.43, Part.TREND: 0.17}
# The share of the serial part that looks for long and short gaps in turn.
ALTERNATION_SHARE = 0.25
# With weight 1/k at lag k, further lags would add little.
LAGS = 10


@dataclass(frozen=True)
class PartResult:
    statistic: float
    pvalue: float
    adjusted_pvalue: float  # the overall level at which this part rejects


class Omnibus(GapTest):
    name, label = "omnibus", "Omnibus"
    uses = Use.ARRIVALS | Use.STUDIES
    position = 0
    scale_free = True

    def statistics(self, samples: Samples, kind: Distance = Distance.TWO_SIDED) -> Statistics:
        lewis = samples.transformed(transforms.durbin)
        columns = [
            distance(lewis, Distance.ANDERSON_DARLING),
            distance(samples.transformed(transforms.conditional_uniform), Distance.TWO_SIDED),
            *serial_scores(samples.spacings, LAGS, savage=True),
            *serial_scores(samples.spacings, 1, savage=False),
        ]
        return Statistics(np.column_stack(columns), lewis.n)

    def pvalues(self, statistics: Statistics, kind: Distance = Distance.TWO_SIDED) -> Floats:
        adjusted = [_sidak(p, SHARES[part]) for part, (_, p) in part_tests(statistics).items()]
        smallest: Floats = np.min(adjusted, axis=0)
        return smallest

    def result(self, samples: Samples, kind: Distance = Distance.TWO_SIDED) -> TestResult[float]:
        """Its statistic is -log10 of its p-value. `parts_of` reads the details."""
        statistics = self.statistics(samples)
        parts = {
            part.value: PartResult(float(value[0]), float(p[0]), float(_sidak(p, SHARES[part])[0]))
            for part, (value, p) in part_tests(statistics).items()
        }
        fired = min(parts, key=lambda part: parts[part].adjusted_pvalue)
        pvalue = parts[fired].adjusted_pvalue
        evidence = abs(float(np.log10(max(pvalue, np.finfo(float).tiny))))
        details = {"parts": {name: asdict(part) for name, part in parts.items()}, "fired": fired}
        return TestResult(evidence, pvalue, int(statistics.n[0]), details)


def parts_of(result: TestResult[float]) -> dict[Part, PartResult]:
    return {Part(name): PartResult(**part) for name, part in result.details["parts"].items()}


def part_tests(statistics: Statistics) -> dict[Part, tuple[Floats, Floats]]:
    """Each part's statistics and p-values."""
    shape, trend, runs, runs_skewness, lag_one, lag_one_skewness = statistics.values.T
    clustering = _bonferroni(pearson_sf(runs, runs_skewness), 1 - ALTERNATION_SHARE)
    alternation = _bonferroni(pearson_sf(-lag_one, -lag_one_skewness), ALTERNATION_SHARE)
    serial = np.where((alternation < clustering) & (lag_one < 0), lag_one, runs)
    return {
        Part.SHAPE: (shape, distance_pvalue(shape, statistics.n, Distance.ANDERSON_DARLING)),
        Part.SERIAL: (serial, np.minimum(clustering, alternation)),
        Part.TREND: (trend, distance_pvalue(trend, statistics.n, Distance.TWO_SIDED)),
    }


def _sidak(p: Floats, share: float) -> Floats:
    """The overall level at which a part rejects: exact for independent parts."""
    with np.errstate(divide="ignore"):
        return -np.expm1(np.log1p(-p) / share)


def _bonferroni(p: Floats, share: float) -> Floats:
    """Likewise: exact for parts that exclude each other."""
    return np.minimum(p / share, 1)
