"""The audit as a few plain tables, shared by the terminal and the documents."""

from collections import Counter
from collections.abc import Sequence

from poissonness.common.display.table import Table
from poissonness.replication.claims.claim import Claim
from poissonness.replication.findings.finding import Finding
from poissonness.replication.verdicts import STANDINGS, Cell, JudgedTable, like_printed
from poissonness.studies.cases import case_label
from poissonness.studies.exhibits.numbering import PAPER_NAMES, exhibit_name

MARKS = {"agrees": "✓", "explained": "◆", "on record": "○", "differs": "✗", "untested": "?"}


def counts(tables: Sequence[JudgedTable]) -> Table:
    rows = []
    for paper in dict.fromkeys(table.paper for table in tables):
        own = [table for table in tables if table.paper == paper]
        for table in own:
            whole = f"{marked(table.verdict)} (p = {table.pvalue:.2g})"
            rows.append([table.name, whole, *_tally(table.counts)])
        if len(own) > 1:
            total = sum((table.counts for table in own), Counter[str]())
            rows.append([f"{PAPER_NAMES[paper]}, all", "", *_tally(total)])
    headings = ["Table", "As a whole", "Agrees", "Explained", "On record", "Differs"]
    return Table(headings, rows, 2, "Verdicts by table")


def findings(chosen: Sequence[Finding], cells: Sequence[Cell], claims: Sequence[Claim]) -> Table:
    rows = [[f.name, f.place, f.summary, f.evidence, f.support(cells, claims)] for f in chosen]
    headings = ["Finding", "Where", "What we infer", "Shown by", "Accounts for"]
    return Table(headings, rows, 5, "The findings")


def cells(title: str, chosen: Sequence[Cell]) -> Table:
    rows = [
        [
            *_where(cell),
            f"{MARKS[cell.standing]} {cell.remark}",
            printed_text(cell),
            our_text(cell),
            f"{cell.z:.1f}",
            like_printed(cell.explanation.value, cell.printed.value) if cell.explanation else "",
        ]
        for cell in chosen
    ]
    headings = ["Table", "Cell", "Verdict", "Printed", "Ours", "z", "Finding gives"]
    return Table(headings, rows, 3, title)


def disagreements(tables: Sequence[JudgedTable]) -> Table:
    chosen = [cell for table in tables for cell in table.cells if cell.standing != "agrees"]
    chosen.sort(key=lambda cell: -STANDINGS.index(cell.standing))
    return cells("Cells that do not agree", chosen)


def on_record(tables: Sequence[JudgedTable]) -> Table:
    rows = [
        [*_where(cell), printed_text(cell), our_text(cell), f"{cell.z:.1f}", cell.on_record.value]
        for table in tables
        for cell in table.cells
        if cell.on_record
    ]
    title = "The cells on record"
    return Table(["Table", "Cell", "Printed", "Ours", "z", "Recorded"], rows, 2, title)


def claims(judged: Sequence[Claim]) -> Table:
    listed = [
        [
            f"{claim.paper[-4:]} {claim.where}",
            claim.claim,
            claim.published,
            claim.ours,
            "" if claim.z is None else f"{claim.z:z.1f}",
            f"{MARKS[claim.verdict]} {claim.finding or claim.verdict}",
        ]
        for claim in judged
    ]
    headings = ["Where", "Claim", "Printed", "Ours", "z", "Verdict"]
    return Table(headings, listed, 6, "The claims that we checked")


def short_name(paper: str, number: int) -> str:
    return f"{paper[-4:]} {exhibit_name(paper, f'table_{number}')}"


def marked(verdict: str) -> str:
    return f"{MARKS[verdict]} {verdict}"


def printed_text(cell: Cell) -> str:
    return " ± ".join(filter(None, [cell.printed.value, cell.printed.half_width]))


def our_text(cell: Cell) -> str:
    """With the half-width that the paper's number of replications should give."""
    if cell.half_width is None:
        return cell.our_value
    return f"{cell.our_value} ± {like_printed(cell.half_width, cell.printed.half_width)}"


def _where(cell: Cell) -> tuple[str, str]:
    key = cell.printed.key
    named = key._replace(case=case_label(key.case), setting=key.setting.replace("=", " = "))
    return short_name(cell.printed.paper, cell.printed.table), ", ".join(filter(None, named))


def _tally(counter: Counter[str]) -> list[str]:
    return [f"{counter[verdict]:,}" for verdict in STANDINGS]
