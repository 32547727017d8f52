"""One p-value from several tests of the same null."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from poissonness.stats import checks

COMBINATIONS = ("bonferroni", "holm", "simes")


def combine_pvalues(pvalues: ArrayLike, *, method: str = "bonferroni", axis: int = -1) -> Any:
    """The smallest level at which a multiple-testing procedure rejects at least one of m tests.

    Parameters
    ----------
    pvalues : array of numbers from 0 to 1
    method : "bonferroni", "holm" or "simes"
        Bonferroni gives m p_(1). So does Holm, whose later steps only decide which other tests
        reject too. Simes gives the least m p_(k) / k, valid for positively dependent tests.
    axis : int
        The axis along which each set of p-values lies.

    Returns
    -------
    float, or an array for a batch

    Notes
    -----
    This is not `scipy.stats.combine_pvalues`, whose methods, such as Fisher's, need independent
    tests. That function also returns a statistic, and takes the first axis by default.

    Examples
    --------
    >>> combine_pvalues([0.03, 0.04]), combine_pvalues([0.03, 0.04], method="simes")
    (0.06, 0.04)
    """
    checks.choice("method", method, COMBINATIONS)
    p = checks.finite_numbers("pvalues", pvalues)
    checks.refuse("pvalues", p, (p < 0) | (p > 1), "a value outside [0, 1]")
    rows, shape = checks.as_rows("pvalues", p, axis, 1)
    m = rows.shape[1]
    rank = np.arange(1, m + 1) if method == "simes" else 1
    return checks.shaped(np.minimum((m * np.sort(rows) / rank).min(axis=1), 1), shape)
