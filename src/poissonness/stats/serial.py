"""Rank tests for dependence between successive gaps.

Under the null the spacings of a piece are exchangeable, so their ranks are a random permutation,
independent of the sorted spacings that Lewis's test sees. The statistic is a weighted sum of
lagged products of centred rank scores, summed over pieces. Its mean and variance over
permutations are exact, also with ties; its skewness is approximate.
"""

import math
from functools import cache

import numpy as np

from poissonness.common.arrays import Floats, Ints
from poissonness.common.kernels import compiled_if_large, part_of_loop
from poissonness.stats.transforms import Spacings

# Past this many spacings, a piece's skewness falls as one over the root of their number.
_LARGEST_FORM = 128
# By this many ranks, the skewness of their scores has settled.
_MOST_RANKS = 10_000


def serial_scores(spacings: Spacings, lags: int, *, savage: bool) -> tuple[Floats, Floats]:
    """Each row's standardised statistic, with weight 1/k at lag k, and its null skewness.

    Savage's scores, -log(1 - rank / (m + 1)), stress the long gaps. Otherwise the ranks serve.
    """
    sizes, index = np.unique(spacings.lengths, return_inverse=True)
    by_size = [
        (*_permutation_moments(m, lags), _piece_skewness(m, lags, savage)) for m in sizes.tolist()
    ]
    moments = np.reshape(by_size, (-1, 4))[index]
    results, room = np.zeros((2, len(spacings.values))), np.empty(sizes.max(initial=0))
    pieces = spacings.midranks, spacings.lengths, spacings.first
    _scores(*pieces, _lag_weights(lags), savage, moments, results, room)
    return results[0], results[1]


def _lag_weights(lags: int) -> Floats:
    return 1 / np.arange(1.0, lags + 1)


@cache
def _permutation_moments(m: int, lags: int) -> tuple[float, float, float]:
    """Of the sum over i < j of w[j - i] a_i a_j, over permutations of m scores a: its mean, and the
    intercept and the slope of its variance as a line in b, the sum of the scores' fourth powers.

    These are the moments of Moran's statistic (Cliff and Ord 1981). As the a sum to 0 and their
    squares to m, with all indices distinct:

        E a_i a_j         = -1 / (m - 1)
        E a_i^2 a_j^2     = (m^2 - b) / (m (m - 1))
        E a_i^2 a_j a_k   = (2b - m^2) / (m (m - 1)(m - 2))
        E a_i a_j a_k a_l = (3m^2 - 6b) / (m (m - 1)(m - 2)(m - 3))
    """
    if m < 3:
        return 0.0, 0.0, 0.0
    row_sums, share_two = np.zeros(m), 0.0
    for k, weight in enumerate(_lag_weights(lags)[: m - 1].tolist(), 1):
        row_sums[k:] += weight
        row_sums[:-k] += weight
        share_two += (m - k) * weight**2
    # The summed weights of the pairs of pairs that share two indices, one, or none.
    total = float(row_sums.sum()) / 2
    share_one = float(np.sum(row_sums**2)) - 2 * share_two
    share_none = total**2 - share_two - share_one
    two, one = share_two / math.perm(m, 2), share_one / math.perm(m, 3)
    none = share_none / math.perm(m, 4) if m > 3 else 0.0
    mean = -total / (m - 1)
    return mean, m**2 * (two - one + 3 * none) - mean**2, 2 * one - two - 6 * none


@cache
def _piece_skewness(m: int, lags: int, savage: bool) -> float:
    """That of a ratio of normal quadratic forms, plus the leading term of the scores' own skew."""
    if m < 3:
        return 0.0
    size = min(m, _LARGEST_FORM)
    normal_part, per_squared_skew = _form_skewness(size, lags)
    shares = np.arange(1, min(m, _MOST_RANKS) + 1) / (min(m, _MOST_RANKS) + 1)
    scores = -np.log(1 - shares) if savage else shares
    score_skewness = np.mean(((scores - scores.mean()) / scores.std()) ** 3)
    return float((normal_part + score_skewness**2 * per_squared_skew) * np.sqrt(size / m))


@cache
def _form_skewness(m: int, lags: int) -> tuple[float, float]:
    """The skewness of x'Ax / x'x for m centred normals x, and the factor of a squared skew.

    A holds the lags' weights, centred so that the ratio has mean 0 on the m - 1 dimensions that
    centring x leaves. The ratio is independent of x'x, so its moments are those of x'Ax, which are
    2 tr A^2 and 8 tr A^3, over those of a chi-square: (m - 1)(m + 1) and (m - 1)(m + 1)(m + 3).
    Scores with skewness g add 4 g^2 sum A_ij^3 to the third moment, from the terms in which one
    pair of them appears three times.
    """
    lag = np.abs(np.subtract.outer(np.arange(m), np.arange(m)))
    form = np.where((lag > 0) & (lag <= lags), 1 / np.maximum(lag, 1), 0)
    form -= form.mean(axis=0)
    form -= form.mean(axis=1, keepdims=True)
    form -= np.trace(form) / (m - 1) * (np.eye(m) - 1 / m)
    square_trace = np.sum(form * form)
    # Not a matrix product: BLAS threads stall on small matrices when the machine is busy.
    cube_trace = np.sum(np.einsum("ij,jk->ik", form, form) * form)
    second, third = 2 * square_trace / (m + 1), 8 * cube_trace / ((m + 1) * (m + 3))
    of_normals = third / second**1.5 * np.sqrt(m - 1)
    per_squared_skew = np.sqrt(2) * np.sum(form * form * form) / square_trace**1.5
    return of_normals, per_squared_skew


@part_of_loop
def _fill_scores(scores: Floats, midranks: Floats, savage: bool) -> bool:
    """Scale the ranks' scores to mean 0 and variance 1. False if they are all tied."""
    m = len(midranks)
    total = squares = 0.0
    all_tied = True
    for i in range(m):
        share = midranks[i] / (m + 1)
        scores[i] = -math.log(1 - share) if savage else share
        total += scores[i]
        all_tied &= midranks[i] == midranks[0]
    if all_tied:
        return False
    for i in range(m):
        scores[i] -= total / m
        squares += scores[i] * scores[i]
    deviation = math.sqrt(squares / m)
    for i in range(m):
        scores[i] /= deviation
    return True


@compiled_if_large(microseconds_a_value=12)
def _scores(
    midranks: Floats,
    lengths: Ints,
    first: Ints,
    weights: Floats,
    savage: bool,
    moments: Floats,
    results: Floats,
    room: Floats,
) -> None:
    for row in range(len(midranks)):
        end = 0
        excess = variance = third = 0.0
        for piece in range(first[row], first[row + 1]):
            m = lengths[piece]
            start, end = end, end + m
            a = room[:m]
            if m < 3 or not _fill_scores(a, midranks[row, start:end], savage):
                continue
            for k in range(1, min(len(weights), m - 1) + 1):
                later, products = a[k:], 0.0
                for i in range(m - k):
                    products += later[i] * a[i]
                excess += weights[k - 1] * products
            fourth = 0.0
            for i in range(m):
                fourth += (a[i] * a[i]) * (a[i] * a[i])
            mean, intercept, slope, skewness = moments[piece]
            spread = intercept + slope * fourth
            excess -= mean
            variance += spread
            third += skewness * max(spread, 0.0) ** 1.5
        if variance > 1e-9:
            results[0, row], results[1, row] = excess / math.sqrt(variance), third / variance**1.5
