"""A verdict for every printed value, and for every table as a whole."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from scipy.special import chdtrc, ndtr

from poissonness.replication.amendments import Explanation, explanation
from poissonness.replication.compare import compare_half_width, compare_value, half_width
from poissonness.replication.on_record import open_tables, recorded
from poissonness.replication.printed import OurTables, Printed, printed_values, table_path
from poissonness.studies.exhibits.numbering import PAPER_NAMES, exhibit_name
from poissonness.studies.summary import Estimate

VERDICTS = ("agrees", "explained", "differs")
STANDINGS = ("agrees", "explained", "on record", "differs")
# Correct code fails the audit on at most 1 seed in 100. Bonferroni's rule splits that risk.
_RISK_OF_CELLS, _RISK_OF_TABLES = 0.008, 0.002


@dataclass(frozen=True)
class Cell:
    printed: Printed
    ours: Estimate
    z: float
    pvalue: float
    half_width_pvalue: float
    explanation: Explanation | None
    verdict: str
    residual: float | None  # z against the finding's experiment, if any; None if uninformative

    @property
    def finding(self) -> str | None:
        return (
            self.explanation.finding if self.explanation and self.verdict == "explained" else None
        )

    @property
    def remark(self) -> str:
        return self.finding or self.standing

    @property
    def standing(self) -> str:
        """The verdict as a reader is told it. Noise alone may let a cell on record agree."""
        if self.on_record:
            return "differs" if self.fails else "on record"
        return self.verdict

    @property
    def our_value(self) -> str:
        return like_printed(self.ours.value, self.printed.value)

    @property
    def on_record(self) -> Printed | None:
        """Our recorded value, for a cell that is known not to be reproduced."""
        return recorded(self.printed)

    @property
    def fails(self) -> bool:
        if self.on_record:
            return compare_value(self.on_record, self.ours).pvalue < cell_level()
        return self.verdict == "differs"

    @property
    def half_width(self) -> float | None:
        return half_width(self.ours, self.printed.replications) if self.printed.half_width else None

    @property
    def name(self) -> str:
        return f"{table_name(self.printed.paper, self.printed.table)}, {self.printed.key}"


@dataclass(frozen=True)
class JudgedTable:
    paper: str
    number: int
    cells: list[Cell]
    pvalue: float  # allows for the number of checks within the table
    weakest: str

    @property
    def name(self) -> str:
        return table_name(self.paper, self.number)

    @property
    def verdict(self) -> str:
        """One with cells on record differs, whatever this run's own p-value."""
        known = (self.paper, self.number) in open_tables()
        return "differs" if known or self.pvalue < _table_level() else "agrees"

    @property
    def is_reproduced(self) -> bool:
        return self.verdict == "agrees" and not self.counts["differs"]

    @property
    def fails(self) -> bool:
        """Whether it differs as a whole, also without the cells that are on record."""
        return _as_a_whole([cell for cell in self.cells if not cell.on_record])[0] < _table_level()

    @property
    def counts(self) -> Counter[str]:
        return Counter(cell.standing for cell in self.cells)


def like_printed(value: float, printed: str) -> str:
    return f"{value:.{len(printed.partition('.')[2])}f}"


def table_name(paper: str, number: int) -> str:
    return f"{PAPER_NAMES[paper]} {exhibit_name(paper, f'table_{number}')}"


@cache
def cell_level() -> float:
    return _RISK_OF_CELLS / sum(1 + bool(printed.half_width) for printed in printed_values())


@cache
def _table_level() -> float:
    return _RISK_OF_TABLES / len({(printed.paper, printed.table) for printed in printed_values()})


def judge(
    tables: Path | OurTables, paper: str | None = None, number: int | None = None
) -> list[JudgedTable]:
    """The verdicts on the tables in a folder. They do not depend on how many are asked for."""
    ours = OurTables(tables.joinpath) if isinstance(tables, Path) else tables
    cells = defaultdict(list)
    for printed in printed_values():
        if paper in (None, printed.paper) and number in (None, printed.table):
            cells[printed.paper, printed.table].append(_cell(printed, ours))
    return [JudgedTable(*where, group, *_as_a_whole(group)) for where, group in cells.items()]


def _cell(printed: Printed, tables: OurTables) -> Cell:
    ours = tables.estimate(table_path(printed.paper, printed.table), printed.key)
    comparison = compare_value(printed, ours)
    width = compare_half_width(printed, ours, printed.replications)
    other = explanation(printed, ours, tables)
    if min(comparison.pvalue, width) >= cell_level():
        verdict = "agrees"
    else:
        verdict = "explained" if other and other.pvalue >= cell_level() else "differs"
    best = other.comparison if other else comparison
    residual = best.z if best.informative else None
    return Cell(printed, ours, comparison.z, comparison.pvalue, width, other, verdict, residual)


def _as_a_whole(cells: list[Cell]) -> tuple[float, str]:
    checks = list(_joint_checks(cells))
    p, name = min(checks, default=(1.0, "no cell is precise enough"))
    return min(1.0, p * max(1, len(checks))), name


def _joint_checks(cells: list[Cell]) -> Iterator[tuple[float, str]]:
    """Cells of one case share sample paths, and different cases share none.

    So the z of a column are independent. And a case's mean z has a variance of at most 1, however
    its cells are correlated.
    """
    columns, cases = defaultdict(list), defaultdict(list)
    for cell in cells:
        if cell.residual is not None:
            key = cell.printed.key
            columns[str(key._replace(case=""))].append(cell.residual)
            # A power rises as the other quantities fall.
            cases[key.case].append(-cell.residual if key.quantity == "power" else cell.residual)
    if cases:
        yield _bias([sum(z) / len(z) for z in cases.values()]), "bias over the table"
    for name, scores in columns.items():
        if len(scores) > 1:
            yield _bias(scores), f"bias in {name}"
            yield float(chdtrc(len(scores), sum(z * z for z in scores))), f"scatter in {name}"


def _bias(scores: list[float]) -> float:
    return float(2 * ndtr(-abs(sum(scores)) / math.sqrt(len(scores))))
