"""A verdict for every printed value, and for every table as a whole."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from scipy.special import chdtrc, ndtr, ndtri

from poissonness.papers.compare import compare_half_width, compare_value, half_width
from poissonness.papers.findings import Explanation, explanation, is_on_record
from poissonness.papers.printed import Estimate, Printed, Tables, printed_values, table_path
from poissonness.study.labels import PAPER_NAMES, exhibit_name

VERDICTS = ("agrees", "explained", "differs")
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
    def finding(self) -> str:
        return self.explanation.finding if self.explanation and self.verdict == "explained" else ""

    @property
    def on_record(self) -> bool:
        return is_on_record(self.printed, self.z)

    @property
    def half_width(self) -> float | None:
        return half_width(self.ours, self.printed.replications) if self.printed.half_width else None

    @property
    def name(self) -> str:
        where = " ".join(filter(None, self.printed.key))
        return f"{table_name(self.printed.paper, self.printed.table)}, {where}"


@dataclass(frozen=True)
class Table:
    paper: str
    number: int
    cells: list[Cell]
    pvalue: float  # allows for the number of checks within the table
    weakest: str

    @property
    def verdict(self) -> str:
        return "differs" if self.pvalue < _table_level() else "agrees"

    @property
    def fails(self) -> bool:
        """Whether it differs as a whole, also without the cells that are on record."""
        return _as_a_whole([cell for cell in self.cells if not cell.on_record])[0] < _table_level()

    @property
    def counts(self) -> Counter[str]:
        return Counter(cell.verdict for cell in self.cells)


def table_name(paper: str, number: int) -> str:
    return f"{PAPER_NAMES[paper]} {exhibit_name(paper, f'table_{number}')}"


@cache
def cell_level() -> float:
    return _RISK_OF_CELLS / sum(1 + bool(printed.half_width) for printed in printed_values())


@cache
def _table_level() -> float:
    return _RISK_OF_TABLES / len({(printed.paper, printed.table) for printed in printed_values()})


def judge(folder: Path, paper: str | None = None, number: int | None = None) -> list[Table]:
    """The verdicts on the tables in `folder`. They do not depend on how many are asked for."""
    ours = Tables(folder)
    cells = defaultdict(list)
    for printed in printed_values():
        if paper in (None, printed.paper) and number in (None, printed.table):
            cells[printed.paper, printed.table].append(_cell(printed, ours))
    return [Table(*where, group, *_as_a_whole(group)) for where, group in cells.items()]


def _cell(printed: Printed, tables: Tables) -> Cell:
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
            case, *column = cell.printed.key
            columns[" ".join(filter(None, column))].append(cell.residual)
            cases[case].append(-cell.residual if column[2] == "power" else cell.residual)
    if cases:
        yield _bias([sum(z) / len(z) for z in cases.values()]), "bias over the table"
    for name, scores in columns.items():
        if len(scores) > 1:
            yield _bias(scores), f"bias in {name}"
            yield float(chdtrc(len(scores), sum(z * z for z in scores))), f"scatter in {name}"


def _bias(scores: list[float]) -> float:
    return float(2 * ndtr(-abs(sum(scores)) / math.sqrt(len(scores))))


def failures(tables: Sequence[Table]) -> list[str]:
    """The differences that are not on record."""
    lines = [
        f"{cell.name}: printed {cell.printed.value}, ours {cell.ours.value:.5g}"
        + (
            f" (half-width: printed {cell.printed.half_width}, ours {cell.half_width:.2g})"
            if cell.half_width_pvalue < cell_level()
            else ""
        )
        for table in tables
        for cell in table.cells
        if cell.verdict == "differs" and not cell.on_record
    ]
    return lines + [
        f"{table_name(table.paper, table.number)} as a whole: "
        f"{table.weakest}, p = {table.pvalue:.1g}"
        for table in tables
        if table.fails
    ]


def headline(tables: Sequence[Table]) -> str:
    counts = sum((table.counts for table in tables), Counter[str]())
    return (
        f"Of {counts.total():,} printed values, {counts['agrees']:,} agree, "
        f"{counts['explained']:,} are explained by a finding, and {counts['differs']:,} differ."
    )


def strength(tables: Sequence[Table]) -> str:
    cells = [cell for table in tables for cell in table.cells]
    most = max(cells, key=lambda cell: cell.ours.replications)
    n, m = most.printed.replications, most.ours.replications
    threshold = -ndtri(cell_level() / 2)
    weak = "This audit is weak: it has fewer replications than the papers. " if m < n else ""
    return (
        f"{weak}With {m:,} replications, a cell must be off by {threshold:.1f} combined standard "
        f"errors to differ: {100 * threshold * math.sqrt((1 / n + 1 / m) / 4):.1f} points for a "
        "rate near 50%. Correct code fails on at most 1 seed in 100."
    )
