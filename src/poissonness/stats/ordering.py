"""Sorting and ranking within the pieces of `Spacings`, whose fields these functions take."""

import numpy as np

from poissonness.common.arrays import Floats, Ints
from poissonness.common.kernels import compiled_if_large

# A call of NumPy's sort has a fixed cost, which shorter pieces do not repay.
_INSERTION_SORT_UP_TO = 48


def sort_pieces(values: Floats, lengths: Ints, first: Ints) -> Floats:
    ascending = values.copy()
    starts = np.empty(len(lengths), np.int64)
    _sort_short_pieces(ascending, lengths, first, starts)
    flat, long = ascending.reshape(-1), lengths > _INSERTION_SORT_UP_TO
    for start, m in zip(starts[long].tolist(), lengths[long].tolist(), strict=True):
        flat[start : start + m].sort()
    return ascending


@compiled_if_large(microseconds_a_value=2)
def _sort_short_pieces(values: Floats, lengths: Ints, first: Ints, starts: Ints) -> None:
    """Sorts in place, and fills in where each piece starts, with the rows laid end to end."""
    for row in range(len(values)):
        start = 0
        for index in range(first[row], first[row + 1]):
            m = lengths[index]
            piece = values[row, start : start + m]
            starts[index] = row * values.shape[1] + start
            start += m
            if m > _INSERTION_SORT_UP_TO:
                continue
            for i in range(1, m):
                value, j = piece[i], i
                while j > 0 and piece[j - 1] > value:
                    piece[j] = piece[j - 1]
                    j -= 1
                piece[j] = value


def rank_pieces(values: Floats, ascending: Floats, lengths: Ints, first: Ints) -> Floats:
    ranks = np.full(values.shape, np.inf)
    longest = lengths.max(initial=0)
    _rank(values, ascending, lengths, first, ranks, np.empty(longest), np.empty(longest, np.int64))
    return ranks


@compiled_if_large(microseconds_a_value=6)
def _rank(
    values: Floats,
    ascending: Floats,
    lengths: Ints,
    first: Ints,
    ranks: Floats,
    of_run: Floats,
    place: Ints,
) -> None:
    """The last two are room to work in."""
    for row in range(len(values)):
        end = 0
        for m in lengths[first[row] : first[row + 1]]:
            start, end = end, end + m
            piece, result = values[row, start:end], ranks[row, start:end]
            in_order = ascending[row, start:end]
            # The midrank of each run of equal values stands at the run's first place.
            run = 0
            for i in range(m):
                if in_order[i] != in_order[run]:
                    run = i
                of_run[run], place[i] = (run + i) / 2 + 1, 0
            # Bisect for all values in step: no search then waits for another's comparison.
            size = m
            while size > 1:
                half = size // 2
                for i in range(m):
                    place[i] += half * (in_order[place[i] + half - 1] < piece[i])
                size -= half
            for i in range(m):
                result[i] = of_run[place[i]]
