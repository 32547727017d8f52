"""The tests of counts in Brown and Zhao (2002), Sankhya A 64(3), for rows of counts."""

from abc import ABC, abstractmethod
from typing import ClassVar

import numpy as np
from scipy.special import chdtrc, ndtr, xlogy

from poissonness.common.arrays import Floats
from poissonness.stats.anscombe import ANSCOMBE_OFFSET, anscombe_pvalue, plug_in_score


class CountMethod(ABC):
    name: ClassVar[str]  # as typed in `method=` and in a study file
    label: ClassVar[str]  # as shown to a reader

    @abstractmethod
    def statistic(self, counts: Floats) -> Floats: ...

    def nominal_pvalue(self, statistic: Floats, n: int, mean: Floats) -> Floats:
        """The paper's, for rows of n counts with these means: chi-square, unless overridden."""
        return np.asarray(chdtrc(n - 1, statistic))


class ConditionalMethod(CountMethod):
    """One that can be calibrated: given the total, its statistic rises with a sum of terms."""

    short_label: ClassVar[str]  # for the heading of a narrow column

    @abstractmethod
    def terms(self, counts: Floats, mean: float) -> Floats:
        """A convex function of a count. It is 0 and flat at the mean, lest large counts cancel."""


class Anscombe(ConditionalMethod):
    """4 sum (Y - mean Y)^2, with Y = sqrt(X + 3/8)."""

    name, label, short_label = "anscombe", "Anscombe", "Anscombe"
    offset = ANSCOMBE_OFFSET

    def statistic(self, counts: Floats) -> Floats:
        return np.asarray(4 * counts.shape[1] * np.sqrt(counts + self.offset).var(axis=1))

    def terms(self, counts: Floats, mean: float) -> Floats:
        return np.asarray(np.square(np.sqrt(counts + self.offset) - np.sqrt(mean + self.offset)))


class LikelihoodRatio(ConditionalMethod):
    """2 sum X log(X / mean X)."""

    name, label, short_label = "likelihood_ratio", "Likelihood ratio", "LR"

    def statistic(self, counts: Floats) -> Floats:
        mean = counts.mean(axis=1, keepdims=True)
        terms = xlogy(counts, counts / _divisor(mean)) - counts + mean
        return np.asarray(np.maximum(2 * terms.sum(axis=1), 0))

    def terms(self, counts: Floats, mean: float) -> Floats:
        return np.asarray(xlogy(counts, counts / mean) - counts + mean)


class Dispersion(ConditionalMethod):
    """(n - 1) S^2 / mean X, which the paper calls the conditional chi-square."""

    name, label, short_label = "dispersion", "Dispersion", "Disp."

    def statistic(self, counts: Floats) -> Floats:
        mean = counts.mean(axis=1, keepdims=True)
        return np.asarray((np.square(counts - mean) / _divisor(mean)).sum(axis=1))

    def terms(self, counts: Floats, mean: float) -> Floats:
        return np.square(counts - mean)


class NeymanScott(Dispersion):
    """sqrt((n - 1) / 2) (S^2 / mean X - 1), taken as standard normal."""

    name, label, short_label = "neyman_scott", "Neyman–Scott", "N-S"

    def statistic(self, counts: Floats) -> Floats:
        freedom = counts.shape[1] - 1
        return np.asarray(np.sqrt(freedom / 2) * (super().statistic(counts) / freedom - 1))

    def nominal_pvalue(self, statistic: Floats, n: int, mean: Floats) -> Floats:
        return np.asarray(ndtr(-statistic))


class AnscombeQuarter(Anscombe):
    name, label = "anscombe_quarter", "Anscombe, +1/4"
    offset = 1 / 4


class AnscombeNormal(Anscombe):
    name, label = "anscombe_normal", "Anscombe by (13)"

    def nominal_pvalue(self, statistic: Floats, n: int, mean: Floats) -> Floats:
        return np.asarray(anscombe_pvalue(statistic, n, mean))


class AnscombePlugIn(CountMethod):
    name, label = "anscombe_plug_in", "Anscombe by (18)"

    def statistic(self, counts: Floats) -> Floats:
        return plug_in_score(counts, Anscombe().statistic(counts))

    def nominal_pvalue(self, statistic: Floats, n: int, mean: Floats) -> Floats:
        return np.asarray(ndtr(-statistic))


def _divisor(mean: Floats) -> Floats:
    return np.where(mean > 0, mean, 1)  # a row of zeros has no spread


# Those of `count_test` and the command `counts`.
COUNT_METHODS: dict[str, ConditionalMethod] = {
    method.name: method for method in (Anscombe(), LikelihoodRatio(), Dispersion(), NeymanScott())
}
# A study can also ask for the variants that the paper remarks on.
STUDY_COUNT_METHODS: dict[str, CountMethod] = {
    method.name: method
    for method in (*COUNT_METHODS.values(), AnscombeQuarter(), AnscombeNormal(), AnscombePlugIn())
}
