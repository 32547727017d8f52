"""Tail probabilities from three moments."""

import numpy as np

from poissonness.common.arrays import Floats

_FAR_TAIL = 2.5  # standard deviations: beyond the usual levels, which the gamma curve gets right


def pearson_sf(z: Floats, skewness: Floats) -> Floats:
    """P(Z > z) for a standardised gamma variable with that skewness (Pearson's type III).

    The short tail of a gamma curve ends abruptly, where the true one may go on. So under a
    negative skewness the far tail is never taken to be lighter than the normal's.
    """
    from scipy.special import gammainc, gammaincc, ndtr

    shape = 4 / np.maximum(skewness**2, 1e-8)
    x = np.maximum(shape + np.where(skewness < 0, -z, z) * np.sqrt(shape), 0)
    short = np.maximum(gammainc(shape, x), ndtr(-np.maximum(z, _FAR_TAIL)))
    p: Floats = np.where(skewness < 0, short, gammaincc(shape, x))
    return p
