"""The options and the output that `arrivals`, `counts` and `fit` share."""

import json
import math
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import wraps
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from poissonness.cli.log_startup import quick_start
from poissonness.errors import InputError
from poissonness.files import write_text

if TYPE_CHECKING:
    from poissonness.reading.table import Table
    from poissonness.reports.plots import Exhibit
    from poissonness.reports.summary import Summary

_OPTIONS = [
    click.argument("file"),
    click.option(
        "--where",
        multiple=True,
        metavar="COL=VALUE",
        help="Keep these rows; COL!=VALUE drops them. Values for one column are alternatives.",
    ),
    click.option(
        "--alpha",
        type=click.FloatRange(0, 1, min_open=True, max_open=True),
        metavar="LEVEL",
        default=0.05,
        help="The level of the verdict.  [default: 0.05]",
    ),
    click.option(
        "--seed", type=click.IntRange(0), default=0, metavar="N", help="For noise and simulation."
    ),
    click.option("--json", "as_json", is_flag=True, help="Print one JSON object."),
    click.option(
        "--report",
        type=click.Path(dir_okay=False, path_type=Path),
        metavar="FILE.html",
        help="Also write a page with plots.",
    ),
    click.option("--sheet", metavar="NAME", help="The workbook's sheet.  [default: the longest]"),
    click.option("--encoding", metavar="NAME", help="Such as cp1252.  [default: detected]"),
    click.option("--delimiter", metavar="CHAR", help="Or tab, space, none.  [default: detected]"),
    click.option(
        "--decimal", type=click.Choice([".", ","]), help="The decimal mark.  [default: detected]"
    ),
]


@dataclass(frozen=True)
class Run:
    """One run of a command: its shared options, and how it reads and answers."""

    file: str
    where: tuple[str, ...]
    alpha: float
    seed: int
    as_json: bool
    report: Path | None
    sheet: str | None
    encoding: str | None
    delimiter: str | None
    decimal: str | None

    def read(self, notes: list[str]) -> "Table":
        from poissonness.reading.load import Source, read_table

        source = Source(self.file, self.sheet, self.encoding, self.delimiter)
        return read_table(source, notes).where(self.where)

    def write_report(self, subject: str, summary: "Summary", exhibits: list["Exhibit"]) -> None:
        from poissonness.reports.page import report_page

        assert self.report is not None
        name = "standard input" if self.file == "-" else Path(self.file).name
        write_text(self.report, report_page(f"{subject} in {name}", summary, exhibits))

    def answer(self, summary: "Summary") -> None:
        if self.as_json:
            result = summary.as_json()
            result["settings"] |= {"file": self.file, "where": list(self.where)}
            click.echo(json.dumps(result, indent=2, allow_nan=False))
            return
        from poissonness.reports.terminal import print_summary

        print_summary(summary)
        if self.report:
            click.echo(f"\nWrote {click.format_filename(self.report)}", err=True)


def shared_options(command: Callable[..., None]) -> Callable[..., None]:
    """Add the shared options, and hand them to `command` as one `Run`."""

    @wraps(command)
    def with_run(**options: Any) -> None:
        run = Run(**{name: options.pop(name) for name in Run.__dataclass_fields__})
        if math.isnan(run.alpha):
            raise InputError("--alpha must be between 0 and 1")
        if run.report:
            _check_report(run.report, run.file)
        with quick_start():
            command(run, **options)

    for option in reversed(_OPTIONS):
        option(with_run)
    return with_run


def _check_report(report: Path, file: str) -> None:
    """Refuse, before any work, a report that would replace the data."""
    try:
        data = os.fstat(sys.stdin.fileno()) if file == "-" else Path(file).stat()
        same = os.path.samestat(data, report.stat())
    except (OSError, ValueError):  # no such report yet, or an input that is no file
        same = False
    if same:
        raise InputError(f"--report {report} is the input file: choose another name")
    # Piped input hides which file it came from, so the name must show that this is a page.
    if report.suffix.lower() not in (".html", ".htm"):
        raise InputError(
            f"--report writes a web page: give a name that ends in .html, not {report}"
        )


@contextmanager
def progress() -> Iterator[Callable[[str], None]]:
    """A function that says what is being done, on standard error if that is a terminal."""
    if not sys.stderr.isatty():
        yield lambda _: None
        return
    from rich.console import Console
    from rich.progress import Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

    columns = SpinnerColumn(), TextColumn("{task.description}"), TimeElapsedColumn()
    with Progress(*columns, console=Console(stderr=True), transient=True) as display:
        task = display.add_task("Reading", total=None)
        yield lambda doing: display.update(task, description=doing, refresh=True)
