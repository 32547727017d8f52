"""An experiment that tests each sample, and so estimates sizes and powers."""

from abc import abstractmethod
from pathlib import Path
from typing import ClassVar, Literal, NamedTuple, Self

from poissonness.common.arrays import Floats
from poissonness.studies.keys import Names
from poissonness.studies.processes.declared import Fault, Level
from poissonness.studies.sampling.experiment import Experiment

Recorded = Literal["ecdf", "pvalues", "scaled_distance", "statistic"]
# A measure that is 1 for each sample that every test is to reject, whatever its statistic.
FORCED_REJECTION = "overflow"


class Composite(NamedTuple):
    """A name such as "simes:cu+lewis", taken apart. A single test has no combination."""

    combination: str
    parts: tuple[str, ...]

    @classmethod
    def named(cls, name: str) -> Self:
        combination, colon, parts = name.partition(":")
        return cls(combination, tuple(parts.split("+"))) if colon else cls("", (name,))


class Trials(Experiment):
    tests: Names
    alpha: Level = 0.05
    other_levels: tuple[Level, ...] = ()
    nominal_levels: dict[str, Level] | None = None
    record: tuple[Recorded, ...] = ()

    # Whether to estimate how far the p-values are from uniform, if they are recorded.
    judges_uniformity: ClassVar[bool] = False

    @abstractmethod
    def offered(self) -> dict[str, str]:
        """The names of the single tests that it can run, with their labels."""

    @abstractmethod
    def pvalues(self, test: str, statistics: Floats, size: float, seed: int) -> Floats:
        """The `test` stage, for a single test. The last column of `statistics` is the size."""

    def single_tests(self) -> list[str]:
        """The tests to compute, with each composite replaced by its parts."""
        parts = (part for test in self.tests for part in Composite.named(test).parts)
        return list(dict.fromkeys(parts))

    def levels(self, test: str) -> list[float]:
        """The level that decides whether a sample passes, and then the others."""
        return [(self.nominal_levels or {}).get(test, self.alpha), *self.other_levels]

    def quantities(self) -> list[str]:
        sizes = [f"size_{level:g}" for level in (self.alpha, *self.other_levels)]
        distance = ["ks_distance"] if self.judges_uniformity and "pvalues" in self.record else []
        return ["power", "passed", "mean_p", *sizes, *distance]

    def default_quantities(self) -> list[str]:
        return ["power", "mean_p"]

    def default_figures(self) -> list[str]:
        return ["pvalue_ecdf", "power_curve"] if len(self.settings()) > 1 else ["pvalue_ecdf"]

    def for_default_figures(self) -> Self:
        return self.model_copy(update={"record": (*self.record, "ecdf", "pvalues")})

    def test_labels(self) -> dict[str, str]:
        offered, labels = self.offered(), {}
        for test in self.tests:
            combination, parts = Composite.named(test)
            joined = " + ".join(offered[part] for part in parts)
            labels[test] = f"{combination.capitalize()}: {joined}" if combination else joined
        return labels

    def checked(self, folder: Path) -> Self:
        from poissonness.stats.composite import COMBINATIONS

        offered = self.offered()
        for test in self.tests:
            combination, parts = Composite.named(test)
            if ":" in test and combination not in COMBINATIONS:
                raise Fault(["tests"], f"{test!r} must start with one of {', '.join(COMBINATIONS)}")
            for part in (part for part in parts if part not in offered):
                stems = [name for name in offered if name.rpartition("_")[0] not in offered]
                cause = f"{part!r} is no test for sampling {self.sampling}"
                raise Fault(
                    ["tests"], f"{cause}; choose from {', '.join(stems)} and their variants"
                )
        for test in (self.nominal_levels or {}).keys() - set(self.tests):
            raise Fault(["nominal_levels", test], "is not among the tests")
        return self
