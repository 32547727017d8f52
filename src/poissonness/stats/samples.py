"""Batches of samples, as the tests of gaps see them. Tests of one batch share its sorts."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from functools import cached_property

import numpy as np

from poissonness.common.arrays import Floats, Ints
from poissonness.common.kernels import compiled_if_large
from poissonness.stats import transforms
from poissonness.stats.nulls import Null
from poissonness.stats.transforms import Spacings, Uniforms

Transform = Callable[[Spacings], Uniforms]
# Values to a batch. Smaller batches spend their time in Python, and larger ones leave the cache.
_CACHE_BLOCK = 128_000


def cache_blocks(rows: int, width: int) -> Iterator[slice]:
    step = max(1, _CACHE_BLOCK // width)
    return (slice(start, start + step) for start in range(0, rows, step))


class Samples(ABC):
    """Rows of spacings, which under the null are exponential within each piece."""

    def __init__(self, spacings: Spacings) -> None:
        self.spacings = spacings
        self._transformed: dict[Transform, Uniforms] = {}

    def transformed(self, transform: Transform) -> Uniforms:
        """Kept, as another test may ask for the same."""
        if transform not in self._transformed:
            self._transformed[transform] = transform(self.spacings)
        return self._transformed[transform]

    @property
    @abstractmethod
    def ascending_gaps(self) -> tuple[Floats, Ints]:
        """Each row's whole gaps, sorted and followed by infinities, and their number."""

    @cached_property
    def cdf_values(self) -> Uniforms:
        """The standard exponential cdf of those gaps."""
        return transforms.exponential_cdf(*self.ascending_gaps)

    @cached_property
    def fitted_cdf_values(self) -> Uniforms:
        """The same, for the exponential that has each row's mean."""
        gaps, n = self.ascending_gaps
        total = gaps.sum(axis=1, where=np.isfinite(gaps))
        mean = np.where(total > 0, total / np.maximum(n, 1), 1)
        return transforms.exponential_cdf(gaps / mean[:, None], n)


class IidSamples(Samples):
    """Rows of n observations, held against a null distribution (Kim and Whitt 2015)."""

    def __init__(self, x: Floats, null: Null) -> None:
        super().__init__(Spacings.whole(null.scores(x)))
        self._x, self._null = x, null

    @property
    def ascending_gaps(self) -> tuple[Floats, Ints]:
        return self.spacings.ascending, self.spacings.lengths

    @cached_property
    def reflected(self) -> "IidSamples":
        return IidSamples(self._x, Null(self._null.reflected_scores))


class ArrivalSamples(Samples):
    """Rows of arrivals in fixed intervals (Kim and Whitt 2014)."""

    @cached_property
    def ascending_gaps(self) -> tuple[Floats, Ints]:
        spacings = self.spacings
        gaps, n = _without_last(spacings.values, spacings.lengths, spacings.first)
        if spacings.pooled:
            gaps.sort()
        else:  # Lewis's test sorts the same values, and one more
            _copy_all_but_last(spacings.ascending, spacings.values, n, gaps)
        return gaps, n


@compiled_if_large(microseconds_a_value=0.1)
def _without_last(values: Floats, lengths: Ints, first: Ints) -> tuple[Floats, Ints]:
    """Blank each piece's last spacing, which the end of the piece cut short."""
    gaps, n = values.copy(), np.zeros(len(values), np.int64)
    for row in range(len(values)):
        end = 0
        for m in lengths[first[row] : first[row + 1]]:
            end += m
            gaps[row, end - 1] = np.inf
            n[row] += m - 1
    return gaps, n


@compiled_if_large(microseconds_a_value=0.3)
def _copy_all_but_last(ascending: Floats, values: Floats, n: Ints, out: Floats) -> None:
    """From each row of `ascending`, the n[row] values other than `values[row, n[row]]`."""
    for row in range(len(values)):
        last, source, result = values[row, n[row]], ascending[row], out[row]
        for i in range(n[row]):
            result[i] = source[i] if source[i] < last else source[i + 1]
