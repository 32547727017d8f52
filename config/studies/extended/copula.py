"""A generator for omnibus_checks.yaml: exponential gaps with dependence of either sign."""

import numpy as np
from scipy.signal import lfilter
from scipy.special import log_ndtr


def gaps(rng, size, correlation):
    """The exponential scores of a Gaussian AR(1) sequence."""
    z = lfilter([np.sqrt(1 - correlation**2)], [1, -correlation], rng.standard_normal(size))
    return -log_ndtr(z)
