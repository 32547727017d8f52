"""A generator for call_centre.yaml: some calls follow hard on the one before."""

import numpy as np


def gaps(rng, size, share):
    """`size` successive gaps with mean 1, of which this share are redials."""
    quick = 0.1
    means = np.where(rng.random(size) < share, quick, (1 - share * quick) / (1 - share))
    return rng.exponential(means)
