"""How far arrivals are from Poisson, in sizes that do not grow with the log."""

from dataclasses import dataclass

import numpy as np
from scipy.special import pdtrc

from poissonness.common.arrays import Floats, Ints
from poissonness.common.kernels import compiled_if_large
from poissonness.stats.transforms import Spacings

# Deviations below all of these are called small, whatever their p-value.
_SMALL_SCV, _SMALL_CORRELATION, _SMALL_SHARE = 0.1, 0.05, 0.02
_ENOUGH_PIECES = 30  # for their own scatter to give a standard error
# Ties are named when chance hardly gives so many, and they are a twentieth more than expected.
_TIES_LEVEL, _NOTABLE_TIES = 1e-3, 1.05


@dataclass(frozen=True)
class Ties:
    repeats: int  # arrivals that have an earlier one's time
    explained: float | None  # by rounding; None if the times were not un-rounded


@dataclass(frozen=True)
class Deviation:
    gap_scv: float  # variance over squared mean, within pieces: 1 for Poisson
    gap_correlation: float  # of successive gaps: 0 for Poisson
    late_share: float  # of arrivals in the second half of their piece: 0.5 for Poisson
    scv_error: float  # the standard error of `gap_scv`

    @property
    def count_ratio(self) -> float:
        """The variance of a long count over its mean, or 1 if noise could explain the difference.

        It is the scv times 1 + twice the sum of the correlations, of which only the first is known.
        """
        ratio = self.gap_scv * max(1 + 2 * self.gap_correlation, 0)
        return 1.0 if abs(ratio - 1) < 2 * self.scv_error else ratio

    @property
    def is_small(self) -> bool:
        return (
            abs(self.gap_scv - 1) < _SMALL_SCV
            and 2 * self.scv_error < _SMALL_SCV
            and abs(self.gap_correlation) < _SMALL_CORRELATION
            and abs(self.late_share - 0.5) < _SMALL_SHARE
        )


def measure_deviation(spacings: Spacings) -> Deviation:
    sizes = spacings.lengths
    squares = np.empty(len(sizes))
    products, late_arrivals = _sums_by_piece(spacings.values[0], sizes, squares)
    # Gaps that fill a fixed piece vary less, and are negatively correlated, even when Poisson.
    if_poisson = sizes * (sizes - 1) / (sizes + 1)
    scv = squares.sum() / if_poisson.sum()
    if len(sizes) >= _ENOUGH_PIECES:
        error = np.linalg.norm(squares - scv * if_poisson) / if_poisson.sum()
    else:  # by the delta method, from each gap's influence on the variance and on the mean
        values, starts = spacings.values[0, : sizes.sum()], np.cumsum(sizes) - sizes
        excess = values * np.repeat(sizes / np.add.reduceat(values, starts), sizes) - 1
        error = np.std(excess**2 - 2 * scv * excess) * np.sqrt(len(excess)) / if_poisson.sum()
    room = np.sum(squares * (sizes - 2) / sizes)
    correlation = (products + np.sum(squares / sizes)) / room if room > 1e-9 else 0.0
    late = late_arrivals / (sizes.sum() - len(sizes))
    return Deviation(float(scv), float(correlation), float(late), float(error))


@compiled_if_large(microseconds_a_value=1)
def _sums_by_piece(gaps: Floats, sizes: Ints, squares: Floats) -> tuple[float, int]:
    """With a gap's excess being its ratio to its piece's mean gap, less 1: fills in each piece's
    sum of squared excesses. Returns the sum of neighbours' products, and the late arrivals."""
    products = 0.0
    end = late = 0
    for index, size in enumerate(sizes):
        piece, end = gaps[end : end + size], end + size
        length = elapsed = previous = total = 0.0
        for gap in piece:
            length += gap
        for gap in piece:
            excess = gap * (size / length) - 1
            total += excess * excess
            products += excess * previous
            previous = excess
            elapsed += gap
            late += elapsed > length / 2
        late -= 1  # the piece's end is no arrival
        squares[index] = total
    return products, late


def excess_ties(times: Floats, pieces: Floats, resolution: float | None) -> Ties | None:
    """The ties, if more arrivals share a stamp than rounding explains."""
    repeats = int(np.count_nonzero(times[1:] == times[:-1]))
    if not repeats or resolution is None:
        return Ties(repeats, None) if repeats else None
    counts = np.diff(np.searchsorted(times, pieces - resolution / 2), axis=1).ravel()
    ticks = np.maximum(np.diff(pieces, axis=1).ravel() / resolution, 1)
    # n arrivals on k ticks occupy k (1 - (1 - 1/k)^n) of them, and the rest repeat.
    explained = max(0.0, float(np.sum(counts - ticks * (1 - (1 - 1 / ticks) ** counts))))
    by_chance = pdtrc(repeats - 1, explained) > _TIES_LEVEL
    return None if by_chance or repeats < _NOTABLE_TIES * explained else Ties(repeats, explained)
