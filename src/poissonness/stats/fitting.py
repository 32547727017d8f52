"""Nulls whose parameters are estimated from each sample, by maximum likelihood."""

import warnings
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from poissonness.common.arrays import Floats
from poissonness.common.errors import InputError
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
    """A family of distributions. By default, those on the positive numbers start at 0."""

    name: str
    closed_form: Callable[[Floats], Floats] | None = None  # the scores of samples, each as fitted
    # Set when the null distribution of a test is the same for every member: draws from one.
    pivot: Callable[[np.random.Generator, tuple[int, int]], Floats] | None = None
    given: Any = None  # SciPy's own object, where it is loaded already
    stated: Mapping[str, float] | None = None  # the parameters to hold, in place of the default

    @property
    def scipy(self) -> Any:
        return self.given or scipy_family(self.name)

    @property
    def null(self) -> Null:
        return Null(self.closed_form or self._scores)

    def _scores(self, x: Floats) -> Floats:
        return np.array([_fitted_scores(self.fit(row), row) for row in x])

    @property
    def is_positive(self) -> bool:
        return bool(self.scipy.a == 0 and self.scipy.b == np.inf)

    @property
    def held(self) -> dict[str, float]:
        """The parameters that a fit leaves as they are."""
        if self.stated is not None:
            return dict(self.stated)
        return {"loc": 0} if self.is_positive else {}

    @property
    def support(self) -> tuple[float, float]:
        """The range in which any member that may be fitted lies."""
        return self.held.get("loc", -np.inf) if self.is_positive else -np.inf, np.inf

    def holding(self, values: Mapping[str, float]) -> "Family":
        """The family in which these parameters are held, and all the others are fitted."""
        return self if values == self.held else Family(self.name, given=self.scipy, stated=values)

    def fit(self, sample: Floats) -> Any:
        """The fitted distribution, frozen."""
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore", RuntimeWarning)
                return self.scipy(*self._estimates(sample))
        except (ValueError, RuntimeError) as error:
            raise InputError(f"cannot fit {self.name} to the sample: {error}") from error

    def _estimates(self, sample: Floats) -> tuple[float, ...]:
        if self.name == "expon" and self.stated is None:
            return 0, sample.mean()
        family, fixed = self.scipy, {f"f{name}": value for name, value in self.held.items()}
        estimates: tuple[float, ...] = family.fit(sample, **fixed)
        free = len(estimates) - len(fixed)
        if not self.is_positive or "floc" in fixed or free == 1 or not family.shapes:
            return estimates
        # SciPy's search for a location can end far from the best, so a fit that starts just below
        # the smallest value stands by.
        start = sample.min() - np.ptp(sample) / len(sample)
        *shapes, _, scale = nearby = family.fit(sample, floc=start, **fixed)
        if family.nnlf(estimates, sample) <= family.nnlf(nearby, sample):
            return estimates
        return tuple(family.fit(sample, *shapes, loc=start, scale=scale, **fixed))


def scipy_family(name: str) -> Any:
    import scipy.stats

    family = getattr(scipy.stats, _SCIPY_NAMES.get(name, name), None)
    if not isinstance(family, scipy.stats.rv_continuous):
        raise InputError(f"{name!r} is not a continuous distribution of scipy.stats")
    return family


def parameter_names(scipy: Any) -> list[str]:
    return [*(scipy.shapes or "").replace(",", " ").split(), "loc", "scale"]


def family_named(name: str) -> Family:
    name = _SCIPY_NAMES.get(name.lower(), name.lower())
    return _CLOSED_FORMS.get(name) or family_from(scipy_family(name))


def family_from(scipy: Any) -> Family:
    """From one of SciPy's families, or a user's own subclass of `rv_continuous`."""
    if scipy.name in _CLOSED_FORMS and isinstance(scipy, type(scipy_family(scipy.name))):
        return _CLOSED_FORMS[scipy.name]
    return Family(scipy.name, given=scipy)


def _fitted_scores(fitted: Any, sample: Floats) -> Floats:
    """Where the fitted support has an upper end, the fit puts it at or near the largest value.

    That value's score is then huge or infinite, and swamps the sum that the CU and Lewis tests
    divide by. So no value is taken to leave less of the distribution above it than the largest of
    n values does on average, which is 1 / (n + 1).
    """
    scores = nulls.from_scipy(fitted).scores(sample)
    return np.minimum(scores, np.log1p(len(sample))) if fitted.support()[1] < np.inf else scores


def _exponential_scores(x: Floats) -> Floats:
    mean = x.mean(axis=1, keepdims=True)
    return x / np.where(mean > 0, mean, 1)


def _normal_scores(x: Floats) -> Floats:
    centred = x - x.mean(axis=1, keepdims=True)
    sd = np.sqrt(np.square(centred).sum(axis=1, keepdims=True) / x.shape[1])
    return nulls.normal_scores(centred / np.where(sd > 0, sd, 1))


def _lognormal_scores(x: Floats) -> Floats:
    return _normal_scores(nulls.logarithm(x))


def _standard(method: str, rng: np.random.Generator, size: tuple[int, int]) -> Floats:
    draws: Floats = getattr(rng, method)(size=size)
    return draws


_CLOSED_FORMS = {
    family.name: family
    for family in [
        Family("expon", _exponential_scores, partial(_standard, "exponential")),
        Family("norm", _normal_scores, partial(_standard, "normal")),
        Family("lognorm", _lognormal_scores, partial(_standard, "lognormal")),
    ]
}
