"""The length of the subintervals: as long as the slope of the rate allows.

A rate that slopes within a piece makes Poisson gaps look bursty and dependent, and pushes
arrivals to one end. Both effects follow from the rate's blocks and grow with the size of the log.
The choice predicts them, in standard errors of the tests, and never looks at a p-value.
"""

import numpy as np

from poissonness.common.arrays import Floats
from poissonness.logs.checks.gaps.cycles import Cycles
from poissonness.logs.units import DAY, HOUR, round_lengths

# In standard errors. A shift of 0.3 raises a two-sided level of 5% to 6%.
_TOLERATED_BIAS = 0.3
# Arrivals to a piece. Fewer leave the tests no power; more add little, and trust the blocks more.
_FEWEST, _ENOUGH, _MOST = 3.5, 6, 100
# Rises and falls cancel in the CU test, but only as far as the blocks have them right.
_UNCANCELLED = 0.1
_SHORTEST_NIGHT = 4 * HOUR  # a sparse log can leave fewer hours empty by chance
_FEWEST_TICKS = 4  # to a piece: with fewer, its gaps are mostly un-rounding noise
# A slope moves both the shape and the serial part of the omnibus test, but a shift only its trend
# part, which has a small share of the level. These weights are by judgement, and
# tools/log_error_rates.py checks the level that they give.
_MIXTURE_WEIGHT, _SHIFT_WEIGHT = 1.5, 0.5


def usable_lengths(cycles: Cycles) -> Floats:
    """Round lengths, from those that span a few ticks to one that spans a whole cycle."""
    span = float(np.ptp(cycles.phases)) or float(np.ptp(cycles.blocks.edges))
    lengths = round_lengths(span, has_clock=cycles.log.has_clock)
    lengths = lengths[: np.searchsorted(lengths, span * (1 - 1e-9)) + 1]
    usable = lengths >= _FEWEST_TICKS * (cycles.log.resolution or 0)
    usable &= per_piece(cycles, lengths) >= 0.5
    usable[-1] = True
    return np.asarray(lengths[usable])


def per_piece(cycles: Cycles, lengths: Floats) -> Floats:
    """How many arrivals the typical arrival's piece is expected to hold."""
    blocks = cycles.blocks
    expected = blocks.rates * np.minimum.outer(lengths, blocks.widths) / len(cycles.starts)
    return np.asarray(np.average(expected, axis=1, weights=blocks.counts))


def choose_length(cycles: Cycles, lulls: Floats) -> float:
    lengths = usable_lengths(cycles)
    if len(lulls):  # a piece that a lull fills is empty, and so would not be tested
        spanning = int(np.searchsorted(lengths, np.median(np.diff(lulls))))
        return float(lengths[min(spanning, len(lengths) - 1)])
    sizes = per_piece(cycles, lengths)
    # Clock times follow the hour of the day, whether or not this log is large enough to show it.
    within_hour = (lengths <= HOUR) | (cycles.period is None)
    longest = max(
        np.count_nonzero(within_hour & (sizes <= _MOST)) - 1, np.count_nonzero(sizes < _ENOUGH)
    )
    at = min(int(longest), len(lengths) - 1)
    # A few blocks follow opening hours well, but a smooth wave too coarsely.
    if cycles.period == DAY and cycles.is_wavy and _never_closes(cycles):
        at = min(at, max(0, int(np.count_nonzero(lengths <= DAY / 2)) - 1))
    while at > 0 and sizes[at - 1] >= _FEWEST and bias(cycles, lengths[at]) > _TOLERATED_BIAS:
        at -= 1
    return float(lengths[at])


def _never_closes(cycles: Cycles) -> bool:
    blocks = cycles.blocks
    return bool(blocks.is_busy.all() and np.ptp(blocks.edges) > DAY - _SHORTEST_NIGHT)


def bias(cycles: Cycles, length: float) -> float:
    """By how many standard errors the slopes of the rate would move the tests of a Poisson log.

    Let the rate in a piece be 1 + c (u - 1/2) at position u, where u is uniform with variance 1/12.
    Its variance, c^2 / 12, adds to the gaps' scv and correlation, whose standard errors are of the
    order 1 / sqrt(n): that is the mixture. The mean position of an arrival moves by c / 12, against
    a standard error of 1 / sqrt(12 n): that is the shift. Both are averaged over the arrivals.
    """
    blocks = cycles.blocks
    # The rate jumps at the edges of quiet hours and of a batch, and slopes only between them.
    kinds = blocks.is_busy + 2 * blocks.is_batch
    runs = np.split(np.arange(len(blocks.counts)), np.flatnonzero(np.diff(kinds)) + 1)
    slopes = np.concatenate([_slopes(blocks.rates[run], blocks.widths[run]) for run in runs])
    busy = blocks.counts > 0
    # The rate's relative change across a piece; a linear rate cannot change by more than 2.
    change = (slopes * np.minimum(length, blocks.widths))[busy] / blocks.rates[busy]
    change, counts = np.clip(change, -2, 2), blocks.counts[busy]
    root_n = np.sqrt(counts.sum())
    mixture = counts @ change**2 / 12 / root_n
    shift = (abs(counts @ change) + _UNCANCELLED * counts @ np.abs(change)) / np.sqrt(12) / root_n
    return float(max(_MIXTURE_WEIGHT * mixture, _SHIFT_WEIGHT * shift))


def _slopes(rates: Floats, widths: Floats) -> Floats:
    if len(rates) < 2:
        return np.zeros(len(rates))
    centres = np.cumsum(widths) - widths / 2
    between = np.diff(rates) / np.diff(centres)
    return np.convolve(np.pad(between, 1, "edge"), [0.5, 0.5], "valid")
