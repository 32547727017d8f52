"""Batches of samples, and the transformations by name. Tests of one batch share its sorts."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from poissonness.arrays import Floats, Ints, compiled
from poissonness.stats import transforms
from poissonness.stats.nulls import Null
from poissonness.stats.transforms import Spacings, Uniforms

IID_METHODS = ("standard", "sort_log", "durbin", "cu", "log", "lewis")
ARRIVAL_METHODS = ("cu", "log", "lewis")
# A few arrays of this many doubles fit in a core's L2 cache.
_CACHE_BLOCK = 16_000


def cache_blocks(rows: int, width: int) -> Iterator[slice]:
    step = max(1, _CACHE_BLOCK // width)
    return (slice(start, start + step) for start in range(0, rows, step))


class IidSamples:
    """Rows of n observations, held against a null distribution (Kim and Whitt 2015)."""

    def __init__(self, x: Floats, null: Null) -> None:
        self._x, self._null = x, null
        self.spacings = Spacings.whole(null.scores(x))

    def uniforms(self, method: str) -> Uniforms:
        match method:
            case "standard":
                return self._cdf_values
            case "durbin":
                return transforms.durbin(Spacings.whole(_differences(self._cdf_values.values)))
            case "sort_log":
                return _fixed_n_log(_differences(self._cdf_values.values)[:, :-1])
            case "cu":
                return transforms.conditional_uniform(self.spacings)
            case "log":
                return _fixed_n_log(self.spacings.values)
            case "lewis":
                return transforms.durbin(self.spacings)
            case "estimated_mean" | "lilliefors":
                return _with_estimated_mean(self.spacings.ascending, self.spacings.lengths)
            case "cu_logf" | "log_logf" | "lewis_logf":
                return self._reflected.uniforms(method.removesuffix("_logf"))
        raise KeyError(method)

    @cached_property
    def _cdf_values(self) -> Uniforms:
        return transforms.exponential_cdf(self.spacings.ascending, self.spacings.lengths)

    @cached_property
    def _reflected(self) -> "IidSamples":
        return IidSamples(self._x, Null(self._null.reflected_scores))


class ArrivalSamples:
    """Rows of arrivals in fixed intervals (Kim and Whitt 2014)."""

    def __init__(self, spacings: Spacings) -> None:
        self.spacings = spacings

    def uniforms(self, method: str) -> Uniforms:
        match method:
            case "cu":
                return self._cu
            case "log":
                return transforms.logarithmic(self.spacings)
            case "lewis":
                return self._lewis
            case "standard":  # the rate is known to be 1
                return transforms.exponential_cdf(*self._complete_gaps)
            case "estimated_mean" | "lilliefors":
                return _with_estimated_mean(*self._complete_gaps)
        raise KeyError(method)

    # These two are kept, as the omnibus test needs them too.
    @cached_property
    def _cu(self) -> Uniforms:
        return transforms.conditional_uniform(self.spacings)

    @cached_property
    def _lewis(self) -> Uniforms:
        return transforms.durbin(self.spacings)

    @cached_property
    def _complete_gaps(self) -> tuple[Floats, Ints]:
        gaps, n = _without_last(self.spacings.values, self.spacings.lengths, self.spacings.first)
        gaps.sort()
        return gaps, n


Samples = IidSamples | ArrivalSamples


def _fixed_n_log(spacings: Floats) -> Uniforms:
    """-j log(T_j / T_(j+1)) is the interval form of Log, with time running backwards."""
    return transforms.logarithmic(Spacings.whole(spacings[:, ::-1].copy()))


def _with_estimated_mean(ascending: Floats, n: Ints) -> Uniforms:
    total = ascending.sum(axis=1, where=np.isfinite(ascending))
    mean = np.where(total > 0, total / np.maximum(n, 1), 1)
    return transforms.exponential_cdf(ascending / mean[:, None], n)


@compiled
def _differences(u: Floats) -> Floats:
    """The n + 1 spacings that n ascending values leave in [0, 1]."""
    rows, n = u.shape
    out = np.empty((rows, n + 1))
    for row in range(rows):
        out[row, 0], out[row, n] = u[row, 0], 1 - u[row, n - 1]
        inner, upper, lower = out[row, 1:], u[row, 1:], u[row]
        for i in range(n - 1):
            inner[i] = upper[i] - lower[i]
    return out


@compiled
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
