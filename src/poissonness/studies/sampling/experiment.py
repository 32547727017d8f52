"""What a sampling scheme is. To add one, subclass `Experiment` in a file of sampling/."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Annotated, ClassVar, NamedTuple, Self

import numpy as np
from pydantic import Field

from poissonness.common.arrays import Floats
from poissonness.studies.keys import Distinct, Names
from poissonness.studies.processes.declared import Declared
from poissonness.studies.processes.model import ArrivalModel, Model, Sample
from poissonness.studies.records import Measured

Size = Annotated[float, Field(gt=0, le=1_000_000)]
Sizes = Annotated[tuple[Size, ...], Distinct, Field(min_length=1)]


class FurtherTable(NamedTuple):
    title: str
    quantities: tuple[str, ...]


class Experiment(Declared, ABC):
    """One way of sampling some cases, and what to measure.

    A subclass declares its name as ``sampling: Literal["queue"] = "queue"``, and its keys as
    further fields. Every job imports every subclass, so each imports Numba only where it is used.
    """

    sampling: str
    cases: Names | None = None

    # What its cases must be.
    case_type: ClassVar[type[Model]] = ArrivalModel  # type: ignore[type-abstract]
    # A key that asks for this scheme when a file does not name one.
    implied_by: ClassVar[str | None] = None
    # The letter for its size, as in "t=200".
    symbol: ClassVar[str] = ""
    # Whether it needs a path to last for a time, and not only to have a number of gaps.
    is_timed: ClassVar[bool] = False

    @abstractmethod
    def measure(
        self, sample: Sample, model: Model, size: float, rng: np.random.Generator
    ) -> Iterator[Measured]:
        """The `transform` stage, for one block of replications and one setting."""

    @abstractmethod
    def quantities(self) -> list[str]:
        """What a table can show of it."""

    def default_quantities(self) -> list[str]:
        return self.quantities()

    def further_tables(self) -> dict[str, FurtherTable]:
        """Those that its keys ask for, by name."""
        return {}

    def default_figures(self, *, varied: bool) -> list[str]:
        """The notebooks that a study gets if this is its only experiment."""
        return []

    def for_default_figures(self) -> Self:
        """With whatever those figures need recorded."""
        return self

    def test_labels(self) -> dict[str, str]:
        """Its tests' names, in order, with how each is shown to a reader."""
        return {}

    def all_sizes(self) -> Sequence[float]:
        """One for each setting. Empty if the case decides the size."""
        return ()

    def settings(self) -> dict[str, float]:
        named = {f"{self.symbol}={_plain(size)}": size for size in self.all_sizes()}
        return named or {"": 0}

    def path_length(self) -> float:
        """The most gaps, or time, that it takes from a path."""
        return max(self.all_sizes(), default=0)

    def checked(self, folder: Path) -> Self:
        """Make the checks that are too slow to repeat in each job. Files are found in `folder`."""
        return self

    def check_case(self, model: Model) -> None:
        """Raise if one of its keys cannot go with this case."""

    def cautions(self, cases: Mapping[str, Model]) -> Iterator[str]:
        """What may mislead a reader of its results, for these cases."""
        return iter(())

    def admits_negative_values(self) -> bool:
        return False

    def scripts(self) -> list[Path]:
        """The user's Python files that it runs."""
        return []

    def calibrates(self) -> bool:
        """Whether it needs the stage `calibrate`."""
        return False

    def compares(self) -> bool:
        """Whether it needs the stage `compare`."""
        return False


class SystemExperiment(Experiment):
    """One that feeds the sample to a system. `measure` is given the outcome, not the sample."""

    @abstractmethod
    def simulate(self, sample: Sample, size: float, rng: np.random.Generator) -> Floats:
        """Its part of the `simulate` stage: a row for each replication."""


def _plain(size: float) -> float:
    return int(size) if size == int(size) else size
