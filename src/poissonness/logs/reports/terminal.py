"""A report as text."""

import io
import sys
import textwrap

from rich.console import Console
from rich.text import Text

from poissonness.logs.reports.report import Command, Report

_WIDEST, _NARROWEST_TEXT = 100, 20


def print_report(report: Report) -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):  # a name that the terminal's encoding lacks
        sys.stdout.reconfigure(errors="backslashreplace")
    # With markup and emoji codes off, a user's text is shown as it is.
    _write(report, Console(markup=False, emoji=False, highlight=False))


def as_text(report: Report) -> str:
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
    _write(report, plain)
    return text.getvalue().rstrip("\n")


def _write(report: Report, console: Console) -> None:
    console.width = min(console.width, _WIDEST)

    def say(text: str, label: str = "", style: str = "") -> None:
        width = max(_NARROWEST_TEXT, console.width - len(label))
        body = ("\n" + " " * len(label)).join(textwrap.wrap(text, width, break_on_hyphens=False))
        console.print(Text.assemble((label, "bold"), (body, style)), soft_wrap=True)

    say(report.headline, style="bold red" if report.alert else "bold")
    for caveat in report.caveats:
        say(caveat, "Caution: ")
    for finding in report.findings:
        if isinstance(finding, Command):
            console.print(Text(f"  {finding}"), soft_wrap=True)
        else:
            say(finding)
    console.print()
    for name, value in report.assumed.items():
        say(value, name.ljust(max(map(len, report.assumed)) + 2))
    for table in report.tables:
        if table.rows and not table.page_only:
            console.print()
            console.print(table.text())
    if report.notes:
        console.print()
    for note in report.notes:
        say(note, "Note: ")
