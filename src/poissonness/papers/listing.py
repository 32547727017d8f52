"""The audit as a few plain tables, shared by the terminal, the Markdown file and the web page."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from poissonness.papers.findings import SUMMARIES
from poissonness.papers.verdicts import VERDICTS, Cell, Table, table_name
from poissonness.study.labels import PAPER_NAMES, exhibit_name

MARKS = {"agrees": "✓", "explained": "◆", "differs": "✗", "untested": "?"}


class Listing(NamedTuple):
    title: str
    headings: list[str]
    rows: list[list[str]]
    labels: int  # this many leading columns are text, and the others numbers


def counts(tables: Sequence[Table]) -> Listing:
    rows = []
    for paper in dict.fromkeys(table.paper for table in tables):
        own = [table for table in tables if table.paper == paper]
        for table in own:
            whole = f"{marked(table.verdict)} (p = {table.pvalue:.2g})"
            rows.append([table_name(paper, table.number), whole, *_tally(table.counts)])
        if len(own) > 1:
            total = sum((table.counts for table in own), Counter[str]())
            rows.append([f"{PAPER_NAMES[paper]}, all", "", *_tally(total)])
    return Listing(
        "Verdicts by table", ["Table", "As a whole", "Agrees", "Explained", "Differs"], rows, 2
    )


def findings(tables: Sequence[Table]) -> Listing:
    found = Counter(
        (cell.finding, table_name(table.paper, table.number))
        for table in tables
        for cell in table.cells
        if cell.finding
    )
    rows = [[name, where, SUMMARIES[name], str(n)] for (name, where), n in found.items()]
    return Listing("Findings", ["Finding", "Where", "What we infer", "Cells"], rows, 3)


def cells(title: str, chosen: Sequence[Cell]) -> Listing:
    rows = [
        [
            short_name(cell.printed.paper, cell.printed.table),
            " ".join(filter(None, cell.printed.key)),
            f"{MARKS[cell.verdict]} {cell.finding or cell.verdict}",
            printed_text(cell),
            our_text(cell),
            f"{cell.z:.1f}",
            like_printed(cell.explanation.value, cell.printed.value) if cell.explanation else "",
        ]
        for cell in chosen
    ]
    headings = ["Table", "Cell", "Verdict", "Printed", "Ours", "z", "Finding gives"]
    return Listing(title, headings, rows, 3)


def disagreements(tables: Sequence[Table]) -> Listing:
    chosen = [cell for table in tables for cell in table.cells if cell.verdict != "agrees"]
    chosen.sort(key=lambda cell: cell.verdict != "differs")
    return cells("Cells that do not agree", chosen)


def on_record(tables: Sequence[Table]) -> Listing:
    chosen = [cell for table in tables for cell in table.cells if cell.on_record]
    return cells("On record: near the threshold or past it, with no known cause", chosen)


def claims(rows: Sequence[dict[str, str]]) -> Listing:
    listed = [
        [
            f"{row['paper'][-4:]} {row['where']}",
            row["claim"],
            row["published"],
            row["ours"],
            f"{MARKS[row['verdict']]} {row['finding'] or row['verdict']}",
        ]
        for row in rows
    ]
    return Listing(
        "Claims in the text", ["Where", "Claim", "Printed", "Ours", "Verdict"], listed, 5
    )


def short_name(paper: str, number: int) -> str:
    return f"{paper[-4:]} {exhibit_name(paper, f'table_{number}').removeprefix('Table ')}"


def marked(verdict: str) -> str:
    return f"{MARKS[verdict]} {verdict}"


def printed_text(cell: Cell) -> str:
    return " ± ".join(filter(None, [cell.printed.value, cell.printed.half_width]))


def our_text(cell: Cell) -> str:
    """With the half-width that the paper's number of replications should give."""
    text = like_printed(cell.ours.value, cell.printed.value)
    if cell.half_width is None:
        return text
    return f"{text} ± {like_printed(cell.half_width, cell.printed.half_width)}"


def like_printed(value: float, printed: str) -> str:
    return f"{value:.{len(printed.partition('.')[2])}f}"


def _tally(counter: Counter[str]) -> list[str]:
    return [f"{counter[verdict]:,}" for verdict in VERDICTS]
