"""A summary on the terminal."""

import io
import sys

from rich import box
from rich.console import Console
from rich.table import Table
from rich.text import Text

from poissonness.render.log_summary import Summary

_WIDEST = 100


def print_summary(summary: Summary) -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):  # a name that the terminal's encoding lacks
        sys.stdout.reconfigure(errors="backslashreplace")
    # With markup and emoji codes off, a user's text is shown as it is.
    console = Console(markup=False, emoji=False, highlight=False)
    console.width = min(console.width, _WIDEST)
    console.print(Text(summary.headline, "bold red" if summary.rejected else "bold"))
    for finding in summary.findings:
        console.print(finding)
    console.print()
    console.print(_labelled(list(summary.assumed.items())))
    for grid in summary.grids:
        if grid.page_only:
            continue
        table = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
        for index, name in enumerate(grid.header):
            table.add_column(name, justify="right" if index else "left", overflow="fold")
        for row in grid.rows:
            table.add_row(*row)
        console.print()
        console.print(table)
    if summary.notes:
        console.print()
        console.print(_labelled([("Note:", note) for note in summary.notes]))


def _labelled(rows: list[tuple[str, str]]) -> Table:
    table = Table.grid(padding=(0, 2))
    table.add_column(style="bold", no_wrap=True)
    table.add_column(overflow="fold")
    for row in rows:
        table.add_row(*row)
    return table
