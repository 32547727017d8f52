"""One run's results, as the documents draw on them."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Self

from poissonness.replication.claims.claim import Claim, read_claims
from poissonness.replication.printed import OurTables, table_path
from poissonness.replication.settings import Configured
from poissonness.replication.verdicts import Cell, JudgedTable, judge
from poissonness.studies.runner.recipe import KEY
from poissonness.studies.summary import Key


def by_output(keyed_files: Iterable[Path]) -> dict[str, Path]:
    """Below its last key, a keyed file has the path of its copy."""
    return {re.split(f"/{KEY}/", str(file))[-1]: file for file in keyed_files}


@dataclass(frozen=True)
class Run:
    path_of: Callable[[str], Path]  # an output, such as "tables/claims.csv"
    settings: Configured

    @classmethod
    def of(cls, keyed_files: Iterable[Path], settings: Configured) -> Self:
        return cls(by_output(keyed_files).__getitem__, settings)

    @cached_property
    def ours(self) -> OurTables:
        return OurTables(lambda name: self.path_of(f"tables/{name}"))

    @cached_property
    def tables(self) -> list[JudgedTable]:
        return judge(self.ours)

    @cached_property
    def claims(self) -> list[Claim]:
        return read_claims(self.path_of("tables/claims.csv"))

    @property
    def cells(self) -> list[Cell]:
        return [cell for table in self.tables for cell in table.cells]

    @property
    def missing_values(self) -> int:
        """The cells that the papers have, and our copies of them lack."""
        ours = (self.ours.table(table_path(table.paper, table.number)) for table in self.tables)
        return sum(map(len, ours)) - len(self.cells)

    def table(self, paper: str, number: int) -> JudgedTable:
        return next(t for t in self.tables if (t.paper, t.number) == (paper, number))

    def cell(
        self, paper: str, table: int, case: str, test: str, quantity: str, setting: str = ""
    ) -> Cell:
        key = Key(case, setting, test, quantity)
        return next(cell for cell in self.table(paper, table).cells if cell.printed.key == key)

    def claim(self, paper: str, name: str) -> Claim:
        return next(claim for claim in self.claims if (claim.paper, claim.id) == (paper, name))

    def value(self, file: str, case: str, test: str, quantity: str) -> float:
        return self.ours.estimate(file, Key(case, "", test, quantity)).value
