"""The variants of Kim and Whitt (2015) that start from -log F(X), in place of -log(1 - F(X))."""

from abc import abstractmethod

from poissonness.stats.gap_tests.base import UniformityTest, Use
from poissonness.stats.gap_tests.conditional import ConditionalUniform, Lewis, Log
from poissonness.stats.samples import IidSamples, Samples
from poissonness.stats.transforms import Uniforms


class Reflected(UniformityTest):
    uses = Use.SAMPLE_STUDY
    position = 80

    @property
    @abstractmethod
    def original(self) -> UniformityTest: ...

    def uniforms(self, samples: Samples) -> Uniforms:
        assert isinstance(samples, IidSamples)
        return self.original.uniforms(samples.reflected)


class ReflectedConditionalUniform(Reflected):
    name, label = "cu_logf", "CU (−log F)"
    original = ConditionalUniform()


class ReflectedLog(Reflected):
    name, label = "log_logf", "Log (−log F)"
    original = Log()


class ReflectedLewis(Reflected):
    name, label = "lewis_logf", "Lewis (−log F)"
    original = Lewis()
