"""A summary on the terminal."""

import io
import sys
import textwrap

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from poissonness.reports.summary import Grid, Summary

_WIDEST = 100


def print_summary(summary: Summary) -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):  # a name that the terminal's encoding lacks
        sys.stdout.reconfigure(errors="backslashreplace")
    # With markup and emoji codes off, a user's text is shown as it is.
    console = Console(markup=False, emoji=False, highlight=False)
    console.width = min(console.width, _WIDEST)

    def say(text: str, label: str = "", style: str = "") -> None:
        lines = textwrap.wrap(text, max(20, console.width - len(label)), break_on_hyphens=False)
        body = ("\n" + " " * len(label)).join(lines)
        console.print(Text.assemble((label, "bold"), (body, style)), soft_wrap=True)

    say(summary.headline, style="bold red" if summary.rejected else "bold")
    for finding in summary.findings:
        say(finding)
    console.print()
    for name, value in summary.assumed.items():
        say(value, name.ljust(max(map(len, summary.assumed)) + 2))
    for grid in summary.grids:
        if not grid.page_only:
            console.print()
            console.print(_table(grid))
    if summary.notes:
        console.print()
    for note in summary.notes:
        say(note, "Note: ")


def _table(grid: Grid) -> Table:
    table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for index, name in enumerate(grid.header):
        table.add_column(name, justify="right" if index else "left", overflow="fold")
    for row in grid.rows:
        table.add_row(*row)
    return table
