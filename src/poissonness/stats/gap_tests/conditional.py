"""The tests that take the sum of the gaps as given, and so need no rate (Kim and Whitt 2014)."""

from poissonness.stats import transforms
from poissonness.stats.gap_tests.base import UniformityTest
from poissonness.stats.samples import IidSamples, Samples
from poissonness.stats.transforms import Spacings, Uniforms


class ConditionalUniform(UniformityTest):
    """The positions T_j / t of the arrivals in their interval."""

    name, label = "cu", "CU"
    position = 40
    scale_free = True

    def uniforms(self, samples: Samples) -> Uniforms:
        return samples.transformed(transforms.conditional_uniform)


class Log(UniformityTest):
    """Brown et al.'s (2005) logarithms of the time that is left."""

    name, label = "log", "Log"
    position = 50
    scale_free = minor = True

    def uniforms(self, samples: Samples) -> Uniforms:
        if isinstance(samples, IidSamples):
            return transforms.logarithmic(Spacings.backwards(samples.spacings.values))
        return transforms.logarithmic(samples.spacings)


class Lewis(UniformityTest):
    """Durbin's transformation of the positions (Lewis 1965)."""

    name, label = "lewis", "Lewis"
    position = 60
    scale_free = True

    def uniforms(self, samples: Samples) -> Uniforms:
        return samples.transformed(transforms.durbin)
