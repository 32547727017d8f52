"""The public test of counts."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from poissonness.common.arrays import Floats, Seed
from poissonness.common.errors import InputError
from poissonness.stats import checks
from poissonness.stats.anscombe import anscombe_pvalue
from poissonness.stats.columns import only_column
from poissonness.stats.conditional_counts import conditional_pvalues
from poissonness.stats.count_methods import COUNT_METHODS, Anscombe, ConditionalMethod
from poissonness.stats.result import TestResult

_LARGEST_COUNT = 1e12  # sums of larger counts are not exact in floating point


def count_test(
    counts: ArrayLike,
    *,
    method: str = "anscombe",
    calibration: str = "auto",
    axis: int = -1,
    rng: Seed = None,
) -> TestResult[Any]:
    """Test whether counts are independent Poisson with one mean, against overdispersion.

    Parameters
    ----------
    counts : array or column of non-negative integers
        A column of pandas, Polars or Arrow, or a frame of one column, is one sample.
    method : "anscombe", "likelihood_ratio", "dispersion" or "neyman_scott"
        4 sum (Y - mean Y)^2 with Y = sqrt(X + 3/8); 2 sum X log(X / mean X);
        (n - 1) S^2 / mean X; and sqrt((n - 1) / 2) (S^2 / mean X - 1).
    calibration : "auto", "nominal", "normal" or "conditional"
        "nominal" is the paper's: chi-square with n - 1 degrees of freedom, or standard normal for
        Neyman-Scott. It is wrong for small means. "normal" is its formula (13), for Anscombe only.
        "conditional" draws 9,999 samples with the same total from `rng`. "auto" fits a gamma curve
        to that conditional distribution, and simulates it when there are few counts or events.
    axis : int
        The axis along which each sample lies. The default is the last, and not SciPy's first.

    Returns
    -------
    TestResult
        `details` has the `nominal_pvalue`.

    References
    ----------
    Brown and Zhao (2002), Sankhya A 64(3), 611-625, Section 3.

    Examples
    --------
    >>> result = count_test([22, 20, 9, 31, 17, 12, 25, 14], calibration="nominal")
    >>> round(result.statistic, 2), round(result.pvalue, 4)
    (19.55, 0.0066)
    """
    checks.choice("method", method, COUNT_METHODS)
    checks.choice("calibration", calibration, ("auto", "nominal", "normal", "conditional"))
    if calibration == "normal" and method != Anscombe.name:
        raise InputError("calibration 'normal' is defined for method 'anscombe' only")
    values = checks.finite_numbers("counts", only_column(counts) if axis == -1 else counts)
    checks.refuse("counts", values, values < 0, "a negative value")
    checks.refuse("counts", values, values != np.floor(values), "a non-integer value")
    checks.refuse("counts", values, values > _LARGEST_COUNT, "a value above 1e12")
    rows, shape = checks.as_rows("counts", values, axis, 2)
    n = rows.shape[1]

    chosen = COUNT_METHODS[method]
    statistic = chosen.statistic(rows)
    p = nominal = chosen.nominal_pvalue(statistic, n, rows.mean(axis=1))
    if calibration == "normal":
        p = anscombe_pvalue(statistic, n, rows.mean(axis=1))
    elif calibration != "nominal":
        p = _given_the_total(rows, chosen, calibration == "auto", np.random.default_rng(rng))
    details = {"nominal_pvalue": checks.shaped(nominal, shape)}
    return TestResult(checks.shaped(statistic, shape), checks.shaped(p, shape), n, details)


def _given_the_total(
    rows: Floats, method: ConditionalMethod, quick: bool, rng: np.random.Generator
) -> Floats:
    totals, p = rows.sum(axis=1), np.empty(len(rows))
    for total in np.unique(totals):
        alike = totals == total
        (p[alike],) = conditional_pvalues(rows[alike], [method], rng, quick=quick)
    return p


def every_count_test(rows: Floats, seed: int) -> dict[str, TestResult[Floats]]:
    """What `count_test` gives by each method, for valid rows that have one total."""
    methods, n = list(COUNT_METHODS.values()), rows.shape[1]
    pvalues = conditional_pvalues(rows, methods, np.random.default_rng(seed), quick=True)
    results = {}
    for method, pvalue in zip(methods, pvalues, strict=True):
        statistic = method.statistic(rows)
        details = {"nominal_pvalue": method.nominal_pvalue(statistic, n, rows.mean(axis=1))}
        results[method.name] = TestResult(statistic, pvalue, n, details)
    return results
