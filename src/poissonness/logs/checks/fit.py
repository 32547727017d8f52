"""The tests of Kim and Whitt (2015) on a column of values, such as service times."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy.special import gammainc, gammaincc

from poissonness.common.arrays import Floats
from poissonness.common.errors import InputError
from poissonness.common.options import option
from poissonness.common.progress import doing
from poissonness.common.text import quoted
from poissonness.logs.reading.shapes.values import Values
from poissonness.stats import calibration, distributions, nulls
from poissonness.stats.distances import Distance
from poissonness.stats.fitted_counts import joint_pvalue
from poissonness.stats.fitting import Family, parameter_names
from poissonness.stats.gap_tests import gap_tests
from poissonness.stats.gap_tests.base import GapTest, Statistics, Use
from poissonness.stats.gap_tests.conditional import Lewis
from poissonness.stats.gap_tests.direct import Standard
from poissonness.stats.iid_test import check_values
from poissonness.stats.result import TestResult
from poissonness.stats.samples import IidSamples, Samples

HEADLINE = Lewis
# How far below a rounded value its cell begins, in steps.
ROUNDINGS = {"nearest": 0.5, "down": 0.0, "up": 1.0}
_CLEARLY_LIKELIER = 3.0  # in log-likelihood, or odds of 20 to 1
_FEWEST_VALUES = 5
_TOO_FLAT = 1e-12  # a smaller difference of two cdfs near 1 is mostly rounding error
_REFITS_AT_ONCE = 50  # between two reports of progress
_KS = Distance.TWO_SIDED


class MeanScore(GapTest):
    """The mean of Y = -log(1 - F(X)), which is 1 under the null.

    Lewis's test divides each Y by their sum, so it cannot see an error that stretches them all
    alike, such as an exponential's wrong scale. The sum of n standard exponentials is gamma, and is
    independent of those ratios.
    """

    name, label = "mean_score", "Mean score"

    def statistics(self, samples: Samples, kind: Distance) -> Statistics:
        scores = samples.spacings.values
        return Statistics(scores.mean(axis=1, keepdims=True), np.full(len(scores), scores.shape[1]))

    def pvalues(self, statistics: Statistics, kind: Distance) -> Floats:
        n, total = statistics.n, statistics.n * statistics.values[:, 0]
        return np.asarray(2 * np.minimum(gammainc(n, total), gammaincc(n, total)))


@dataclass(frozen=True)
class Hypothesis:
    """Either a family that is to be fitted, or one distribution of SciPy."""

    family: Family | None = None
    known: Any = None
    assumed: tuple[str, ...] = ()  # parameters that were neither stated nor fitted

    @property
    def fitted_parameters(self) -> list[str]:
        if not self.family:
            return []
        return [name for name in parameter_names(self.family.scipy) if name not in self.family.held]

    @property
    def has_stated_parameters(self) -> bool:
        return not self.family or bool(self.family.stated)

    @property
    def name(self) -> str:
        return self.family.name if self.family else distributions.name_of(self.known)

    @property
    def is_in_scipy(self) -> bool:
        import scipy.stats

        return hasattr(scipy.stats, self.name)

    @property
    def support(self) -> tuple[float, float]:
        return self.family.support if self.family else distributions.support_of(self.known)

    def distribution(self, sample: Floats) -> Any:
        return self.family.fit(sample) if self.family else self.known


@dataclass(frozen=True)
class Fit:
    sample: Values  # as read
    hypothesis: Hypothesis
    values: Floats  # un-rounded
    rounding: str | None
    seed: int
    guessed_rounding: bool = False

    @property
    def fitted(self) -> bool:
        return self.hypothesis.family is not None

    @cached_property
    def distribution(self) -> Any:
        return self.hypothesis.distribution(self.values)

    @property
    def parameters(self) -> dict[str, float]:
        return distributions.parameters_of(self.distribution)

    def quantiles(self, levels: Floats) -> Floats:
        return distributions.quantiles(self.distribution, levels)

    @property
    def repeats(self) -> int:
        """How many values equal another, if they were not un-rounded."""
        return 0 if self.rounding else len(self.values) - len(np.unique(self.values))

    @property
    def is_sorted(self) -> bool:
        steps = np.diff(self.sample.values)
        return bool((steps >= 0).all() or (steps <= 0).all())

    @cached_property
    def mean(self) -> float | None:
        """The distribution's, if it is finite. SciPy may have to integrate for it."""
        mean = float(self.distribution.mean())
        return mean if np.isfinite(mean) else None

    @cached_property
    def aic(self) -> float:
        """Akaike's criterion. A rounded value counts by the probability of its cell."""
        read, step = self.sample.values, self.sample.resolution
        with np.errstate(all="ignore"):
            if step and self.rounding:
                low = read - step * ROUNDINGS[self.rounding]
                likelihood = _log_probabilities(self.distribution, low, low + step).sum()
            else:
                likelihood = self.distribution.logpdf(read).sum()
        return float(2 * len(self.hypothesis.fitted_parameters) - 2 * likelihood)


@dataclass(frozen=True)
class TestedFit:
    fit: Fit
    name: str  # as the user gave it
    tests: Mapping[str, TestResult[float]]
    pvalue: float  # of the verdict

    @property
    def floor(self) -> float:
        """The least p-value that the verdict's simulation can give, or 0 if it is exact."""
        family = self.fit.hypothesis.family
        replicates = calibration.replicates_for(family, HEADLINE()) if family else 0
        return 1 / (replicates + 1) if replicates else 0.0

    @property
    def distance(self) -> float:
        """The largest gap between the sample's cdf and the distribution's."""
        return self.tests[Standard.name].statistic


def prepare_fit(sample: Values, hypothesis: Hypothesis, rounding: str | None, seed: int) -> Fit:
    values = sample.values
    if len(values) < _FEWEST_VALUES:
        raise InputError(f"too few values: {len(values)}, and the tests need {_FEWEST_VALUES}")
    if np.ptp(values) == 0:
        raise InputError(f"all the values in {quoted(sample.column)} are equal")
    if not sample.resolution:
        return Fit(sample, hypothesis, values, None, seed)
    noise = np.random.default_rng(seed).random(len(values))
    drawn, way = _unround(values, sample.resolution, noise, hypothesis, rounding)
    return Fit(sample, hypothesis, drawn, way, seed, guessed_rounding=rounding is None)


def run_tests(fit: Fit, name: str) -> TestedFit:
    """The verdict is Lewis's test, joined with the mean score if any parameter was stated."""
    family, joined = fit.hypothesis.family, fit.hypothesis.has_stated_parameters
    check_values(fit.values, family or fit.distribution)
    slow = family and not family.pivot
    tests = [test for test in gap_tests(Use.SAMPLE).values() if not (slow and test.minor)]
    tests += [MeanScore()] * joined
    null = family.null if family else nulls.from_scipy(fit.distribution)
    observed = IidSamples(fit.values[None], null)
    nominal = {test.name: test.result(observed) for test in tests}
    parts = [HEADLINE.name, *[MeanScore.name] * joined]
    if not family:
        return TestedFit(fit, name, nominal, joint_pvalue([nominal[part].pvalue for part in parts]))

    simulated = _simulated_pvalues(fit, family, tests)

    def calibrated(names: list[str]) -> float:
        """The least of these tests' nominal p-values, among those of the simulated samples."""
        least = min(nominal[name].pvalue for name in names)
        if names[0] not in simulated:
            return least
        reference = np.min([simulated[name] for name in names], axis=0)
        return float(calibration.share_as_small(np.array(least), reference))

    results = {}
    for method, result in nominal.items():
        details = {"nominal_pvalue": result.pvalue, "fitted": fit.distribution}
        results[method] = TestResult(result.statistic, calibrated([method]), result.n, details)
    return TestedFit(fit, name, results, calibrated(parts))


def _simulated_pvalues(fit: Fit, family: Family, tests: list[GapTest]) -> dict[str, Floats]:
    """Nominal ones, as `iid_test` draws them. The tests share the samples, and so the slow fits."""
    rng = np.random.default_rng(fit.seed)
    draws = calibration.null_samples(len(fit.values), family, rng, fit.distribution)
    tests = [test for test in tests if calibration.replicates_for(family, test)]
    blocks = []
    for done in range(0, len(draws), _REFITS_AT_ONCE):
        doing(f"Fitting {family.name} to simulated samples: {done:,} of {len(draws):,}")
        samples = IidSamples(draws[done : done + _REFITS_AT_ONCE], family.null)
        blocks.append([test.pvalues(test.statistics(samples, _KS), _KS) for test in tests])
    return dict(zip((test.name for test in tests), np.hstack(blocks), strict=True))


def _unround(
    values: Floats, step: float, noise: Floats, hypothesis: Hypothesis, stated: str | None
) -> tuple[Floats, str]:
    """Redraw each value within its cell, by the null. Flat noise would distort wide cells."""
    options = {}
    for name, below in ROUNDINGS.items():
        low, high = (
            np.clip(values + step * shift, *hypothesis.support) for shift in (-below, 1 - below)
        )
        if (high > low).all() and stated in (None, name):
            flat = low + (high - low) * (1 - noise)
            null = hypothesis.distribution(flat)
            drawn, likelihood = _within_cells(null, low, high, noise, flat)
            options[name] = likelihood + _CLEARLY_LIKELIER * (name == "nearest"), drawn, low, high
    if not options and stated:
        raise InputError(f"{option('rounding', stated)} cannot give the smallest or largest value")
    if not options:
        raise InputError(f"{option('resolution')} is too fine for values of this size")
    rounding = max(options, key=lambda name: options[name][0])
    _, drawn, low, high = options[rounding]
    for _ in range(2 if hypothesis.family else 0):  # the fit and the draws settle on each other
        drawn = _within_cells(hypothesis.distribution(drawn), low, high, noise, drawn)[0]
    return drawn, rounding


def _within_cells(
    null: Any, low: Floats, high: Floats, noise: Floats, fallback: Floats
) -> tuple[Floats, float]:
    """A draw from `null` in each cell, and the cells' log-likelihood."""
    with np.errstate(all="ignore"):
        start, end = null.cdf(low), null.cdf(high)
        drawn = distributions.quantiles(null, start + (end - start) * noise)
    # Far in the tail the cdf is too flat to invert.
    usable = (drawn > low) & (drawn < high) & (end - start > _TOO_FLAT)
    return np.where(usable, drawn, fallback), float(
        np.log(np.maximum(end - start, _TOO_FLAT)).sum()
    )


def _log_probabilities(null: Any, low: Floats, high: Floats) -> Floats:
    """Of each cell. Far in the tail, where the cdf is too flat, the density stands in."""
    mass = null.cdf(high) - null.cdf(low)
    by_density = null.logpdf((low + high) / 2) + np.log(high - low)
    return np.asarray(np.where(mass > _TOO_FLAT, np.log(mass), by_density))
