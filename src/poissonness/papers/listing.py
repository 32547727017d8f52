"""The audit as a few plain tables, shared by the terminal, the Markdown file and the web page."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from poissonness.papers.claim import Claim
from poissonness.papers.verdicts import VERDICTS, Cell, JudgedTable
from poissonness.study.numbering import PAPER_NAMES, exhibit_name

MARKS = {"agrees": "✓", "explained": "◆", "differs": "✗", "untested": "?"}


class Listing(NamedTuple):
    title: str
    headings: list[str]
    rows: list[list[str]]
    labels: int  # this many leading columns are text, and the others numbers


def counts(tables: Sequence[JudgedTable]) -> Listing:
    rows = []
    for paper in dict.fromkeys(table.paper for table in tables):
        own = [table for table in tables if table.paper == paper]
        for table in own:
            whole = f"{marked(table.verdict)} (p = {table.pvalue:.2g})"
            rows.append([table.name, whole, *_tally(table.counts)])
        if len(own) > 1:
            total = sum((table.counts for table in own), Counter[str]())
            rows.append([f"{PAPER_NAMES[paper]}, all", "", *_tally(total)])
    return Listing(
        "Verdicts by table", ["Table", "As a whole", "Agrees", "Explained", "Differs"], rows, 2
    )


def findings(tables: Sequence[JudgedTable]) -> Listing:
    found = Counter(
        (cell.finding, table.name) for table in tables for cell in table.cells if cell.finding
    )
    rows = [[f.name, where, f.summary, f.evidence, str(n)] for (f, where), n in found.items()]
    return Listing("Findings", ["Finding", "Where", "What we infer", "Shown by", "Cells"], rows, 4)


def cells(title: str, chosen: Sequence[Cell]) -> Listing:
    rows = [
        [
            *_where(cell),
            f"{MARKS[cell.verdict]} {cell.remark}",
            printed_text(cell),
            our_text(cell),
            f"{cell.z:.1f}",
            like_printed(cell.explanation.value, cell.printed.value) if cell.explanation else "",
        ]
        for cell in chosen
    ]
    headings = ["Table", "Cell", "Verdict", "Printed", "Ours", "z", "Finding gives"]
    return Listing(title, headings, rows, 3)


def disagreements(tables: Sequence[JudgedTable]) -> Listing:
    chosen = [cell for table in tables for cell in table.cells if cell.verdict != "agrees"]
    chosen.sort(key=lambda cell: cell.verdict != "differs")
    return cells("Cells that do not agree", chosen)


def on_record(tables: Sequence[JudgedTable]) -> Listing:
    rows = [
        [*_where(cell), printed_text(cell), our_text(cell), f"{cell.z:.1f}", cell.on_record.value]
        for table in tables
        for cell in table.cells
        if cell.on_record
    ]
    title = "On record: furthest from the print in a larger run, for no known cause"
    return Listing(title, ["Table", "Cell", "Printed", "Ours", "z", "In that run"], rows, 2)


def claims(judged: Sequence[Claim]) -> Listing:
    listed = [
        [
            f"{claim.paper[-4:]} {claim.where}",
            claim.claim,
            claim.published,
            claim.ours,
            f"{MARKS[claim.verdict]} {claim.finding or claim.verdict}",
        ]
        for claim in judged
    ]
    return Listing(
        "Claims in the text", ["Where", "Claim", "Printed", "Ours", "Verdict"], listed, 5
    )


def short_name(paper: str, number: int) -> str:
    return f"{paper[-4:]} {exhibit_name(paper, f'table_{number}')}"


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


def _where(cell: Cell) -> tuple[str, str]:
    return short_name(cell.printed.paper, cell.printed.table), str(cell.printed.key)


def _tally(counter: Counter[str]) -> list[str]:
    return [f"{counter[verdict]:,}" for verdict in VERDICTS]
