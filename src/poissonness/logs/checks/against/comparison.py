"""Whether arrivals are a Poisson process with the rates of a stated table.

Nothing is fitted, so each part has a known null distribution. Bonferroni's rule joins them.
"""

from dataclasses import dataclass, replace
from enum import StrEnum

import numpy as np

from poissonness.common.arrays import Floats, Ints, Mask
from poissonness.common.errors import InputError
from poissonness.logs.checks.against.cells import (
    UNITS,
    Cells,
    count_cells,
    on_the_clock,
)
from poissonness.logs.checks.arrivals import Outcome
from poissonness.logs.checks.slot_counts import SlotOutcome
from poissonness.logs.model.calendar import LogCalendar, find_calendar
from poissonness.logs.model.selection import Selection
from poissonness.logs.model.spans import Spans
from poissonness.logs.reading.shapes.forecast import Forecast
from poissonness.logs.reading.shapes.rate_table import RateTable
from poissonness.logs.units import MINUTE
from poissonness.stats.arrival_test import FEWEST_ARRIVALS, arrival_test
from poissonness.stats.fitted_counts import dispersion_test, pooled_starts, two_sided
from poissonness.stats.gap_tests.omnibus import Part
from poissonness.stats.pearson import pearson_sf

_COARSEST_STAMP = 5 * MINUTE  # coarser times show counts, but no gaps
_SAME_RATE = 1e-6  # a smaller relative step is rounding error


class Check(StrEnum):
    TOTAL = "total"  # the number of arrivals
    SLOTS = "slots"  # each slot's count over all the days
    SPREAD = "spread"  # each slot's count on each day
    GAPS = "gaps"  # the omnibus test of the rescaled times
    LAG = "lag"  # the wait for the first arrival after the rate changes


@dataclass(frozen=True)
class SlotTotal:
    weekdays: tuple[int, ...]
    start: float
    end: float
    arrivals: int
    expected: float
    pvalue: float  # two-sided, allowing for the number of slots
    # The wait from the slot's start to an arrival, over what the table implies. Only where the
    # rate changes; the p-value is for a wait that follows the old rate.
    first_wait: float | None = None
    lag_pvalue: float | None = None


@dataclass(frozen=True)
class RescaledGaps:
    """The omnibus test of arrivals on a clock where their rate is 1."""

    pvalue: float
    fired: Part  # the part that set the p-value
    scv: float | None

    @classmethod
    def of(cls, rescaled: Floats, expected: float) -> "RescaledGaps | None":
        if len(rescaled) <= FEWEST_ARRIVALS:
            return None
        # The expected total and the last rescaled time may differ by rounding alone.
        window = 0, max(expected, np.nextafter(rescaled[-1], np.inf))
        test, gaps = arrival_test(rescaled, window=window, method="omnibus"), np.diff(rescaled)
        scv = float(gaps.var() / gaps.mean() ** 2) if gaps.any() else None
        return cls(test.pvalue, Part(test.details["fired"]), scv)


@dataclass(frozen=True)
class RateComparison:
    cells: Cells
    slots: list[SlotTotal]
    checks: dict[Check, float]  # each p-value allows for there being several
    variance_to_mean: float  # of each day's slots, about the table
    gap_scv: float | None  # of the rescaled gaps
    unit: str | None = None  # that plain numbers were taken to be in
    gap_fault: Part | None = None  # the part of the gaps' test that set its p-value

    @property
    def arrivals(self) -> int:
        return int(self.cells.counts.sum())

    @property
    def expected(self) -> float:
        return float(self.cells.expected.sum())

    @property
    def pvalue(self) -> float:
        return min(self.checks.values())


def compare(outcome: Outcome | SlotOutcome, table: Forecast) -> RateComparison:
    calendar, unit = outcome.calendar, None
    times = outcome.analysis.times if isinstance(outcome, Outcome) else None
    if times is not None and not calendar.clocked:
        if not isinstance(table, RateTable):
            raise InputError("the rate table has dates, but the arrivals are plain numbers")
        arrivals = calendar.arrivals
        log, unit = on_the_clock(replace(arrivals.log, times=arrivals.times), table)
        closed = Spans(arrivals.closed.edges * UNITS[unit])
        selection = Selection(closed=closed, find_closures=arrivals.selection.find_closures)
        calendar, times = find_calendar(log, selection), times * UNITS[unit]
    fine = calendar.arrivals.tick <= _COARSEST_STAMP
    return replace(compare_times(calendar, times if fine else None, table), unit=unit)


def compare_times(calendar: LogCalendar, times: Floats | None, table: Forecast) -> RateComparison:
    """`times` are the calendar's, un-rounded. Without them, only counts are compared."""
    return _compare(*count_cells(calendar, table, times))


def _compare(cells: Cells, rescaled: Floats | None) -> RateComparison:
    counts, expected = cells.counts, cells.expected
    slots = _slot_totals(cells)
    pvalues = {
        Check.TOTAL: float(two_sided(counts.sum(), expected.sum())),
        Check.SLOTS: min(slot.pvalue for slot in slots),
    }
    if expected.any():
        totals = np.array([[slot.arrivals, slot.expected] for slot in slots if slot.expected])
        # One slot far out, or many a little.
        pvalues[Check.SLOTS] = 2 * min(pvalues[Check.SLOTS], _dispersion(*totals.T))
        pvalues[Check.SPREAD] = _dispersion(counts[expected > 0], expected[expected > 0])
    gaps = None if rescaled is None else RescaledGaps.of(rescaled, expected.sum())
    if rescaled is not None and gaps:
        pvalues[Check.GAPS] = gaps.pvalue
        steps = _Steps.of(cells, rescaled)
        if len(steps.cell):
            pvalues[Check.LAG] = steps.pvalue()
            slots = [steps.describe(slot, cells) for slot in slots]
    spread = float(np.sum((counts - expected) ** 2) / (expected.sum() or 1))
    scv, fault = (gaps.scv, gaps.fired) if gaps else (None, None)
    return RateComparison(cells, slots, joined(pvalues), spread, scv, gap_fault=fault)


def joined(pvalues: dict[Check, float]) -> dict[Check, float]:
    """By Bonferroni's rule."""
    return {check: min(1.0, len(pvalues) * p) for check, p in pvalues.items()}


def _dispersion(counts: Floats, means: Floats) -> float:
    starts = pooled_starts(means)
    counts, means = np.add.reduceat(counts, starts), np.add.reduceat(means, starts)
    return dispersion_test(counts, means, len(starts)).pvalue


def _slot_totals(cells: Cells) -> list[SlotTotal]:
    found = []
    for index in np.unique(cells.parts):
        weekdays = cells.weekdays_of(index)
        rows = cells.parts == index
        counts, means = cells.counts[rows].sum(axis=0), cells.expected[rows].sum(axis=0)
        pvalues = two_sided(counts, means)
        found += [
            SlotTotal(
                weekdays,
                float(cells.starts[at]),
                float(cells.ends[at]),
                int(counts[at]),
                float(means[at]),
                float(pvalues[at]),
            )
            for at in np.flatnonzero(counts + means)
        ]
    return [replace(slot, pvalue=min(1.0, len(found) * slot.pvalue)) for slot in found]


@dataclass(frozen=True)
class _Steps:
    """Each change of rate in the log, and the rescaled wait from it to the next arrival.

    A generator that draws each gap at the rate of its start keeps the old rate until that arrival:
    its hazard is r = old / new times the table's. With N = 1 if the arrival comes within the slot,
    and w the rescaled time until it or the slot's end, log(r) (N - w) is the score for this fault.
    """

    cell: Ints  # the flat index of the cell that each step opens
    log_ratio: Floats
    room: Floats  # the cell's expected count
    wait: Floats

    @classmethod
    def of(cls, cells: Cells, rescaled: Floats) -> "_Steps":
        expected = cells.expected.ravel()
        rates = (cells.expected / (cells.ends - cells.starts)).ravel()
        rates[~cells.is_whole.ravel()] = 0
        cell = 1 + np.flatnonzero((rates[:-1] > 0) & (rates[1:] > 0))
        cell = cell[np.abs(rates[cell - 1] / rates[cell] - 1) > _SAME_RATE]
        opens = np.cumsum(expected)[cell - 1]
        following = np.append(rescaled, np.inf)[np.searchsorted(rescaled, opens)]
        wait = np.minimum(following - opens, expected[cell])
        return cls(cell, np.log(rates[cell - 1] / rates[cell]), expected[cell], wait)

    def pvalue(self, chosen: Mask | slice = slice(None)) -> float:
        weight, room, wait = self.log_ratio[chosen], self.room[chosen], self.wait[chosen]
        # N - w has mean 0, variance E[w], and third cumulant E[w] + 3 cov(N - w, w).
        mean_wait = -np.expm1(-room)
        third = mean_wait - 3 * (mean_wait - room * np.exp(-room))
        spread = np.sqrt(weight**2 @ mean_wait)
        score = weight @ ((wait < room) - wait)
        return float(pearson_sf(np.array(score / spread), np.array(weight**3 @ third / spread**3)))

    def describe(self, slot: SlotTotal, cells: Cells) -> SlotTotal:
        rows, columns = np.divmod(self.cell, len(cells.starts))
        named = [at for at in np.unique(cells.parts) if cells.weekdays_of(at) == slot.weekdays]
        own = (cells.starts[columns] == slot.start) & np.isin(cells.parts[rows], named)
        if not own.any():
            return slot
        came = np.count_nonzero(self.wait[own] < self.room[own])
        wait = float(self.wait[own].sum() / max(came, 1))
        return replace(slot, first_wait=wait, lag_pvalue=self.pvalue(own))
