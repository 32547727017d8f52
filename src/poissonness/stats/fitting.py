"""Nulls whose parameters are estimated from each sample, by maximum likelihood."""

import warnings
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from poissonness.arrays import Floats
from poissonness.errors import InputError
from poissonness.stats import nulls
from poissonness.stats.nulls import Null

_SCIPY_NAMES = {
    "exponential": "expon",
    "normal": "norm",
    "lognormal": "lognorm",
    "weibull": "weibull_min",
    "loglogistic": "fisk",
}


@dataclass(frozen=True)
class Family:
    """A family of distributions. Those on the positive numbers have their location fixed at 0."""

    name: str
    null: Null
    # Set when the null distribution of a test is the same for every member: draws from one.
    pivot: Callable[[np.random.Generator, tuple[int, int]], Floats] | None = None

    @property
    def scipy(self) -> Any:
        return scipy_family(self.name)

    @property
    def is_positive(self) -> bool:
        return bool(self.scipy.a == 0 and self.scipy.b == np.inf)

    @property
    def parameter_names(self) -> list[str]:
        return [*(self.scipy.shapes or "").replace(",", " ").split(), "loc", "scale"]

    def fit(self, sample: Floats) -> Any:
        """The fitted distribution, frozen."""
        family = self.scipy
        fixed = {"floc": 0} if self.is_positive else {}
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", RuntimeWarning)
                if self.name == "expon":
                    return family(0, sample.mean())
                return family(*family.fit(sample, **fixed))
        except (ValueError, RuntimeError) as error:
            raise InputError(f"cannot fit {self.name} to the sample: {error}") from error


def scipy_family(name: str) -> Any:
    import scipy.stats

    family = getattr(scipy.stats, _SCIPY_NAMES.get(name, name), None)
    if not isinstance(family, scipy.stats.rv_continuous):
        raise InputError(f"{name!r} is not a continuous distribution of scipy.stats")
    return family


def family_named(name: str) -> Family:
    name = _SCIPY_NAMES.get(name.lower(), name.lower())
    if name in _CLOSED_FORMS:
        return _CLOSED_FORMS[name]
    scipy_family(name)

    def scores(x: Floats) -> Floats:
        return np.array([nulls.from_scipy(family.fit(row)).scores(row) for row in x])

    family = Family(name, Null(scores))
    return family


def _exponential_scores(x: Floats) -> Floats:
    mean = x.mean(axis=1, keepdims=True)
    return x / np.where(mean > 0, mean, 1)


def _normal_scores(x: Floats) -> Floats:
    centred = x - x.mean(axis=1, keepdims=True)
    sd = np.sqrt(np.square(centred).sum(axis=1, keepdims=True) / x.shape[1])
    return nulls.normal_scores(centred / np.where(sd > 0, sd, 1))


_CLOSED_FORMS = {
    family.name: family
    for family in [
        Family("expon", Null(_exponential_scores), lambda rng, size: rng.exponential(size=size)),
        Family("norm", Null(_normal_scores), lambda rng, size: rng.normal(size=size)),
        Family(
            "lognorm",
            Null(lambda x: _normal_scores(nulls.logarithm(x))),
            lambda rng, size: rng.lognormal(size=size),
        ),
    ]
}
