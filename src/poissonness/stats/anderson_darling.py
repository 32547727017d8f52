"""The finite-n p-value of the Anderson-Darling statistic."""

import numpy as np
from numpy.polynomial.polynomial import polyval

from poissonness.common.arrays import Floats, Ints

# Marsaglia and Marsaglia (2004), J. Statistical Software 9(2): the limit, and its error at n.
_LIMIT_BELOW_2 = (2.00012, 0.247105, -0.0649821, 0.0347962, -0.011672, 0.00168691)
_LIMIT_FROM_2 = (1.0776, -2.30695, 0.43424, -0.082433, 0.008056, -0.0003146)
_ERROR_MIDDLE = (-0.00022633, 6.54034, -14.6538, 14.458, -8.259, 1.91864)
_ERROR_TOP = (-130.2137, 745.2337, -1705.091, 1950.646, -1116.360, 255.7844)
# Their fit never falls below 0.0006 / n, so from here on the asymptotic decay continues it.
_TAIL_FROM = 5.0


def ad_pvalue(statistic: Floats, n: Ints) -> Floats:
    z = np.clip(statistic, 1e-3, _TAIL_FROM)
    x = np.where(
        z < 2,
        np.exp(-1.2337141 / z) / np.sqrt(z) * polyval(z, _LIMIT_BELOW_2),
        np.exp(-np.exp(polyval(z, _LIMIT_FROM_2))),
    )
    knee = 0.01265 + 0.1757 / n
    t = x / knee
    bottom = np.sqrt(t) * (1 - t) * (49 * t - 102) * polyval(1 / n, (0.00006, 0.00078, 0.0037))
    middle = polyval((x - knee) / (0.8 - knee), _ERROR_MIDDLE) * (0.04213 + 0.01365 / n)
    error = np.select([x < knee, x <= 0.8], [bottom, middle], polyval(x, _ERROR_TOP)) / n
    far = np.maximum(statistic, _TAIL_FROM)
    decay = np.exp(z - far) * np.sqrt(z / far) * (1 - 7 / (36 * far)) / (1 - 7 / (36 * _TAIL_FROM))
    p: Floats = np.clip(1 - x - error, 0, 1) * np.where(statistic > _TAIL_FROM, decay, 1)
    return p
