"""The forms in which SciPy gives a distribution: a family, a frozen one, or the newer classes."""

from typing import Any

import numpy as np

from poissonness.common.arrays import Floats
from poissonness.common.errors import InputError
from poissonness.stats.fitting import Family, family_from, family_named, parameter_names


def family_of(dist: Any) -> Family | None:
    """None for a distribution that has no parameters to fit."""
    if isinstance(dist, str):
        return family_named(dist)
    import scipy.stats

    if is_discrete(dist):
        raise InputError(
            "dist is discrete, and these tests need a continuous one: for counts, use count_test"
        )
    if not isinstance(dist, scipy.stats.rv_continuous) or isinstance(
        dist, scipy.stats.rv_histogram
    ):
        return None
    return family_from(dist)


def is_discrete(dist: Any) -> bool:
    if not hasattr(dist, "pmf") or not hasattr(dist, "pdf"):
        return hasattr(dist, "pmf")
    # SciPy's newer distributions all have both, and a continuous one has no mass at any point.
    return bool(np.any(dist.pmf(dist.median()) > 0))


def support_of(dist: Any) -> tuple[float, float]:
    if not hasattr(dist, "pdf") or not hasattr(dist, "support"):
        raise InputError(
            "dist must be a continuous scipy.stats distribution, its family or the family's name; "
            f"got {type(dist).__name__}"
        )
    low, high = dist.support()
    if np.ndim(low) or np.ndim(high):
        raise InputError("dist must be one distribution, but its parameters are arrays")
    if not low < high:
        raise InputError("dist has invalid parameters")
    return float(low), float(high)


def quantiles(dist: Any, levels: Floats) -> Floats:
    return np.asarray(dist.ppf(levels) if hasattr(dist, "ppf") else dist.icdf(levels))


def name_of(dist: Any) -> str:
    """SciPy calls a family that was given no name "Distribution", so that takes its class's."""
    family = getattr(dist, "dist", dist)
    name = getattr(family, "name", None)
    return name if isinstance(name, str) and name != "Distribution" else type(family).__name__


def parameters_of(dist: Any) -> dict[str, float]:
    """Those of a frozen family. The other forms have no public list of theirs."""
    if not hasattr(dist, "kwds"):
        return {}
    named = dict(zip(parameter_names(dist.dist), dist.args, strict=False)) | dist.kwds
    return {name: float(value) for name, value in named.items()}
