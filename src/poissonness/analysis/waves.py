"""A smooth cycle in the rate, which a sparse log shows long before it shows blocks."""

import numpy as np

from poissonness.arrays import Floats
from poissonness.units import DAY, WEEK

# For each period, the level at which each harmonic is believed. One peak a day is the likeliest.
_LEVELS = {DAY: {1: 0.02, 2: 0.005}, WEEK: {1: 0.005}}


def has_wave(times: Floats, period: float) -> bool:
    """Rayleigh's test, with its variance taken from the days, lest a cluster pass for a cycle.

    Each day's arrivals sum to a point v of the complex plane. If their phases are uniform,
    |sum v|^2 / sum |v|^2 is about exponential with mean 1, however a day's arrivals cluster.
    """
    day_starts = np.unique(times // DAY, return_index=True)[1]
    for harmonic, level in _LEVELS[period].items():
        days = np.add.reduceat(np.exp(2j * np.pi * harmonic * times / period), day_starts)
        if abs(days.sum()) ** 2 > -np.log(level) * np.sum(np.abs(days) ** 2):
            return True
    return False
