"""What a test of gaps is."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from enum import Flag, auto
from typing import ClassVar

from poissonness.common.arrays import Floats, Ints
from poissonness.common.errors import InputError
from poissonness.stats import checks
from poissonness.stats.distances import ALTERNATIVES, Distance, distance
from poissonness.stats.pvalues import distance_pvalue
from poissonness.stats.result import TestResult
from poissonness.stats.samples import Samples
from poissonness.stats.transforms import Uniforms


class Use(Flag):
    """Where a test is offered."""

    ARRIVALS = auto()  # by `arrival_test` and the command `arrivals`
    SAMPLE = auto()  # by `iid_test` and the command `fit`
    ARRIVAL_STUDY = auto()  # in a study of arrivals in an interval
    SAMPLE_STUDY = auto()  # in a study of a fixed number of gaps
    STUDIES = ARRIVAL_STUDY | SAMPLE_STUDY
    EVERYWHERE = ARRIVALS | SAMPLE | STUDIES


@dataclass(frozen=True)
class Statistics:
    """What a test keeps of a batch: a row of numbers for each sample, and the sample's size."""

    values: Floats
    n: Ints


class GapTest(ABC):
    """A test of whether gaps are independent exponentials. Most are a `UniformityTest`."""

    name: ClassVar[str]  # as typed in `method=` and in a study file
    label: ClassVar[str]  # as shown to a reader
    uses: ClassVar[Use] = Use.EVERYWHERE
    position: ClassVar[int] = 100  # in lists; the papers' tests come before this
    # Whether the caller chooses the `Distance`. Else the test has its own statistic and p-value,
    # which cannot be calibrated for a fitted null.
    takes_distance: ClassVar[bool] = False
    # Whether the unit of time does not matter, so that fitting an exponential changes nothing.
    scale_free: ClassVar[bool] = False
    # Whether `fit` leaves it out where each calibration takes hundreds of numerical fits.
    minor: ClassVar[bool] = False

    @abstractmethod
    def statistics(self, samples: Samples, kind: Distance) -> Statistics:
        """The costly half, which a study runs in its `transform` stage."""

    @abstractmethod
    def pvalues(self, statistics: Statistics, kind: Distance) -> Floats:
        """The other half, which it runs in its `test` stage."""

    def chosen_distance(self, statistic: str, alternative: str) -> Distance:
        """The distance that a public function's arguments name."""
        checks.choice("statistic", statistic, ("ks", "ad"))
        checks.choice("alternative", alternative, ALTERNATIVES)
        if statistic == "ad" and alternative != Distance.TWO_SIDED:
            raise InputError("the Anderson-Darling statistic has no one-sided alternative")
        kind = Distance(statistic if statistic == "ad" else alternative)
        if kind != Distance.TWO_SIDED and not self.takes_distance:
            raise InputError(f"the {self.name} test fixes its own statistic and alternative")
        return kind

    def result(self, samples: Samples, kind: Distance = Distance.TWO_SIDED) -> TestResult[float]:
        """Both halves, for a batch of one sample."""
        statistics = self.statistics(samples, kind)
        pvalue = float(self.pvalues(statistics, kind)[0])
        return TestResult(float(statistics.values[0, 0]), pvalue, int(statistics.n[0]))


class UniformityTest(GapTest):
    """A transformation that gives uniforms under the null, and their distance from uniform."""

    takes_distance = True

    @abstractmethod
    def uniforms(self, samples: Samples) -> Uniforms:
        """Each sample's transformed values, ascending."""

    def statistics(self, samples: Samples, kind: Distance) -> Statistics:
        uniforms = self.uniforms(samples)
        return Statistics(distance(uniforms, kind)[:, None], uniforms.n)

    def pvalues(self, statistics: Statistics, kind: Distance) -> Floats:
        return distance_pvalue(statistics.values[:, 0], statistics.n, kind)
