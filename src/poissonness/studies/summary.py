"""A study's estimates and curves, as `aggregate` stores them in summary.json."""

import json
import math
from collections import defaultdict
from collections.abc import Container, Iterable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, NamedTuple, Self, TypedDict, TypeVar, Unpack

import numpy as np

from poissonness.common.arrays import Floats
from poissonness.common.errors import InputError
from poissonness.common.files import damaged, write_text
from poissonness.studies.records import Where

# Version 2 adds the keys `varied` and `null_cases`. It is written only for a study that has either.
_VERSIONS = (1, 2)
_OPTIONAL = ("value", "se", "kurtosis")


class Key(NamedTuple):
    """What tells the rows of a table apart."""

    case: str
    setting: str
    test: str
    quantity: str

    def __str__(self) -> str:
        return " ".join(filter(None, self))


class Point(NamedTuple):
    line: str  # the grid's name, with the values of its other parameters
    parameter: str
    value: float


@dataclass(frozen=True)
class Varied:
    """A case's place in a grid."""

    family: str
    parameters: dict[str, Any]

    def along(self, parameter: str | None = None) -> Point | None:
        """For a figure against that parameter, or against the first that is a number."""
        for name, value in self.parameters.items():
            if parameter in (None, name) and type(value) in (int, float):
                others = ", ".join(f"{k}={v}" for k, v in self.parameters.items() if k != name)
                return Point(f"{self.family}({others})" if others else self.family, name, value)
        return None


@dataclass(frozen=True, kw_only=True)
class Estimate:
    """A mean over replications. What too few of them leave undefined is NaN."""

    experiment: str = ""
    setting: str = ""
    case: str = ""
    test: str = ""
    quantity: str = ""
    value: float
    se: float
    replications: int
    too_small: int = 0  # replications that were too small to test, or to give a value
    kurtosis: float = math.nan

    @property
    def key(self) -> Key:
        return Key(self.case, self.setting, self.test, self.quantity)

    @property
    def where(self) -> Where:
        return Where(self.experiment, self.setting, self.case, self.test)

    @property
    def size(self) -> float:
        """That of its setting. NaN if the case decides the size."""
        number = self.setting.partition("=")[2]
        return int(number) if number.isdigit() else float(number or math.nan)

    @property
    def variance(self) -> float:
        """Of one replication."""
        return self.se**2 * self.replications


@dataclass(frozen=True, kw_only=True)
class Curve:
    experiment: str
    setting: str
    case: str
    test: str
    name: str
    values: list[float]


class Filter(TypedDict, total=False):
    experiment: str
    setting: str
    case: str
    test: str
    quantity: str  # of an estimate
    name: str  # of a curve


_Row = TypeVar("_Row", Estimate, Curve)


@dataclass(frozen=True)
class Summary:
    seed: int
    replications: int
    ecdf_grid: Floats
    all_estimates: Sequence[Estimate]
    all_curves: Sequence[Curve]
    varied: dict[str, Varied] = field(default_factory=dict)  # by case
    null_cases: dict[str, str] = field(default_factory=dict)  # by experiment

    def estimates(self, **where: Unpack[Filter]) -> list[Estimate]:
        return _matching(self.all_estimates, where)

    def estimate(self, **where: Unpack[Filter]) -> Estimate:
        (only,) = self.estimates(**where)
        return only

    def curves(self, **where: Unpack[Filter]) -> list[Curve]:
        return _matching(self.all_curves, where)

    def curve(self, **where: Unpack[Filter]) -> Floats:
        (only,) = self.curves(**where)
        return np.array(only.values)

    def parameters(self, case: str, other_columns: Container[str]) -> dict[str, Any]:
        """A column for each varied parameter of the study, which is None unless the case has it."""
        names = distinct(name for place in self.varied.values() for name in place.parameters)
        values = self.varied[case].parameters if case in self.varied else {}
        return {name + "_parameter" * (name in other_columns): values.get(name) for name in names}

    def notes_on_failures(self, rows: Iterable[Estimate]) -> list[str]:
        """For those tests of these rows that raised an error or gave NaN."""
        most: dict[str, int] = defaultdict(int)
        shown = {(row.experiment, row.case, row.test) for row in rows}
        for row in self.estimates(quantity="power"):
            if (row.experiment, row.case, row.test) in shown:
                most[row.test] = max(most[row.test], self.replications - row.replications)
        return [
            f"The test {test} failed on up to {failed:,} samples of a cell, which are left out."
            for test, failed in most.items()
            if failed
        ]

    def write(self, path: Path) -> None:
        estimates = [
            vars(row) | {key: None for key in _OPTIONAL if not math.isfinite(getattr(row, key))}
            for row in self.all_estimates
        ]
        stored = {
            "version": 1,
            "seed": self.seed,
            "replications": self.replications,
            "estimates": estimates,
            "ecdf_grid": self.ecdf_grid.tolist(),
            "curves": [vars(curve) for curve in self.all_curves],
        }
        if self.varied or self.null_cases:
            varied = {case: vars(place) for case, place in self.varied.items()}
            stored |= {"version": 2, "varied": varied, "null_cases": self.null_cases}
        write_text(path, json.dumps(stored))

    @classmethod
    def read(cls, path: Path) -> Self:
        try:
            stored = json.loads(path.read_bytes())
            if stored["version"] in _VERSIONS:
                estimates = [
                    Estimate(**row | {key: math.nan for key in _OPTIONAL if row.get(key) is None})
                    for row in stored["estimates"]
                ]
                curves = [Curve(**curve) for curve in stored["curves"]]
                grid = np.array(stored["ecdf_grid"])
                varied = {case: Varied(**v) for case, v in stored.get("varied", {}).items()}
                seed, n, nulls = (
                    stored["seed"],
                    stored["replications"],
                    stored.get("null_cases", {}),
                )
                return cls(seed, n, grid, estimates, curves, varied, nulls)
        except (ValueError, KeyError, TypeError) as error:
            raise damaged(path) from error
        raise InputError(f"{path} has version {stored['version']}: upgrade poissonness")

    @classmethod
    def joined(cls, paths: Sequence[Path]) -> Self:
        """Of several batches of one study's cases."""
        parts = list(map(cls.read, paths))
        estimates = [estimate for part in parts for estimate in part.all_estimates]
        curves = [curve for part in parts for curve in part.all_curves]
        return replace(parts[0], all_estimates=estimates, all_curves=curves)


def run(*, estimates: list[Path], output: Path) -> None:
    Summary.joined(estimates).write(output)


def distinct(names: Iterable[str]) -> list[str]:
    """In the order in which they first come."""
    return list(dict.fromkeys(names))


def _matching(rows: Sequence[_Row], where: Filter) -> list[_Row]:
    return [row for row in rows if where.items() <= vars(row).items()]
