"""A report as text."""

import io
import re
import sys
import textwrap

from rich.console import Console
from rich.text import Text

from poissonness.common.display.table import Table
from poissonness.logs.reports.report import Command, Report

_WIDEST, _NARROWEST_TEXT = 100, 20
_P_VALUE = re.compile(r"\bp ([=<≤]) ")  # which stays on one line


def print_report(report: Report, *, details: bool) -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):  # a name that the terminal's encoding lacks
        sys.stdout.reconfigure(errors="backslashreplace")
    # With markup and emoji codes off, a user's text is shown as it is.
    _write(report, Console(markup=False, emoji=False, highlight=False), details)


def as_text(report: Report, *, details: bool) -> str:
    """As the command prints it into a file."""
    text = io.StringIO()
    plain = Console(
        file=text,
        markup=False,
        emoji=False,
        highlight=False,
        force_jupyter=False,
        color_system=None,
    )
    _write(report, plain, details)
    return text.getvalue().rstrip("\n")


def _write(report: Report, console: Console, details: bool) -> None:
    console.width = min(console.width, _WIDEST)

    def say(text: str, label: str = "", style: str = "") -> None:
        width = max(_NARROWEST_TEXT, console.width - len(label))
        lines = textwrap.wrap(_P_VALUE.sub("p\0\\1\0", text), width, break_on_hyphens=False)
        body = ("\n" + " " * len(label)).join(lines).replace("\0", " ")
        console.print(Text.assemble((label, "bold"), (body, style)), soft_wrap=True)

    def show(tables: list[Table]) -> None:
        for table in tables:
            if table.rows and not table.page_only:
                console.print()
                console.print(table.text())

    say(report.headline, style="bold red" if report.alert else "bold")
    for reason in report.reasons:
        say(reason)
    for caveat in report.caveats:
        say(caveat, "Caution: ")
    for number, step in enumerate(report.advice):
        if isinstance(step, Command):
            console.print(Text(f"  {step}"), soft_wrap=True)
        else:
            say(step, "" if number else "Next: ")
    show(report.main_tables)
    console.print()
    if not details:
        name, what_was_read = next(iter(report.assumed.items()))
        say(what_was_read, f"{name}: ")
        return
    for finding in report.findings:
        say(finding)
    if report.findings:
        console.print()
    for name, value in report.assumed.items():
        say(value, name.ljust(max(map(len, report.assumed)) + 2))
    show(report.tables)
    if report.notes:
        console.print()
    for note in report.notes:
        say(note, "Note: ")
