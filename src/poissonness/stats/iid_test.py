"""The public test of a sample against a continuous distribution."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from poissonness.common.arrays import Floats, Seed
from poissonness.common.errors import InputError
from poissonness.stats import checks, nulls
from poissonness.stats.calibration import calibrated, nominal_test
from poissonness.stats.columns import in_seconds, only_column
from poissonness.stats.distributions import family_of, support_of
from poissonness.stats.fitting import Family
from poissonness.stats.gap_tests import gap_test
from poissonness.stats.gap_tests.base import Use
from poissonness.stats.result import TestResult

_FEWEST_KNOWN, _FEWEST_FITTED = 2, 4
# Squares and sums of anything larger overflow.
_LARGEST = 1e150


def iid_test(
    x: ArrayLike,
    dist: Any,
    *,
    method: str = "lewis",
    statistic: str = "ks",
    alternative: str = "two-sided",
    axis: int = -1,
    rng: Seed = None,
) -> TestResult[Any]:
    """Test whether `x` is an independent sample from a continuous distribution F.

    Parameters
    ----------
    x : array or column, in the order observed
        A column of pandas, Polars or Arrow, or a frame of one column, is one sample. Durations are
        taken in seconds.
    dist : a frozen SciPy distribution or an `rv_histogram`; or a family, or its name, to be fitted
        A family is fitted by maximum likelihood, with the location fixed at 0 if it lives on the
        positive numbers. The p-value is then calibrated by simulation from `rng`: 9,999 samples
        for the exponential, normal and lognormal, and 499 for other families.
    method : "standard", "sort_log", "durbin", "cu", "log" or "lewis"
        The first three start from U = F(X): U itself, -j log(U_(j) / U_(j+1)), and Durbin's
        transformation. The others treat Y = -log(1 - F(X)) as the gaps of a Poisson process.
    statistic : "ks" or "ad"
        Kolmogorov-Smirnov or Anderson-Darling.
    alternative : "two-sided", "greater" or "less"
        As in `scipy.stats.ks_1samp`, for the transformed sample.
    axis : int
        The axis along which each sample lies. The default is the last, and not SciPy's first.

    Returns
    -------
    TestResult
        For a family, `details` has the `nominal_pvalue`, which ignores the fitting, and for a
        single sample the `fitted` distribution.

    References
    ----------
    Kim and Whitt (2015), ACM Transactions on Modeling and Computer Simulation 25(4), article 24.

    Examples
    --------
    >>> import numpy as np
    >>> from scipy import stats
    >>> gaps = np.random.default_rng(1).gamma(2, 0.5, size=200)
    >>> iid_test(gaps, stats.expon()).pvalue < 0.001
    True
    """
    test = gap_test(method, Use.SAMPLE)
    kind = test.chosen_distance(statistic, alternative)
    values = checks.finite_numbers("x", in_seconds(only_column(x) if axis == -1 else x))
    family = family_of(dist)
    rows, shape = checks.as_rows("x", values, axis, _FEWEST_FITTED if family else _FEWEST_KNOWN)
    check_values(values, family or dist)
    if family is None:
        statistics, p, n = nominal_test(rows, nulls.from_scipy(dist), test, kind)
        return TestResult(checks.shaped(statistics, shape), checks.shaped(p, shape), n)

    if (rows.min(axis=1) == rows.max(axis=1)).any():
        raise InputError(f"cannot fit {family.name}: all values of a sample are equal (constant)")
    statistics, nominal, n = nominal_test(rows, family.null, test, kind)
    settings = (rows.shape[1], family, test, kind, np.random.default_rng(rng))
    if family.pivot:
        p = calibrated(nominal, *settings)
    else:
        fits = [family.fit(row) for row in rows]
        p = np.concatenate([calibrated(nominal[[i]], *settings, f) for i, f in enumerate(fits)])
    details: dict[str, object] = {"nominal_pvalue": checks.shaped(nominal, shape)}
    if not shape:
        details["fitted"] = family.fit(rows[0])
    return TestResult(checks.shaped(statistics, shape), checks.shaped(p, shape), n, details)


def check_values(values: Floats, dist: Any) -> None:
    """Refuse values that a `Family`, or one distribution of SciPy, cannot be tested on."""
    if max(values.max(), -values.min()) > _LARGEST:
        checks.refuse("x", values, np.abs(values) > _LARGEST, "a value too large to work with")
    low, high = dist.support if isinstance(dist, Family) else support_of(dist)
    if values.min() < low or values.max() > high:
        negative = "negative " if low == 0 and values.min() < 0 else ""
        fault = f"a {negative}value outside the null's support [{low:g}, {high:g}]"
        checks.refuse("x", values, (values < low) | (values > high), fault)
    if isinstance(dist, Family) and low == 0 and dist.name != "expon":
        checks.refuse("x", values, values == 0, f"a zero, outside the support of {dist.name}")
