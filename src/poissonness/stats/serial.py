"""Rank tests for dependence between successive gaps.

Under the null the spacings of a piece are exchangeable, so their ranks are a random permutation,
independent of the sorted spacings that Lewis's test sees. The statistic is a weighted sum of
lagged products of centred rank scores, summed over pieces. Its mean and variance over
permutations are exact, also with ties; its skewness is approximate.
"""

from functools import cache

import numpy as np

from poissonness.arrays import Floats, Ints, compiled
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
    skewness = np.array([_piece_skewness(int(m), lags, savage) for m in sizes], float)[index]
    weights = 1 / np.arange(1.0, lags + 1)
    pieces = (spacings.values, spacings.ascending, spacings.lengths, spacings.first)
    return _scores(*pieces, weights, savage, skewness)


@cache
def _piece_skewness(m: int, lags: int, savage: bool) -> float:
    """That of a ratio of normal quadratic forms, plus the leading term of the scores' own skew."""
    if m < 3:
        return 0.0
    size = min(m, _LARGEST_FORM)
    normal_part, per_squared_skew = _form_skewness(size, lags)
    distinct = np.arange(float(min(m, _MOST_RANKS)))
    score_skewness = np.mean(_centred_scores(distinct, distinct, savage) ** 3)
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


@compiled
def _centred_scores(piece: Floats, ascending: Floats, savage: bool) -> Floats:
    """Scores of the midranks, scaled to mean 0 and variance 1."""
    below = np.searchsorted(ascending, piece)
    tied = (ascending[1:] == ascending[:-1]).any()
    up_to = np.searchsorted(ascending, piece, "right") if tied else below + 1
    scores: Floats = (below + up_to + 1) / (2 * len(piece) + 2)
    if savage:
        scores = -np.log(1 - scores)
    scores -= scores.mean()
    scores /= np.sqrt(np.mean(scores * scores))
    return scores


@compiled
def _permutation_moments(a: Floats, weights: Floats) -> tuple[float, float]:
    """Mean and variance of the sum over i < j of w[j - i] a_i a_j, over permutations of a.

    These are the moments of Moran's statistic (Cliff and Ord 1981). As the a sum to 0 and their
    squares to m, with b the sum of their fourth powers and all indices distinct:

        E a_i a_j         = -1 / (m - 1)
        E a_i^2 a_j^2     = (m^2 - b) / (m (m - 1))
        E a_i^2 a_j a_k   = (2b - m^2) / (m (m - 1)(m - 2))
        E a_i a_j a_k a_l = (3m^2 - 6b) / (m (m - 1)(m - 2)(m - 3))
    """
    m = len(a)
    row_sums = np.zeros(m)
    squares = 0.0
    for k in range(1, min(len(weights), m - 1) + 1):
        row_sums[k:] += weights[k - 1]
        row_sums[: m - k] += weights[k - 1]
        squares += (m - k) * weights[k - 1] ** 2
    total, fourth = row_sums.sum() / 2, np.sum(a**4)
    # Pairs of pairs share two indices, one, or none.
    share_one = np.sum(row_sums**2) - 2 * squares
    share_none = total**2 - squares - share_one
    size = float(m)
    second = squares * (size * size - fourth) / (size * (size - 1))
    second += share_one * (2 * fourth - size * size) / (size * (size - 1) * (size - 2))
    if m > 3:
        orders = size * (size - 1) * (size - 2) * (size - 3)
        second += share_none * (3 * size * size - 6 * fourth) / orders
    mean = -total / (size - 1)
    return mean, second - mean * mean


@compiled
def _scores(
    values: Floats,
    ascending: Floats,
    lengths: Ints,
    first: Ints,
    weights: Floats,
    savage: bool,
    skewness: Floats,
) -> tuple[Floats, Floats]:
    z, skew = np.zeros(len(values)), np.zeros(len(values))
    for row in range(len(values)):
        end = 0
        excess = variance = third = 0.0
        for piece in range(first[row], first[row + 1]):
            m = lengths[piece]
            start, end = end, end + m
            if m < 3 or ascending[row, start] == ascending[row, end - 1]:
                continue
            a = _centred_scores(values[row, start:end], ascending[row, start:end], savage)
            for k in range(1, min(len(weights), m - 1) + 1):
                excess += weights[k - 1] * np.sum(a[k:] * a[: m - k])
            mean, spread = _permutation_moments(a, weights)
            excess -= mean
            variance += spread
            third += skewness[piece] * max(spread, 0.0) ** 1.5
        if variance > 1e-9:
            z[row], skew[row] = excess / np.sqrt(variance), third / variance**1.5
    return z, skew
