"""The public test of arrival times."""

from dataclasses import replace
from typing import Any

import numpy as np

from poissonness.common.arrays import Floats, Seed
from poissonness.common.errors import InputError
from poissonness.stats.clock import Clock
from poissonness.stats.columns import only_column
from poissonness.stats.distances import Distance
from poissonness.stats.gap_tests import gap_test
from poissonness.stats.gap_tests.base import GapTest, Use
from poissonness.stats.result import TestResult
from poissonness.stats.samples import ArrivalSamples
from poissonness.stats.windows import cut, occupied_pieces, unround

FEWEST_ARRIVALS = 2


def arrival_test(
    times: Any,
    *,
    window: Any = None,
    subinterval: Any = None,
    method: str = "lewis",
    statistic: str = "ks",
    alternative: str = "two-sided",
    resolution: Any = None,
    rng: Seed = None,
) -> TestResult[float]:
    """Test whether arrivals are Poisson, with a rate that is constant in each subinterval.

    Given their number, Poisson arrivals in a subinterval are independent uniforms. The arrivals
    are transformed within each subinterval, pooled, and compared with the uniform distribution.

    Parameters
    ----------
    times : numbers, date-times or durations, in any order
        An array or list, a column of pandas, Polars or Arrow, or a frame of one column. Durations
        count from any one instant.
    window : (start, end), or a sequence of such pairs
        When arrivals were observed; the end is excluded. Other times are left out, and counted in
        ``details["outside"]``. By default the first and last arrivals serve as the window's ends.
    subinterval : number, or a duration such as "30min" for date-times and durations
        Cut each window, from its start, into pieces of this length.
    method : "cu", "log", "lewis" or "omnibus"
        CU tests the positions T_j / t. Log tests -(n + 1 - j) log((t - T_j) / (t - T_(j-1))).
        Lewis tests Durbin's transformation of the positions. The omnibus test joins Lewis, CU and
        a rank test of dependence; its statistic is -log10 of its p-value.
    statistic : "ks" or "ad"
        Kolmogorov-Smirnov or Anderson-Darling.
    alternative : "two-sided", "greater" or "less"
        As in `scipy.stats.ks_1samp`. For Lewis, "greater" detects bursty gaps, and "less" regular.
    resolution : number or duration
        The times were rounded down to this. Uniform noise from `rng` undoes the rounding, without
        which Log and Lewis reject a busy Poisson log.

    Returns
    -------
    TestResult
        For the omnibus test, ``details["parts"]`` gives the `statistic`, `pvalue` and
        `adjusted_pvalue` of "shape", "serial" and "trend", and ``details["fired"]`` names the part
        that set the p-value.

    References
    ----------
    Kim and Whitt (2014), Naval Research Logistics 61(1), 66-90. It credits the Log test to
    Brown et al. (2005), and the Lewis test to Lewis (1965) and Durbin (1961). The omnibus test is
    this project's own.

    Examples
    --------
    >>> statistic, pvalue = arrival_test([1, 2, 4, 7], window=(0, 10))
    >>> round(statistic, 4), round(pvalue, 4)
    (0.5, 0.1875)
    """
    test = gap_test(method, Use.ARRIVALS)
    kind = test.chosen_distance(statistic, alternative)
    times = only_column(times)
    clock = Clock(times)
    instants = clock.instants("times", times)
    if instants.ndim != 1:
        raise InputError(f"times must be one-dimensional; got shape {instants.shape}")
    instants = np.sort(instants)
    if resolution is not None:
        tick = clock.duration("resolution", resolution)
        instants = unround(instants, tick, np.random.default_rng(rng))
    if window is None:
        _require_arrivals(len(instants) - 2, "between the first and the last")
        windows, instants = instants[None, [0, -1]], instants[1:-1]
    else:
        windows = _checked_windows(clock.instants("window", window))
    length = None if subinterval is None else clock.duration("subinterval", subinterval)

    samples = ArrivalSamples(cut(instants[None], *occupied_pieces(instants, windows, length)))
    result = run_test(samples, test, kind)
    return replace(result, details={"outside": len(instants) - result.n, **result.details})


def run_test(
    samples: ArrivalSamples, test: GapTest, kind: Distance = Distance.TWO_SIDED
) -> TestResult[float]:
    """One test of one log that is already cut into pieces."""
    pieces = len(samples.spacings.lengths)
    n = int(samples.spacings.lengths.sum()) - pieces
    _require_arrivals(n, "in the window")
    result = test.result(samples, kind)
    return replace(result, n=n, details={"subintervals": pieces, **result.details})


def _require_arrivals(n: int, where: str) -> None:
    if n < FEWEST_ARRIVALS:
        raise InputError(
            f"the sample is too small: the test needs at least {FEWEST_ARRIVALS} arrivals {where}, "
            f"got {max(n, 0)}"
        )


def _checked_windows(pairs: Floats) -> Floats:
    if pairs.ndim not in (1, 2) or pairs.shape[-1] != 2 or pairs.size == 0:
        raise InputError("window must be a pair (start, end), or a sequence of such pairs")
    windows = pairs.reshape(-1, 2)
    if (windows[:, 1] <= windows[:, 0]).any():
        raise InputError("each window must end after it starts")
    windows = windows[np.argsort(windows[:, 0])]
    if (windows[1:, 0] < windows[:-1, 1]).any():
        raise InputError("the windows must not overlap")
    if not np.isfinite(float(windows[-1, 1]) - float(windows[0, 0])):
        raise InputError("the window is too long to measure in floating point")
    return windows
