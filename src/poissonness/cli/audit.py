"""`poissonness audit`: the verdicts on the printed values, in a terminal."""

import sys
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import click

from poissonness.cli.spelling import echo, writable
from poissonness.common.display.table import Table
from poissonness.common.errors import InputError
from poissonness.common.files import PROJECT
from poissonness.studies.exhibits.numbering import PAPER_NAMES, exhibit_name

if TYPE_CHECKING:
    from poissonness.replication.verdicts import Cell


@click.command("audit")
@click.argument("paper", required=False)
@click.argument("table", required=False)
@click.option(
    "--directory",
    "-d",
    type=click.Path(exists=True, file_okay=False, path_type=Path),
    help="The folder that holds tables/. By default this one, or else the project's checkout.",
)
@click.option("--case", metavar="NAME", help="With a TABLE: only this case, such as h2_2.")
@click.option("--test", metavar="NAME", help="With a TABLE: only this test, such as lewis.")
@click.option(
    "--trace",
    is_flag=True,
    help="Follow the cells of one case to their stored values, with Python that recomputes them.",
)
def command(
    paper: str | None,
    table: str | None,
    directory: Path | None,
    case: str | None,
    test: str | None,
    trace: bool,
) -> None:
    """Hold the papers' printed values against the replicated tables.

    PAPER is kim_whitt_2014, kim_whitt_2015 or brown_zhao_2002, or just the year. With a TABLE,
    such as 9 or VI, every cell is shown. The exit status is 1 for a new difference. The last
    lines say whether today's code computed the tables.
    """
    paper = paper and _paper_named(paper)
    if not table and (case or test or trace):
        raise InputError("--case, --test and --trace need a PAPER and a TABLE, as in: 2015 I")
    from poissonness.replication import listing, outcome
    from poissonness.replication.claims.claim import read_claims
    from poissonness.replication.findings import FINDINGS
    from poissonness.replication.origin import origins
    from poissonness.replication.printed import OurTables, printed_values
    from poissonness.replication.verdicts import judge

    numbers = {printed.table for printed in printed_values() if printed.paper == paper}
    number = _table_named(table, paper, numbers) if paper and table else None
    in_checkout = not Path("tables").is_dir() and (PROJECT / "tables").is_dir()
    folder = (directory or (PROJECT if in_checkout else Path())) / "tables"
    ours = OurTables(folder.joinpath)
    tables = judge(ours, paper, number)
    cells = [cell for table in tables for cell in table.cells]
    chosen = _with("test", test, _with("case", case, cells))
    if trace:
        echo("\n\n".join([_traced(chosen, folder.parent), *origins(folder, ours.names_read)]))
        return
    claims = [] if number else read_claims(folder / "claims.csv")
    claims = [claim for claim in claims if paper in (None, claim.paper)]
    where = exhibit_name(paper, f"table_{number}") if paper and number else None
    findings = [f for f in FINDINGS if paper in (None, f.paper) and where in (None, f.where)]
    listings = [
        listing.counts(tables),
        listing.findings(findings, cells, claims),
        listing.on_record(tables),
    ]
    lines = [f"From {folder}. {outcome.reproduced(tables)}", outcome.headline(tables)]
    if number:
        listings.append(listing.cells("The chosen cells" if case or test else "Every cell", chosen))
    else:
        lines.append(outcome.of_claims(claims))
        listings += [listing.claims(claims), listing.disagreements(tables)]
    for part in listings:
        _show(part)
    files = ours.names_read if number else [*ours.names_read, "claims.csv"]
    echo("\n".join([*lines, outcome.strength(tables), *origins(folder, files)]))
    if failures := outcome.failures(tables):
        echo("\n  ".join(["The audit fails:", *failures]))
        raise SystemExit(1)


def _with(part: str, name: str | None, cells: list["Cell"]) -> list["Cell"]:
    """The cells that have this case, or this test."""
    if name is None:
        return cells
    names = [getattr(cell.printed.key, part) for cell in cells]
    if name.lower() not in map(str.lower, names):
        known = ", ".join(filter(None, dict.fromkeys(names)))
        choices = f"choose from {known}" if known else "it has none"
        raise InputError(f"--{part}: this table prints no {part} {name!r}: {choices}")
    return [cell for cell, own in zip(cells, names, strict=True) if own.lower() == name.lower()]


def _traced(cells: list["Cell"], folder: Path) -> str:
    from poissonness.replication.trace import trace

    if len(cases := dict.fromkeys(cell.printed.key.case for cell in cells)) > 1:
        raise InputError(f"--trace follows one case: give --case with one of {', '.join(cases)}")
    return trace(cells, folder)


def _paper_named(name: str) -> str:
    for paper in PAPER_NAMES:
        if name.lower() in (paper, paper[-4:]):
            return paper
    raise InputError(f"there is no paper {name!r}: choose from {', '.join(PAPER_NAMES)}")


def _table_named(name: str, paper: str, numbers: set[int]) -> int:
    wanted = name.lower().removeprefix("table_").lstrip("0")
    for number in numbers:
        if wanted in (str(number), exhibit_name(paper, f"table_{number}").split()[1].lower()):
            return number
    raise InputError(f"{paper} has no table {name!r}: its tables are 1 to {max(numbers)}")


def _show(table: Table) -> None:
    from rich.console import Console

    if not table.rows:
        return
    rows = [[writable(text, sys.stdout) for text in row] for row in table.rows]
    console = Console(markup=False, highlight=False)
    if not console.is_terminal:
        console.width = 150
    console.print(replace(table, rows=rows).text())
