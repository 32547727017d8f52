"""What a model is. To add one, subclass `IndependentGaps` or `NamedModel` in a file of models/."""

import itertools
import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import ClassVar, Self

import numpy as np

from poissonness.common.arrays import Floats
from poissonness.common.errors import InputError
from poissonness.stats.nulls import Null
from poissonness.studies.processes.declared import Declared
from poissonness.studies.processes.paths import Paths, after_burn_in

# A row for each replication.
Sample = Paths | Floats
Sampler = Callable[[np.random.Generator], Sample]
# Gaps are drawn this many to a row at a time, so a longer path begins with the shorter one.
CHUNK = 256


class Model(Declared, ABC):
    """What a case of a study draws its samples from."""

    @abstractmethod
    def sampler(self, rows: int, count: int, horizon: float) -> Sampler:
        """Draws `rows` samples. A path has at least `count` gaps, and lasts beyond `horizon`."""

    @property
    def length(self) -> int:
        """The values in one sample, if the model and not the experiment decides it."""
        return 1

    @property
    def work(self) -> float:
        """The time to draw a value, in units of that for a simple model."""
        return 1

    def checked(self, folder: Path) -> Self:
        """Make the checks that are too slow to repeat in each job. Files are found in `folder`."""
        return self

    def cautions(self) -> list[str]:
        """What is doubtful about a checked model, but does not stop it from running."""
        return []

    @property
    def script(self) -> Path | None:
        """The user's Python file that draws the samples, if there is one."""
        return None


class ArrivalModel(Model):
    """A stationary sequence of gaps. Their mean is 1, unless they can be negative."""

    @abstractmethod
    def chunks(self, rng: np.random.Generator, rows: int, expected: int) -> Iterator[Floats]:
        """The gaps of `rows` independent paths, as an endless sequence of arrays side by side.

        About `expected` gaps of each path will be used.
        """

    @property
    def is_positive(self) -> bool:
        return True

    @property
    def mean(self) -> float:
        return 1.0 if self.is_positive else 0.0

    def check_mean(self) -> None:
        """Raise if `mean` is not to be relied on."""

    def null(self) -> Null:
        """The null hypothesis that a sample is from this model."""
        raise InputError("this model has no known cdf, so it cannot be a null hypothesis")

    def long_run_dispersion(self) -> float:
        """The limit of Var N(t) / E N(t): the gaps' scv × (1 + 2 × their summed correlations)."""
        raise InputError("this model has no known index of dispersion")

    def paths(self, rng: np.random.Generator, rows: int, count: int, horizon: float) -> Paths:
        return after_burn_in(lambda expected: self.chunks(rng, rows, expected), count, horizon)

    def sampler(self, rows: int, count: int, horizon: float) -> Sampler:
        return lambda rng: self.paths(rng, rows, count, horizon)


class NamedModel(ArrivalModel):
    """One that a study asks for as ``{model: erlang, k: 2}``, or by its short name, "e2".

    A subclass declares its name as ``model: Literal["erlang"] = "erlang"``, and its parameters as
    further fields.
    """

    model: str
    # Templates over the parameters, such as "e{k}" and "E{k}".
    short_name: ClassVar[str]
    label: ClassVar[str]

    @classmethod
    def numbers_in(cls, name: str) -> dict[str, str] | None:
        """What fills the blanks of `short_name` to give this name, if anything does."""
        pattern = re.sub(r"\\{(\w+)\\}", r"(?P<\1>\\d+(?:\\.\\d+)?)", re.escape(cls.short_name))
        match = re.fullmatch(pattern, name)
        return match.groupdict() if match else None

    @classmethod
    def parameters_from(cls, numbers: dict[str, str]) -> dict[str, float]:
        """The parameters that those numbers stand for."""
        return {name: float(number) for name, number in numbers.items()}


class IndependentGaps(NamedModel):
    """A renewal process."""

    @abstractmethod
    def draw(self, rng: np.random.Generator, size: tuple[int, ...]) -> Floats: ...

    def chunks(self, rng: np.random.Generator, rows: int, expected: int) -> Iterator[Floats]:
        return (self.draw(rng, (rows, CHUNK)) for _ in itertools.count())
