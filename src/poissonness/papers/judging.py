"""The job that writes the verdicts as tables/audit.csv and tables/audit_tables.csv."""

from pathlib import Path
from typing import Any

from poissonness.files import write_text
from poissonness.papers.verdicts import VERDICTS, Cell, Table, judge
from poissonness.study.layout import DIMENSIONS
from poissonness.study.tabulate import csv_text


def run(job: dict[str, Any], inputs: list[Path], outputs: list[Path]) -> None:
    tables = judge(outputs[0].parent)
    cells = [_cell_row(cell) for table in tables for cell in table.cells]
    for path, rows in zip(outputs, (cells, list(map(_table_row, tables))), strict=True):
        write_text(path, csv_text(list(rows[0]), rows))


def _cell_row(cell: Cell) -> dict[str, Any]:
    printed = cell.printed
    return {
        "paper": printed.paper,
        "table": printed.table,
        **dict(zip(DIMENSIONS, printed.key, strict=True)),
        "published": printed.value,
        "ours": cell.ours.value,
        "se": cell.ours.se,
        "z": round(float(cell.z), 2) + 0.0,
        "verdict": cell.verdict,
        "finding": cell.finding,
        "on_record": "yes" if cell.on_record else "",
        "pvalue": _brief(cell.pvalue),
        "published_half_width": printed.half_width,
        "ours_half_width": cell.half_width and _brief(cell.half_width),
        "half_width_pvalue": _brief(cell.half_width_pvalue) if printed.half_width else None,
        "experiment": cell.explanation.value if cell.explanation else None,
        "experiment_pvalue": _brief(cell.explanation.pvalue) if cell.explanation else None,
    }


def _table_row(table: Table) -> dict[str, Any]:
    return {
        "paper": table.paper,
        "table": table.number,
        **{verdict: table.counts[verdict] for verdict in VERDICTS},
        "verdict": table.verdict,
        "pvalue": _brief(table.pvalue),
        "weakest_check": table.weakest,
    }


def _brief(number: float) -> float:
    return float(f"{number:.3g}")
