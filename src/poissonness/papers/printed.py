"""The papers' printed values, and our tables. Nothing outside this package reads the former."""

import csv
import math
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from poissonness.errors import InputError
from poissonness.files import PROJECT
from poissonness.study.labels import PAPER_NAMES

Key = tuple[str, str, str, str]  # case, setting, test, quantity
_KEY = ("case", "setting", "test", "quantity")
# The tables of the findings that need an experiment of their own.
EVIDENCE = ("findings/subinterval-rows.csv", "findings/cdf-overflow.csv")
# As the papers state. Every other table has 10,000 replications.
_REPLICATIONS = {
    ("kim_whitt_2014", 1): 100,
    ("kim_whitt_2014", 11): 50,
    ("kim_whitt_2014", 12): 100,
}


@dataclass(frozen=True)
class Printed:
    """Value and half-width stay text, as their decimals give the rounding."""

    paper: str
    table: int
    key: Key
    value: str
    half_width: str

    @property
    def replications(self) -> int:
        return _REPLICATIONS.get((self.paper, self.table), 10_000)


@dataclass(frozen=True)
class Estimate:
    value: float
    se: float
    replications: int
    kurtosis: float

    @property
    def variance(self) -> float:
        """Of one replication."""
        return self.se**2 * self.replications


def published_files() -> list[Path]:
    return [PROJECT / "resources" / "published" / f"{paper}.csv" for paper in PAPER_NAMES]


@cache
def printed_values() -> tuple[Printed, ...]:
    return tuple(
        Printed(path.stem, int(row["table"]), _key(row), row["value"], row["half_width"])
        for path in published_files()
        for row in read_csv(path)
    )


def table_path(paper: str, table: int) -> str:
    return f"{paper}/table_{table:02d}.csv"


class Tables:
    """Our estimates, read on demand from a `tables` folder."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._read: dict[str, dict[Key, Estimate]] = {}

    def estimate(self, name: str, key: Key) -> Estimate:
        path = self._folder / name
        try:
            if name not in self._read:
                self._read[name] = {_key(row): _estimate(row) for row in read_csv(path)}
            return self._read[name][key]
        except (KeyError, TypeError, ValueError) as error:
            if isinstance(error, InputError):
                raise
            raise InputError(
                f"{path} is damaged or lacks {' '.join(filter(None, key))}: delete it and run again"
            ) from error


def read_csv(path: Path) -> list[dict[str, str]]:
    try:
        return list(csv.DictReader(path.read_text(encoding="utf-8-sig").splitlines()))
    except OSError as error:
        raise InputError(
            f"cannot read {path} ({error.strerror}): `poissonness replicate` makes the tables"
        ) from error


def _key(row: dict[str, str]) -> Key:
    case, setting, test, quantity = (row[name] for name in _KEY)
    return case, setting, test, quantity


def _estimate(row: dict[str, str]) -> Estimate:
    value, se = float(row["value"] or "nan"), float(row["se"] or "nan")
    if row["value"] and not math.isfinite(value + se):
        raise ValueError("not a number")
    return Estimate(value, se, int(row["replications"]), float(row["kurtosis"] or 3))
