"""The job that writes the verdicts as tables/audit.csv and tables/audit_tables.csv."""

from pathlib import Path

from poissonness.replication.run import Run
from poissonness.replication.settings import ReportSettings
from poissonness.replication.verdicts import VERDICTS, Cell, JudgedTable
from poissonness.studies.exhibits.tidy import write_csv


def run(job: ReportSettings, *, tables: list[Path], output: list[Path]) -> None:
    judged, (of_cells, of_tables) = Run.of(tables, job.configured).tables, output
    for path, rows in {
        of_cells: [_cell_row(cell) for table in judged for cell in table.cells],
        of_tables: [_table_row(table) for table in judged],
    }.items():
        write_csv(path, list(rows[0]), (row.values() for row in rows))


def _cell_row(cell: Cell) -> dict[str, object]:
    printed = cell.printed
    return {
        "paper": printed.paper,
        "table": printed.table,
        **printed.key._asdict(),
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


def _table_row(table: JudgedTable) -> dict[str, object]:
    return {
        "paper": table.paper,
        "table": table.number,
        **{verdict: sum(c.verdict == verdict for c in table.cells) for verdict in VERDICTS},
        "verdict": table.verdict,
        "pvalue": _brief(table.pvalue),
        "weakest_check": table.weakest,
    }


def _brief(number: float) -> float:
    return float(f"{number:.3g}")
