"""The arrival rate as blocks of constant rate, found from binned counts.

The blocks maximise a penalised Poisson likelihood, by optimal partitioning. They show the steps
and slopes at which the test of the gaps must cut its pieces. No test's p-value enters.
"""

from dataclasses import dataclass

import numpy as np

from poissonness.common.arrays import Floats, Mask
from poissonness.logs.units import DAY, HOUR, MINUTE, WEEK, round_lengths

_MOST_BINS = 1500  # a day of minutes; the partition takes time as their square
# The log-likelihood that a new edge must gain. A constant rate seldom gets one.
_PENALTY = 7.5
# People open, close and change shifts at round times, so such edges cost less.
_ROUND_TIME_DISCOUNT = 2.0
# Where another test has shown that the rate varies, the best edges are wanted, however weak.
_PENALTIES_GIVEN_A_WAVE = (5.0, 4.0, 3.0, 2.0)
_BATCH_SHORTER, _BATCH_BUSIER = 10, 3  # a smooth peak has shoulders, and never differs so much
_MOST_RUSH_EDGES = 6  # more trace a timetable, and cutting there would hide how regular it is
_QUIET_BELOW = 0.04  # of the rate that the typical arrival meets: so large a step is always a cut


@dataclass(frozen=True)
class Blocks:
    edges: Floats
    counts: Floats  # between successive edges, summed over the cycles

    @property
    def widths(self) -> Floats:
        return np.diff(self.edges)

    @property
    def rates(self) -> Floats:
        return np.asarray(self.counts / self.widths)

    def varies_over(self, period: float) -> bool:
        """Whether the rate changes, or arrivals keep to a part of the period."""
        confined = self.counts.sum() * np.log(period / np.ptp(self.edges))
        return bool(len(self.counts) > 1 or confined > _PENALTY)

    @property
    def is_busy(self) -> Mask:
        typical = np.average(self.rates, weights=self.counts)
        return np.asarray(self.rates >= _QUIET_BELOW * typical)

    @property
    def is_batch(self) -> Mask:
        """Whether a block is far shorter and far busier than each one beside it."""
        if len(self.counts) < 2:
            return np.zeros(len(self.counts), bool)
        widths, rates = (np.pad(each, 1, "reflect") for each in (self.widths, self.rates))
        short = _BATCH_SHORTER * self.widths < np.minimum(widths[:-2], widths[2:])
        return np.asarray(short & (self.rates > _BATCH_BUSIER * np.maximum(rates[:-2], rates[2:])))

    def swing_within(self, width: float) -> float:
        """The relative sd of the rate within the slots of that width that are busy throughout."""
        grid = np.arange(self.edges[0] // width, self.edges[-1] // width + 1) * width
        edges = np.union1d(self.edges, np.clip(grid, *self.edges[[0, -1]]))
        block = np.searchsorted(self.edges, edges[:-1], side="right") - 1
        slot = np.unique(edges[:-1] // width, return_inverse=True)[1]
        counts = self.rates[block] * np.diff(edges)
        means = np.bincount(slot, counts) / np.bincount(slot, np.diff(edges))
        used = (np.bincount(slot, ~self.is_busy[block]) == 0)[slot]
        if not used.any():
            return 0.0
        relative = self.rates[block][used] / means[slot][used]
        return float(np.sqrt(max(np.average(relative, weights=counts[used]) - 1, 0)))

    def busy_ranges(self) -> Floats:
        """The stretches that are not quiet, as rows of (start, end)."""
        changes = np.diff(self.is_busy.astype(int), prepend=0, append=0) != 0
        return np.asarray(self.edges[changes]).reshape(-1, 2)


def fit_blocks(
    phases: Floats,
    resolution: float | None,
    *,
    has_clock: bool,
    cyclic: bool = True,
    varies: bool = False,
) -> Blocks:
    """In a `cyclic` log the bins run on to round times, where opening hours are likely to end.

    If the rate is known to vary, edges are made cheaper until there is one.
    """
    tick = resolution or 0.0
    low, high = float(phases.min()), float(phases.max()) + tick
    span = high - low or 1.0
    lengths = round_lengths(span, has_clock=has_clock)
    finest = max(span / min(_MOST_BINS, 4 * len(phases)), tick)
    width = float(lengths[lengths >= finest * (1 - 1e-9)][0])
    if tick and width < 20 * tick:  # else some bins would hold one tick more than others
        width = np.ceil(width / tick - 1e-9) * tick
    whole = np.isclose(lengths / width, np.round(lengths / width))
    fitting = lengths[whole & (lengths >= width) & (lengths <= span / 3)]
    unit = float(fitting[-1]) if cyclic and len(fitting) else width
    for period, largest in [(WEEK, DAY), (DAY, HOUR)]:  # the bins must not run past a cycle's end
        if has_clock and span <= period and largest % width == 0:
            unit = min(unit, largest)
    start = np.floor(low / unit) * unit
    bins = np.floor((phases + tick / 2 - start) / width).astype(np.int64)
    per_unit = round(unit / width)
    counts = np.bincount(bins, minlength=(bins.max() // per_unit + 1) * per_unit).astype(float)
    grid = start + width * np.arange(len(counts) + 1)
    penalties = np.full(len(grid), _PENALTY * _dispersion(counts))
    if has_clock and width < HOUR / 4:
        for round_time in (HOUR / 4, HOUR / 2):
            penalties[np.round(grid, 6) % round_time == 0] -= _ROUND_TIME_DISCOUNT / 2
    cumulative = np.concatenate([[0], np.cumsum(counts)])
    cuts = _best_partition(cumulative, penalties)
    for penalty in _PENALTIES_GIVEN_A_WAVE if varies else ():
        if len(cuts) == 2:
            cuts = _best_partition(cumulative, penalties * penalty / penalties.max())
    return Blocks(grid[cuts], np.diff(cumulative[cuts]))


def rush_edges(clocks: Floats) -> Floats:
    """The times past the hour at which the rate steps, as around a rush on the hour.

    All the hours together show such steps long before any one of them does.
    """
    minutes = np.floor(clocks / MINUTE).astype(np.int64)
    counts = np.bincount(minutes % 60, minlength=60).astype(float)
    penalties = np.full(len(counts) + 1, _PENALTY)
    cuts = _best_partition(np.append(0, np.cumsum(counts)), penalties)[:-1]
    return np.asarray(np.multiply(cuts if 1 < len(cuts) <= _MOST_RUSH_EDGES else [], MINUTE), float)


def _dispersion(counts: Floats) -> float:
    """How much more neighbouring bins differ than Poisson counts, lest bursts pass for blocks."""
    merged = max(1, int(np.ceil(5 * np.count_nonzero(counts) / counts.sum())))
    pairs = counts[: len(counts) // (2 * merged) * 2 * merged].reshape(-1, 2, merged).sum(axis=2)
    pairs = pairs[pairs.sum(axis=1) > 0]
    if len(pairs) < 5:
        return 1.0
    ratios = (pairs[:, 0] - pairs[:, 1]) ** 2 / pairs.sum(axis=1)
    # The cap keeps a true step from counting as noise.
    excess = np.minimum(ratios, 25 * max(1.0, float(np.median(ratios)))).mean()
    return max(1.0, float(excess - np.sqrt(2 / len(pairs))))


def _best_partition(cumulative: Floats, penalties: Floats) -> list[int]:
    size = len(cumulative)
    best, previous = np.zeros(size), np.zeros(size, dtype=int)
    widths = np.arange(size, 0, -1.0)
    for end in range(1, size):
        counts = cumulative[end] - cumulative[:end]
        fit = best[:end] + counts * np.log(np.maximum(counts, 1) / widths[size - end :])
        previous[end] = fit.argmax()
        best[end] = fit[previous[end]] - penalties[end]
    cuts = [size - 1]
    while cuts[-1]:
        cuts.append(int(previous[cuts[-1]]))
    return cuts[::-1]
