"""A study's estimates and curves, as `aggregate` stores them in summary.json."""

import json
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple, Self, TypedDict, TypeVar, Unpack

import numpy as np

from poissonness.common.arrays import Floats
from poissonness.common.errors import InputError
from poissonness.common.files import damaged, write_text

VERSION = 1
_OPTIONAL = ("value", "se", "kurtosis")


class Key(NamedTuple):
    """What tells the rows of a table apart."""

    case: str
    setting: str
    test: str
    quantity: str

    def __str__(self) -> str:
        return " ".join(filter(None, self))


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

    def write(self, path: Path) -> None:
        estimates = [
            vars(row) | {key: None for key in _OPTIONAL if math.isnan(getattr(row, key))}
            for row in self.all_estimates
        ]
        stored = {
            "version": VERSION,
            "seed": self.seed,
            "replications": self.replications,
            "estimates": estimates,
            "ecdf_grid": self.ecdf_grid.tolist(),
            "curves": [vars(curve) for curve in self.all_curves],
        }
        write_text(path, json.dumps(stored))

    @classmethod
    def read(cls, path: Path) -> Self:
        try:
            stored = json.loads(path.read_bytes())
            if stored["version"] == VERSION:
                estimates = [
                    Estimate(**row | {key: math.nan for key in _OPTIONAL if row.get(key) is None})
                    for row in stored["estimates"]
                ]
                curves = [Curve(**curve) for curve in stored["curves"]]
                grid = np.array(stored["ecdf_grid"])
                return cls(stored["seed"], stored["replications"], grid, estimates, curves)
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
