"""The tests that start from U = F(X), the null cdf of each gap (Kim and Whitt 2015)."""

from poissonness.stats import transforms
from poissonness.stats.gap_tests.base import UniformityTest, Use
from poissonness.stats.samples import Samples
from poissonness.stats.transforms import Spacings, Uniforms


class Standard(UniformityTest):
    """U itself. For arrivals it needs the rate, which only a study knows."""

    name, label = "standard", "Standard"
    uses = Use.SAMPLE | Use.STUDIES
    position = 10

    def uniforms(self, samples: Samples) -> Uniforms:
        return samples.cdf_values


class SortLog(UniformityTest):
    """-j log(U_(j) / U_(j+1))."""

    name, label = "sort_log", "Sort-Log"
    uses = Use.SAMPLE | Use.SAMPLE_STUDY
    position = 20
    minor = True

    def uniforms(self, samples: Samples) -> Uniforms:
        spacings = transforms.differences(samples.cdf_values.values)
        return transforms.logarithmic(Spacings.backwards(spacings[:, :-1]))


class Durbin(UniformityTest):
    """Durbin's (1961) transformation of U."""

    name, label = "durbin", "Durbin"
    uses = Use.SAMPLE | Use.SAMPLE_STUDY
    position = 30

    def uniforms(self, samples: Samples) -> Uniforms:
        return transforms.durbin(Spacings.whole(transforms.differences(samples.cdf_values.values)))
