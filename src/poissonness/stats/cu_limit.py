"""The CU test on a long interval, for any stationary process with a central limit theorem.

Its √t D tends to c K, where K is the Kolmogorov variable and c² is the limit of the index of
dispersion. docs/findings.md derives this.
"""

import math

import numpy as np
from scipy.special import kolmogi, kolmogorov

from poissonness.common.arrays import Floats

KOLMOGOROV_MEAN = math.sqrt(math.pi / 2) * math.log(2)
KOLMOGOROV_SD = math.sqrt(math.pi**2 / 12 - KOLMOGOROV_MEAN**2)


def limiting_power(dispersion: Floats | float, alpha: float = 0.05) -> Floats:
    return np.asarray(kolmogorov(kolmogi(alpha) / np.sqrt(dispersion)))
