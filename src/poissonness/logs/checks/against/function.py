"""Whether arrivals follow a model that gives their expected number up to each time.

By the time-change theorem, the arrivals of any point process become a Poisson process of rate 1
when each is moved to that number, its compensator.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from poissonness.common.arrays import Floats
from poissonness.common.errors import InputError
from poissonness.common.options import option
from poissonness.logs.checks.against.comparison import (
    Check,
    RescaledGaps,
    SlotTotal,
    joined,
)
from poissonness.logs.model.selection import Arrivals
from poissonness.logs.model.spans import Spans
from poissonness.logs.reading.log import ArrivalTimes, as_stamps
from poissonness.stats.fitted_counts import dispersion_test, two_sided
from poissonness.stats.gap_tests.omnibus import Part

_GRID = 1000  # further times at which the function is called, to see it between sparse arrivals
_ROUNDING_ERROR = 1e-6  # arrivals, as a numerical integral may leave
_LEAST_TO_A_STRETCH = 10  # arrivals: fewer are better judged by their gaps
_MOST_STRETCHES = 200


@dataclass(frozen=True)
class FunctionComparison:
    log: ArrivalTimes
    arrivals: int
    expected: float
    slots: list[SlotTotal]  # stretches of the log's own clock, which each expect as many
    checks: dict[Check, float]  # each p-value allows for there being several
    gap_scv: float | None
    gap_fault: Part | None
    impossible: list[float]  # the arrivals that came where the model has none

    @property
    def pvalue(self) -> float:
        return min(self.checks.values())


def compare_function(
    arrivals: Arrivals, function: Callable[[Any], Any], seed: int
) -> FunctionComparison:
    log, times = arrivals.log, arrivals.times
    if arrivals.from_counts:
        raise InputError(
            f"{option('against')}: a function needs the time of each arrival, and the data are "
            "counts: give a table of their dates, times and expected counts"
        )
    compared = Spans.of(log.window or [times[0], times[-1] + arrivals.tick]) - arrivals.closed
    if log.has_clock:
        compared &= arrivals.on_each_day(arrivals.weekly_hours)
    if not log.window:  # the ends of the window are no arrivals within it
        times = times[1:-1]
    first, last = compared.edges[[0, -1]]
    latest = np.minimum(times + arrivals.tick, last)
    even = np.linspace(first, last, _GRID)
    grid = np.unique(np.hstack([times, latest, compared.edges, even]))
    values = _called(function, grid, log)
    clock = compared.amount_before(grid, lambda at: np.interp(at, grid, values))
    if not (expected := float(clock[-1])) > _ROUNDING_ERROR:
        raise InputError(
            f"{option('against')}: the function does not rise from {log.when(first)} to "
            f"{log.when(last)}: it must give the expected number of arrivals so far"
        )
    # Rounding is undone on the model's clock, where a Poisson arrival is uniform within its step.
    low, high = np.interp([times, latest], grid, clock)
    rescaled = np.sort(low + (high - low) * np.random.default_rng(seed).random(len(times)))

    pvalues = {Check.TOTAL: float(two_sided(len(times), expected))}
    counts, edges = np.histogram(rescaled, _stretches(len(times)), (0, expected))
    if len(counts) > 1:  # given their total, so that a wrong level is not counted twice
        means = np.full(len(counts), counts.mean())
        pvalues[Check.SLOTS] = dispersion_test(counts.astype(float), means, len(counts) - 1).pvalue
    # Between close arrivals any function may be flat to the last digit, so the even grid decides.
    around = np.searchsorted(even, times) - 1, np.searchsorted(even, latest, side="right")
    before, after = np.interp(even[np.clip(around, 0, _GRID - 1)], grid, values)
    if impossible := times[before == after].tolist():
        pvalues[Check.SLOTS] = 0.0
    if gaps := RescaledGaps.of(rescaled, expected):
        pvalues[Check.GAPS] = gaps.pvalue
    ends, each = np.interp(edges, clock, grid).tolist(), expected / len(counts)
    slots = [
        SlotTotal((), ends[at], ends[at + 1], int(counts[at]), each, min(1.0, len(counts) * p))
        for at, p in enumerate(two_sided(counts, each).tolist())
    ]
    scv, fault = (gaps.scv, gaps.fired) if gaps else (None, None)
    return FunctionComparison(
        log, len(times), expected, slots, joined(pvalues), scv, fault, impossible
    )


def _stretches(arrivals: int) -> int:
    """Moore's 2 n^0.4 classes for a chi-square test."""
    return max(1, min(round(2 * arrivals**0.4), arrivals // _LEAST_TO_A_STRETCH, _MOST_STRETCHES))


def _called(function: Callable[[Any], Any], times: Floats, log: ArrivalTimes) -> Floats:
    """Its values at the ascending times, which it gets in the form that the log has them."""

    def refused(problem: str) -> InputError:
        return InputError(f"{option('against')}: the function {problem}")

    given = as_stamps(times, log.first_date) if log.has_clock else times.copy()
    try:
        returned = function(given)
    except Exception as error:
        raise refused(
            f"failed with {type(error).__name__}: {error}. It is called once, with an array of "
            f"{given.dtype}. If it takes one time only, wrap it in numpy.vectorize"
        ) from error
    values = np.asarray(returned)
    if values.dtype.kind not in "iuf":
        raise refused(f"returned {values.dtype} values, where numbers are needed")
    if values.shape != times.shape:
        raise refused(
            f"returned the shape {values.shape} for times of the shape {times.shape}: it must give "
            "one number for each time"
        )
    if not (finite := np.isfinite(values)).all():
        at = int(finite.argmin())
        raise refused(f"gave {values[at]} at {log.when(times[at])}, where a number is needed")
    highest = np.maximum.accumulate(values, dtype=float)
    if (fallen := highest - values > _ROUNDING_ERROR).any():
        at = int(fallen.argmax())
        raise refused(
            f"decreases, from {highest[at]:.10g} to {values[at]:.10g} at {log.when(times[at])}: it "
            "must give the expected number of arrivals so far, and not their rate"
        )
    return np.asarray(highest)
