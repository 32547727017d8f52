"""The standard test with the mean gap estimated, as in Kim and Whitt (2014), Tables 4, 8 and 10."""

from poissonness.common.arrays import Floats
from poissonness.stats.distances import Distance
from poissonness.stats.gap_tests.base import Statistics, UniformityTest, Use
from poissonness.stats.lilliefors import lilliefors_pvalue
from poissonness.stats.samples import Samples
from poissonness.stats.transforms import Uniforms


class EstimatedMean(UniformityTest):
    """Its p-value ignores the estimation, and so is too large."""

    name, label = "estimated_mean", "Estimated mean"
    uses = Use.STUDIES
    position = 70

    def uniforms(self, samples: Samples) -> Uniforms:
        return samples.fitted_cdf_values


class Lilliefors(EstimatedMean):
    """The same statistic, with the p-value that allows for the estimation (Lilliefors 1969)."""

    name, label = "lilliefors", "Lilliefors"
    takes_distance = False

    def pvalues(self, statistics: Statistics, kind: Distance) -> Floats:
        return lilliefors_pvalue(statistics.values[:, 0], statistics.n)
