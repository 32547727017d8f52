"""Array types, a quotient that needs no guard, sums by group, and multinomial draws."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Mask = NDArray[np.bool_]
Times = NDArray[Any]  # whole microseconds, or plain numbers
Seed = int | np.random.SeedSequence | np.random.Generator | None


def ratio(above: Floats, below: Floats | float) -> Floats:
    """The quotient, or 0 where `below` is 0."""
    return np.asarray(above / np.where(np.asarray(below) > 0, below, np.inf))


def sums_by(groups: Ints, values: Floats, count: int = 0) -> Floats:
    """For each group from 0, and for at least `count` of them."""
    return np.asarray(np.bincount(groups, values, count), float)


def multinomial(rng: np.random.Generator, total: int, shares: Floats, size: int) -> Ints:
    """NumPy 2.5 changed the draws of `rng.multinomial`, whereas those of RandomState are frozen."""
    # Only some versions spend a random number on a share of 0. The last share takes what is left.
    drawn = np.append(shares[:-1] > 0, True)
    draws = np.random.RandomState(rng.bit_generator).multinomial(total, shares[drawn], size)
    if drawn.all():
        return draws
    counts = np.zeros((size, len(shares)), np.int64)
    counts[:, drawn] = draws
    return counts
