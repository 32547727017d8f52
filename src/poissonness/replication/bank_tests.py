"""The four tests of each real sample, and its days beside those of the fitted Poisson."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np

from poissonness.replication.bank import BankSample, read_samples
from poissonness.stats.anscombe import likely_counts
from poissonness.stats.count_methods import COUNT_METHODS
from poissonness.stats.count_test import count_test
from poissonness.studies.exhibits.tidy import write_csv

# Beyond the observed counts, the fitted distribution is given until it is less likely than this.
_LEAST_PROBABILITY = 5e-4


def run(*, samples: Path, output: Path) -> None:
    rows = ((name, *row) for name, days in read_samples(samples).items() for row in _rows(days))
    write_csv(output, ("sample", "quantity", "of", "value"), rows)


def _rows(sample: BankSample) -> Iterator[tuple[str, object, float]]:
    counts = np.array(sample.counts)
    yield "days", "", len(counts)
    yield "mean", "", counts.mean()
    yield from (("month_missing", month, 1) for month in sample.missing_months)
    for calls, days in zip(*np.unique(counts, return_counts=True), strict=True):
        yield "days_observed", calls, days
    for calls, probability in zip(*likely_counts(counts.mean()), strict=True):
        if probability > _LEAST_PROBABILITY or counts.min() <= calls <= counts.max():
            yield "days_expected", calls, len(counts) * probability
    if len(counts) < 2:
        return
    yield "variance", "", counts.var(ddof=1)
    for method in COUNT_METHODS.values():
        result = count_test(counts, method=method.name, rng=0)
        yield "statistic", method.label, result.statistic
        yield "nominal_pvalue", method.label, result.details["nominal_pvalue"]
        yield "pvalue_given_total", method.label, result.pvalue
