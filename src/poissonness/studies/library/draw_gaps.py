"""The papers' processes, for use outside a study."""

import math
from pathlib import Path
from typing import Any

import numpy as np

from poissonness.common.arrays import Floats, Seed
from poissonness.common.errors import InputError
from poissonness.studies.cases import case_from
from poissonness.studies.processes.declared import under
from poissonness.studies.processes.model import ArrivalModel

# Paths are drawn so many at a time, as each has a burn-in that may be far longer than itself.
_ROWS = 1000


def draw_gaps(case: Any, size: int | tuple[int, ...], rng: Seed = None) -> Floats:
    """Successive interarrival times from one of the papers' processes, after their burn-in.

    Parameters
    ----------
    case : str or dict
        As in a study file, such as "earma_1", ``{"model": "erlang", "k": 3}`` or
        ``{"scipy": "gamma", "a": 0.7}``.
    size : int or tuple of ints
        The shape of the result. Each path lies along the last axis, and the paths are independent.
    rng : int or numpy.random.Generator, optional

    Examples
    --------
    >>> draw_gaps("h2_2", (3, 200), rng=1).shape
    (3, 200)
    """
    shape = np.atleast_1d(size)
    if shape.dtype.kind not in "iu" or shape.ndim > 1 or not shape.size or shape.min() < 1:
        raise InputError(f"size must be a positive whole number, or a tuple of them; got {size!r}")
    with under("case"):
        model = case_from(case).checked(Path())
        if not isinstance(model, ArrivalModel):
            raise InputError("is not a model of interarrival times")
    *others, n = shape.tolist()
    rows, generator = math.prod(others), np.random.default_rng(rng)
    counts = (min(_ROWS, rows - start) for start in range(0, rows, _ROWS))
    return np.vstack([model.paths(generator, k, n, 0).fixed_n(n) for k in counts]).reshape(shape)
