"""The three transformations that turn exponential spacings into uniforms.

Every test of the papers is one of them, applied to some spacings. The n arrivals of an interval
leave n + 1 spacings, and n gaps are n spacings. A piece of m spacings gives m - 1 values that are
independent uniforms under the null, whatever the piece's rate. So pieces can be pooled, *after*
the transformation.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from poissonness.common.arrays import Floats, Ints
from poissonness.common.kernels import compiled_if_large
from poissonness.stats.ordering import rank_pieces, sort_pieces


@dataclass(frozen=True)
class Uniforms:
    """A batch of transformed samples: row r holds n[r] ascending values, then infinities."""

    values: Floats
    n: Ints


@dataclass(frozen=True)
class Spacings:
    """A batch of samples. Each row holds its pieces end to end, then infinities.

    The pieces of row r have the lengths ``lengths[first[r]:first[r + 1]]``.
    """

    values: Floats
    lengths: Ints
    first: Ints

    @classmethod
    def whole(cls, values: Floats) -> "Spacings":
        """Each row as one piece."""
        return cls.in_runs(values, 1)

    @classmethod
    def in_runs(cls, values: Floats, runs: int) -> "Spacings":
        """Each row as so many pieces of equal length."""
        rows, width = values.shape
        return cls(values, np.full(rows * runs, width // runs), runs * np.arange(rows + 1))

    @classmethod
    def backwards(cls, values: Floats) -> "Spacings":
        """With time reversed, which turns Log into its fixed-n form, -j log(T_j / T_(j+1))."""
        return cls.whole(values[:, ::-1].copy())

    @cached_property
    def pooled(self) -> bool:
        return bool((self.first[1:] - self.first[:-1]).max() > 1)

    @cached_property
    def ascending(self) -> Floats:
        """The values, sorted within each piece."""
        if self.pooled:
            return sort_pieces(self.values, self.lengths, self.first)
        return np.sort(self.values)

    @cached_property
    def midranks(self) -> Floats:
        """Each value's rank in its piece, from 1. Tied values share the mean of their ranks."""
        return rank_pieces(self.values, self.ascending, self.lengths, self.first)


def conditional_uniform(spacings: Spacings) -> Uniforms:
    """CU: each arrival's position in its piece, as a fraction of the piece."""
    return _partial_sums(spacings, as_durbin=False)


def durbin(spacings: Spacings) -> Uniforms:
    """Durbin's (1961) transformation: the partial sums of (m + 1 - j)(C_(j) - C_(j-1)).

    C_(j) is the j-th smallest of the m spacings, which are scaled to sum to 1. On the spacings of
    arrivals this is Lewis's (1965) test.
    """
    return _partial_sums(spacings, as_durbin=True)


def logarithmic(spacings: Spacings) -> Uniforms:
    """Brown et al.'s (2005) Log: X_j = -(n + 1 - j) log((t - T_j) / (t - T_(j-1))).

    The X_j are standard exponentials; their cdf is returned.
    """
    ratios, powers = np.full(spacings.values.shape, np.inf), np.ones(spacings.values.shape)
    n = np.zeros(len(ratios), np.int64)
    _remaining_ratios(spacings.values, spacings.lengths, spacings.first, ratios, powers, n)
    with np.errstate(divide="ignore"):
        np.log(ratios, out=ratios)
    ratios *= powers
    ratios.sort()
    return exponential_cdf(ratios, n)


def exponential_cdf(ascending: Floats, n: Ints) -> Uniforms:
    values = np.negative(ascending)
    np.expm1(values, out=values)
    np.negative(values, out=values)
    if n.min() < values.shape[1]:
        values[:, n.min() :][np.arange(n.min(), values.shape[1]) >= n[:, None]] = np.inf
    return Uniforms(values, n)


@compiled_if_large(microseconds_a_value=0.4)
def differences(u: Floats) -> Floats:
    """The n + 1 spacings that n ascending values leave in [0, 1]."""
    rows, n = u.shape
    out = np.empty((rows, n + 1))
    for row in range(rows):
        out[row, 0], out[row, n] = u[row, 0], 1 - u[row, n - 1]
        inner, upper, lower = out[row, 1:], u[row, 1:], u[row]
        for i in range(n - 1):
            inner[i] = upper[i] - lower[i]
    return out


def _partial_sums(spacings: Spacings, *, as_durbin: bool) -> Uniforms:
    """Of each piece's spacings or Durbin's terms, as shares of their total. They are pooled."""
    values = spacings.ascending if as_durbin else spacings.values
    out, n = np.empty(values.shape), np.empty(len(values), np.int64)
    _fill_partial_sums(values, spacings.lengths, spacings.first, as_durbin, out, n)
    if spacings.pooled:
        out.sort()
    return Uniforms(out, n)


@compiled_if_large(microseconds_a_value=0.8)
def _fill_partial_sums(
    values: Floats, lengths: Ints, first: Ints, as_durbin: bool, out: Floats, n: Ints
) -> None:
    for row in range(len(values)):
        start = filled = 0
        for index in range(first[row], first[row + 1]):
            m = lengths[index]
            piece, result = values[row, start : start + m], out[row, filled : filled + m]
            total, previous, left = 0.0, 0.0, float(m)
            for j in range(m):
                total += left * (piece[j] - previous) if as_durbin else piece[j]
                result[j] = total
                previous = piece[j]
                left -= 1
            scale = 1 / total if total > 1e-300 else 0.0
            for j in range(m):
                result[j] *= scale
            start += m
            filled += m - 1  # the last sum is always 1, so the next piece overwrites it
        n[row] = filled
        for j in range(filled, out.shape[1]):
            out[row, j] = np.inf


@compiled_if_large(microseconds_a_value=0.8)
def _remaining_ratios(
    values: Floats, lengths: Ints, first: Ints, ratios: Floats, powers: Floats, n: Ints
) -> None:
    """(t - T_(j-1)) / (t - T_j), and n + 1 - j. Summing from the end avoids cancellation."""
    for row in range(len(values)):
        start = 0
        for m in lengths[first[row] : first[row + 1]]:
            piece = values[row, start : start + m]
            ratio, power = ratios[row, n[row] :], powers[row, n[row] :]
            remaining = piece[m - 1]
            for j in range(m - 1):
                gap = piece[m - 2 - j]
                ratio[j] = 1 + gap / remaining if gap > 0 else 1.0
                power[j] = j + 1
                remaining += gap
            start += m
            n[row] += m - 1
