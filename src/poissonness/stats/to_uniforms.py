"""The papers' transformations, for building a test of one's own."""

import numpy as np
from numpy.typing import ArrayLike

from poissonness.common.arrays import Floats
from poissonness.common.errors import InputError
from poissonness.stats import checks, nulls
from poissonness.stats.gap_tests import gap_test
from poissonness.stats.gap_tests.base import UniformityTest, Use
from poissonness.stats.samples import IidSamples


def to_uniforms(gaps: ArrayLike, method: str = "lewis", axis: int = -1) -> Floats:
    """Transform gaps into values that are sorted independent uniforms, if the gaps are Poisson.

    Parameters
    ----------
    gaps : array of non-negative numbers
        For the arrivals of an interval, give ``np.diff(times, prepend=0, append=length)``.
    method : "lewis", "cu", "log", "standard", "durbin" or "sort_log"
        The name of the test that makes the transformation, as in `iid_test`. The first three need
        no rate, and turn n gaps into n - 1 values. The others take the mean gap to be 1, and give
        n values.
    axis : int
        The axis along which each sample lies.

    Returns
    -------
    array
        The values, ascending along `axis`.

    Examples
    --------
    >>> to_uniforms([1, 1, 2], "cu")
    array([0.25, 0.5 ])
    """
    test = gap_test(method, Use.SAMPLE_STUDY)
    if not isinstance(test, UniformityTest):
        raise InputError(f"{method} joins several tests, so it has no one transformation")
    values = checks.finite_numbers("gaps", gaps)
    checks.refuse("gaps", values, values < 0, "a negative value")
    rows, shape = checks.as_rows("gaps", values, axis, 2)
    uniforms = test.uniforms(IidSamples(rows, nulls.exponential()))
    return np.moveaxis(uniforms.values[:, : uniforms.n[0]].reshape(*shape, -1), -1, axis)
