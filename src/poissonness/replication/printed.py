"""The papers' printed values, and our tables. Nothing outside this package reads the former."""

import csv
import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from poissonness.common.errors import InputError
from poissonness.common.files import PROJECT
from poissonness.studies.exhibits.numbering import PAPER_NAMES
from poissonness.studies.summary import Estimate, Key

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
    half_width: str = ""
    replications: int = 10_000

    @property
    def out_of(self) -> int:
        """What a count of passes is out of."""
        return stated_replications(self.paper, self.table)


def stated_replications(paper: str, table: int) -> int:
    return _REPLICATIONS.get((paper, table), 10_000)


def published_files() -> list[Path]:
    return [PROJECT / "resources" / "published" / f"{paper}.csv" for paper in PAPER_NAMES]


@cache
def printed_values() -> tuple[Printed, ...]:
    values = []
    for path in published_files():
        for row in read_csv(path):
            where = path.stem, int(row["table"])
            text = row["value"], row["half_width"]
            values.append(Printed(*where, key_of(row), *text, stated_replications(*where)))
    return tuple(values)


def table_path(paper: str, table: int) -> str:
    return f"{paper}/table_{table:02d}.csv"


class OurTables:
    """Our estimates, read on demand from the files that `path_of` gives for names in tables/."""

    def __init__(self, path_of: Callable[[str], Path]) -> None:
        self._path_of = path_of
        self._read: dict[str, dict[Key, Estimate]] = {}

    @property
    def names_read(self) -> list[str]:
        return list(self._read)

    def table(self, name: str) -> dict[Key, Estimate]:
        if name not in self._read:
            rows = read_csv(self._path_of(name))
            try:
                self._read[name] = {key_of(row): _estimate(row) for row in rows}
            except (KeyError, TypeError, ValueError) as error:
                raise self._remake(name, "is damaged") from error
        return self._read[name]

    def estimate(self, name: str, key: Key) -> Estimate:
        if key not in self.table(name):
            raise self._remake(name, f"lacks {key}")
        return self.table(name)[key]

    def _remake(self, name: str, fault: str) -> InputError:
        return InputError(f"{self._path_of(name)} {fault}: delete it and run again")


def read_csv(path: Path) -> list[dict[str, str]]:
    try:
        return list(csv.DictReader(path.read_text(encoding="utf-8-sig").splitlines()))
    except OSError as error:
        raise InputError(
            f"cannot read {path} ({error.strerror}): `poissonness replicate` makes the tables"
        ) from error
    except (UnicodeError, csv.Error) as error:
        raise InputError(f"{path} is damaged: delete it and run again") from error


def key_of(row: dict[str, str]) -> Key:
    return Key(*(row[name] for name in Key._fields))


def _estimate(row: dict[str, str]) -> Estimate:
    value, se = float(row["value"] or "nan"), float(row["se"] or "nan")
    if row["value"] and not math.isfinite(value + se):
        raise ValueError("not a number")
    return Estimate(
        **key_of(row)._asdict(),
        value=value,
        se=se,
        replications=int(row["replications"]),
        kurtosis=float(row["kurtosis"] or "nan"),
    )
