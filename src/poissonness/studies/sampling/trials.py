"""An experiment that tests each sample, and so estimates sizes and powers."""

import math
from abc import abstractmethod
from collections.abc import Iterable, Iterator
from functools import partial
from pathlib import Path
from typing import Annotated, ClassVar, Literal, NamedTuple, Self

import numpy as np
from pydantic import BeforeValidator, Field

from poissonness.common.arrays import Floats
from poissonness.common.errors import InputError
from poissonness.common.text import in_words
from poissonness.studies.keys import Name, no_repeats
from poissonness.studies.loading import script_of
from poissonness.studies.processes.declared import Fault, Level, under, with_example
from poissonness.studies.processes.model import Model, Sample
from poissonness.studies.records import Measured
from poissonness.studies.sampling.experiment import Experiment, FurtherTable
from poissonness.studies.sampling.own_test import OwnSamples, OwnTest

Recorded = Literal["ecdf", "pvalues", "scaled_distance", "statistic"]
# A measure that is 1 for each sample that every test is to reject, whatever its statistic.
FORCED_REJECTION = "overflow"
_EXAMPLE = (
    'tests: [lewis, {name: mine, statistic: "mine.py:f", rejects: large}, '
    '{name: other, pvalue: "mine.py:g"}]'
)


class Composite(NamedTuple):
    """A name such as "simes:cu+lewis", taken apart. A single test has no combination."""

    combination: str
    parts: tuple[str, ...]

    @classmethod
    def named(cls, name: str) -> Self:
        combination, colon, parts = name.partition(":")
        return cls(combination, tuple(parts.split("+"))) if colon else cls("", (name,))


def _entries_from(given: object) -> object:
    with with_example(_EXAMPLE):
        if not isinstance(given, list | tuple) or not given:
            raise InputError("must be a list of at least one test")
        entries: list[str | OwnTest] = []
        for index, entry in enumerate(given):
            with under(str(index)):
                if not (entry and isinstance(entry, str | dict)):
                    raise InputError("must be a test's name, or a mapping")
                entries.append(entry if isinstance(entry, str) else OwnTest.parse(entry))
        no_repeats(tuple(map(_name, entries)))
    return entries


def _name(entry: str | OwnTest) -> str:
    return entry if isinstance(entry, str) else entry.name


Tests = Annotated[tuple[Name | OwnTest, ...], Field(min_length=1), BeforeValidator(_entries_from)]


class Trials(Experiment):
    tests: Tests
    alpha: Level = 0.05
    other_levels: tuple[Level, ...] = ()
    nominal_levels: dict[str, Level] | None = None
    record: tuple[Recorded, ...] = ()
    null_case: Annotated[Name | None, Field(description="Adds the size-adjusted power.")] = None
    compare_with: Annotated[
        Name | None, Field(description="Adds each test's difference in power from this one.")
    ] = None
    target_power: Annotated[
        Level | None, Field(description="Adds the size at which each test reaches this power.")
    ] = None

    # Whether to estimate how far the p-values are from uniform, if they are recorded.
    judges_uniformity: ClassVar[bool] = False
    # What a user's test is called with. Empty if this scheme takes none.
    own_arguments: ClassVar[tuple[str, ...]] = ()

    @abstractmethod
    def offered(self) -> dict[str, str]:
        """The names of the built-in single tests that it can run, with their labels."""

    @abstractmethod
    def statistics(self, observed: Floats, model: Model, size: float) -> Iterator[Measured]:
        """Those of the built-in tests."""

    @abstractmethod
    def pvalues(self, test: str, statistics: Floats, size: float, seed: int) -> Floats:
        """The `test` stage, for a built-in test. The last column of `statistics` is the size."""

    def observed(
        self, sample: Sample, model: Model, size: float, rng: np.random.Generator
    ) -> Floats:
        """What the tests see: a row for each replication."""
        assert isinstance(sample, np.ndarray)
        return sample

    def observed_under_null(
        self, rows: int, model: Model, size: float, rng: np.random.Generator
    ) -> Floats:
        """The same under the null hypothesis, for a scheme that takes a user's tests."""
        raise NotImplementedError

    def null_name(self, model: Model) -> str:
        """The same for all cases that have the same null hypothesis."""
        return ""

    def own_samples(self, observed: Floats, size: float) -> OwnSamples:
        return observed.copy()

    def measure(
        self, sample: Sample, model: Model, size: float, rng: np.random.Generator
    ) -> Iterator[Measured]:
        observed = self.observed(sample, model, size, rng)
        yield from self.statistics(observed, model, size)
        yield from self.measure_own(self.own_tests().values(), observed, size, rng)

    def measure_own(
        self, tests: Iterable[OwnTest], observed: Floats, size: float, rng: np.random.Generator
    ) -> list[Measured]:
        samples, seed = partial(self.own_samples, observed, size), int(rng.integers(2**32))
        return [test.measured(samples, [size] if self.is_timed else [], seed) for test in tests]

    def test_names(self) -> list[str]:
        return list(map(_name, self.tests))

    def own_tests(self) -> dict[str, OwnTest]:
        return {test.name: test for test in self.tests if isinstance(test, OwnTest)}

    def own_statistics(self) -> list[OwnTest]:
        return [test for test in self.own_tests().values() if test.gives == "statistic"]

    def built_in_tests(self) -> list[str]:
        """Those to compute, with each composite replaced by its parts."""
        parts = (part for test in self.test_names() for part in Composite.named(test).parts)
        return [part for part in dict.fromkeys(parts) if part not in self.own_tests()]

    def scripts(self) -> list[Path]:
        found = (script_of(test.reference) for test in self.own_tests().values())
        return [script for script in found if script]

    def null_samples(self, test: str, replications: int) -> int:
        """How many calibrate a single test. It is 0 for one that needs none.

        A small study gets ten for each replication, up to SciPy's 9,999, and a large one as many as
        it has, up to 99,999. One short of a round number makes the usual levels exact.
        """
        if all(own.name != test for own in self.own_statistics()):
            return 0
        wanted = max(min(10 * replications, 10_000), min(replications, 100_000))
        return 1000 * math.ceil(wanted / 1000) - 1

    def levels(self, test: str) -> list[float]:
        """The level that decides whether a sample passes, and then the others."""
        deciding = (self.nominal_levels or {}).get(test, self.alpha)
        return list(dict.fromkeys([deciding, self.alpha, *self.other_levels]))

    def calibrates(self) -> bool:
        return bool(self.own_statistics())

    def compares(self) -> bool:
        return bool(self.null_case or self.compare_with or self.target_power)

    def quantities(self) -> list[str]:
        distance = ["ks_distance"] if self.judges_uniformity and "pvalues" in self.record else []
        compared = (
            quantity for table in self.further_tables().values() for quantity in table.quantities
        )
        return [*self.default_quantities(), "passed", f"size_{self.alpha:g}", *distance, *compared]

    def default_quantities(self) -> list[str]:
        adjusted = ["adjusted_power"] if self.null_case else []
        return ["power", *adjusted, "mean_p", *(f"size_{x:g}" for x in self.other_levels)]

    def further_tables(self) -> dict[str, FurtherTable]:
        tables = {}
        if self.compare_with:
            baseline = (labels := self.test_labels()).pop(self.compare_with)
            title = f"the power of {in_words(list(labels.values()))}, less that of {baseline}"
            tables["differences"] = FurtherTable(title, ("difference",))
        if self.target_power:
            title = f"the size that gives a power of {self.target_power:g}, and its 95% interval"
            tables["sizes"] = FurtherTable(title, ("size", "low", "high"))
        return tables

    def default_figures(self, *, varied: bool) -> list[str]:
        wanted = {
            "pvalue_ecdf": True,
            "power_curve": len(self.settings()) > 1,
            "power_by_parameter": varied,
            "size_power": self.null_case and len(self.cases or ()) > 1,
        }
        return [notebook for notebook, is_wanted in wanted.items() if is_wanted]

    def for_default_figures(self) -> Self:
        return self.model_copy(update={"record": (*self.record, "ecdf", "pvalues")})

    def test_labels(self) -> dict[str, str]:
        offered, labels = self.offered(), {}
        for test in self.test_names():
            combination, parts = Composite.named(test)
            joined = " + ".join(offered.get(part, part) for part in parts)
            labels[test] = f"{combination.capitalize()}: {joined}" if combination else joined
        return labels

    def checked(self, folder: Path) -> Self:
        with under("tests"), with_example(_EXAMPLE):
            tests = [self._checked_entry(index, folder) for index in range(len(self.tests))]
        names = self.test_names()
        for test in (self.nominal_levels or {}).keys() - set(names):
            raise Fault(["nominal_levels", test], "is not among the tests")
        if self.compare_with and (self.compare_with not in names or len(names) == 1):
            raise Fault(["compare_with"], f"must be one of several tests, here {', '.join(names)}")
        if self.null_case and self.null_case not in (cases := self.cases or ()):
            raise Fault(["null_case"], f"must be one of the cases {', '.join(cases)}")
        if self.target_power and len(self.settings()) < 2:
            raise Fault(["target_power"], "needs two sizes or more, as in sizes: [100, 200, 400]")
        return self.model_copy(update={"tests": tuple(tests)})

    def _checked_entry(self, index: int, folder: Path) -> str | OwnTest:
        from poissonness.stats.composite import COMBINATIONS

        test, offered = self.tests[index], self.offered()
        if isinstance(test, OwnTest):
            with under(str(index)):
                if not self.own_arguments:
                    raise InputError(f"sampling {self.sampling} takes no test of your own")
                if test.name in (*offered, *offered.values()):
                    raise Fault(["name"], f"{test.name} is a built-in test, so choose another name")
                return test.checked(folder, self.own_arguments)
        combination, parts = Composite.named(test)
        if ":" in test and combination not in COMBINATIONS:
            raise InputError(f"{test!r} must start with one of {', '.join(COMBINATIONS)}")
        for part in (part for part in parts if part not in offered | self.own_tests()):
            stems = [name for name in offered if name.rpartition("_")[0] not in offered]
            cause = f"{part!r} is no test for sampling {self.sampling}"
            raise InputError(f"{cause}; choose from {', '.join(stems)} and their variants")
        return test

    def liberal(self, tests: list[str], reason: str) -> Iterator[str]:
        """A caution, unless there are no such tests."""
        if tests:
            advice = (
                "Go by the adjusted power" if self.null_case else "Add a null_case to allow for it"
            )
            effect = "may reject a true null hypothesis too often, which overstates the power"
            yield f"{', '.join(tests)} {effect}, because {reason}. {advice}."
