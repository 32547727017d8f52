"""Cutting arrival times into windows and subintervals."""

import numpy as np

from poissonness.common.arrays import Floats, Ints
from poissonness.common.kernels import compiled_if_large
from poissonness.stats.transforms import Spacings


def cut(times: Floats, starts: Floats, ends: Floats) -> Spacings:
    """The spacings that each row of ascending times leaves in the pieces [start, end).

    The pieces are in order and do not overlap. Empty pieces and times in no piece are left out.
    """
    rows, width = times.shape
    values = np.full((rows, width + min(width, len(starts))), np.inf)
    edges = starts.astype(float), ends.astype(float)
    lengths, first = (
        np.empty(rows * min(width, len(starts)), np.int64),
        np.zeros(rows + 1, np.int64),
    )
    widest = _cut(np.require(times, float, ["C", "W"]), *edges, values, lengths, first)
    return Spacings(np.ascontiguousarray(values[:, :widest]), lengths[: first[-1]], first)


def occupied_pieces(
    times: Floats, windows: Floats, subinterval: float | None
) -> tuple[Floats, Floats]:
    """The starts and ends of those subintervals of the windows that may hold one of the times.

    Subintervals run from each window's start; its last one may be shorter.
    """
    if subinterval is None:
        return windows[:, 0], windows[:, 1]
    window = np.maximum(np.searchsorted(windows[:, 0], times, side="right") - 1, 0)
    inside = (times >= windows[window, 0]) & (times < windows[window, 1])
    times, window = times[inside], window[inside]
    origin = windows[window, 0]
    index = np.floor((times - origin) / subinterval)
    # The quotient can round across an edge.
    index += times >= origin + (index + 1) * subinterval
    index -= times < origin + index * subinterval
    new = np.ones(len(times), bool)
    new[1:] = (index[1:] != index[:-1]) | (window[1:] != window[:-1])
    origin, index = origin[new], index[new]
    ends = np.minimum(origin + (index + 1) * subinterval, windows[window[new], 1])
    return origin + index * subinterval, ends


def unround(times: Floats, resolution: Floats | float, rng: np.random.Generator) -> Floats:
    """Spread ascending times that were rounded down over their tick. The result is sorted."""
    spread = rng.random(times.shape)
    spread *= resolution
    spread += times
    spread.sort(kind="stable")  # which exploits that they are nearly in order
    return spread


@compiled_if_large(microseconds_a_value=1)
def _cut(
    times: Floats, starts: Floats, ends: Floats, values: Floats, lengths: Ints, first: Ints
) -> int:
    """Fills the fields of the spacings. Returns how many columns of `values` that took."""
    rows, width = times.shape
    pieces, widest = 0, 1
    for row in range(rows):
        arrivals, out = times[row], values[row]
        i = filled = 0
        for piece in range(len(starts)):
            previous, end, before = starts[piece], ends[piece], filled
            while i < width and arrivals[i] < previous:
                i += 1
            while i < width and arrivals[i] < end:
                out[filled] = arrivals[i] - previous
                previous = arrivals[i]
                i += 1
                filled += 1
            if filled > before:
                out[filled] = end - previous
                filled += 1
                lengths[pieces] = filled - before
                pieces += 1
        first[row + 1] = pieces
        widest = max(widest, filled)
    return widest
