"""The tests of Kim and Whitt (2015) on a column of values, such as service times."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from poissonness.common.arrays import Floats
from poissonness.common.errors import InputError
from poissonness.common.options import option
from poissonness.common.progress import doing
from poissonness.common.text import quoted
from poissonness.logs.reading.shapes.values import Values
from poissonness.stats import distributions
from poissonness.stats.fitting import Family
from poissonness.stats.gap_tests import gap_tests
from poissonness.stats.gap_tests.base import Use
from poissonness.stats.gap_tests.conditional import Lewis
from poissonness.stats.iid_test import iid_test
from poissonness.stats.result import TestResult

HEADLINE = Lewis
# How far below a rounded value its cell begins, in steps.
ROUNDINGS = {"nearest": 0.5, "down": 0.0, "up": 1.0}
_CLEARLY_LIKELIER = 3.0  # in log-likelihood, or odds of 20 to 1
_FEWEST_VALUES = 5


@dataclass(frozen=True)
class Hypothesis:
    """Either a family that is to be fitted, or one distribution of SciPy."""

    family: Family | None = None
    known: Any = None

    @property
    def name(self) -> str:
        return self.family.name if self.family else distributions.name_of(self.known)

    @property
    def is_in_scipy(self) -> bool:
        import scipy.stats

        return hasattr(scipy.stats, self.name)

    @property
    def support(self) -> tuple[float, float]:
        if self.family:
            return 0 if self.family.is_positive else -np.inf, np.inf
        return distributions.support_of(self.known)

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

    def test(self, method: str) -> TestResult[float]:
        family = self.hypothesis.family
        null = family.scipy if family else self.hypothesis.known
        return iid_test(self.values, null, method=method, rng=self.seed)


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


def run_tests(fit: Fit) -> dict[str, TestResult[float]]:
    slow = fit.hypothesis.family and not fit.hypothesis.family.pivot
    methods = [name for name, test in gap_tests(Use.SAMPLE).items() if not (slow and test.minor)]
    tests = {}
    for number, method in enumerate(methods, 1):
        doing(f"Test {number} of {len(methods)}")
        tests[method] = fit.test(method)
    return tests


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
    usable = (drawn > low) & (drawn < high) & (end - start > 1e-12)
    return np.where(usable, drawn, fallback), float(np.log(np.maximum(end - start, 1e-12)).sum())
