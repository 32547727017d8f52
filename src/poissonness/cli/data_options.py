"""The flags and the output that the commands on a user's data share.

Each flag is a keyword of the command's function in `poissonness.logs.library`, which does the work.
"""

import json
import logging
import os
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from importlib import import_module
from typing import Any, TypeVar

import click

from poissonness.common.garbage import collect_seldom
from poissonness.common.options import called_by_a_command
from poissonness.common.progress import LOGGER

Command = TypeVar("Command", bound=Callable[..., None])


def _together(*flags: Callable[[Any], Any]) -> Callable[[Command], Command]:
    def add(command: Command) -> Command:
        for flag in reversed(flags):
            flag(command)
        return command

    return add


date_order_flag = click.option(
    "--date-order",
    type=click.Choice(["dmy", "mdy", "ymd"], case_sensitive=False),
    help="For dates such as 03/04/2024.",
)
arrival_flags = _together(
    click.option(
        "--time", metavar="COL|DATE,TIME", help="The time column, or a date and a time column."
    ),
    click.option("--gaps", is_flag=True, help="The column holds gaps between arrivals."),
    click.option("--case", metavar="COL", help="Count each case once, at its earliest row."),
    click.option("--count", metavar="COL", help="How many arrivals each row stands for."),
    click.option("--window", metavar="START,END", help="When arrivals were observed."),
    click.option("--hours", metavar="10:00-16:00", help="Take these hours.  [default: detected]"),
    click.option("--weekdays", metavar="sun-thu", help="Take these days.  [default: all]"),
    click.option(
        "--closed",
        multiple=True,
        metavar="DATE|START,END|none",
        help="Leave out this day or stretch; none looks for no closures.  [default: detected]",
    ),
    click.option(
        "--resolution",
        metavar="1s|none",
        help="What the times were rounded to.  [default: detected]",
    ),
    date_order_flag,
    click.option("--timezone", metavar="Europe/Paris", help="The local clock, for times in UTC."),
)
alpha_flag = click.option(
    "--alpha",
    type=click.FloatRange(0, 1, min_open=True, max_open=True),
    metavar="LEVEL",
    default=0.05,
    help="The level of the verdict.  [default: 0.05]",
)
details_flag = click.option(
    "--details", is_flag=True, help="Also print the tests, the causes and all that was assumed."
)
data_flags = _together(
    click.argument("files", nargs=-1, required=True, metavar="FILE..."),
    click.option(
        "--where",
        multiple=True,
        metavar="COL=VALUE",
        help="Keep these rows; COL!=VALUE drops them. Values for one column are alternatives.",
    ),
    click.option(
        "--seed", type=click.IntRange(0), default=0, metavar="N", help="For noise and simulation."
    ),
    click.option("--json", "as_json", is_flag=True, help="Print one JSON object."),
    click.option(
        "--report",
        type=click.Path(dir_okay=False),
        metavar="FILE.html",
        help="Also write a page with plots.",
    ),
    click.option("--sheet", metavar="NAME|all", help="The workbook's sheet.  [default: detected]"),
    click.option("--encoding", metavar="NAME", help="Such as cp1252.  [default: detected]"),
    click.option("--delimiter", metavar="CHAR", help="Or tab, space, none.  [default: detected]"),
    click.option(
        "--decimal", type=click.Choice([".", ","]), help="The decimal mark.  [default: detected]"
    ),
    click.option("--skip-bad-rows", is_flag=True, help="Leave out rows that cannot be read."),
)


def answer(
    module: str, function: str, files: tuple[str, ...], as_json: bool, details: bool, **flags: Any
) -> None:
    show(computed(module, function, files, flags), as_json, flags, details=details)


def computed(module: str, function: str, files: tuple[str, ...], flags: dict[str, Any]) -> Any:
    """The result of that function of the library, which is loaded only now."""
    if "numpy" not in sys.modules:  # so the process is the command's own
        # On a busy machine, BLAS threads wait longer for each other than our small products take.
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
        collect_seldom()
    # click gives a tuple for a flag that may repeat, where the library would see a pair.
    lists = {name: list(value) or None for name, value in flags.items() if isinstance(value, tuple)}
    with _progress(), called_by_a_command():
        call = getattr(import_module(f"poissonness.logs.library.{module}"), function)
        return call(list(files), **flags | lists)


def show(
    result: Any, as_json: bool, flags: dict[str, Any], *, details: bool, **more_keys: object
) -> None:
    if as_json:
        click.echo(json.dumps(result.to_dict() | more_keys, indent=2, allow_nan=False))
        return
    from poissonness.logs.reports.terminal import print_report

    print_report(result._report(), details=details)
    if not details:
        click.echo("For the tests, the causes and the notes, add --details.", err=True)
    written = [flags[name] for name in ("report", "rates", "output", "save") if flags.get(name)]
    if written:
        lines = (f"\nWrote {click.format_filename(path)}" for path in written)
        click.echo("".join(lines), err=True)


@contextmanager
def _progress() -> Iterator[None]:
    """Show what is being done, on standard error. Only a terminal gets each step."""
    if not sys.stderr.isatty():
        with _shown(logging.INFO, lambda text: click.echo(text, err=True)):
            yield
        return
    from rich.console import Console
    from rich.progress import Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

    columns = SpinnerColumn(), TextColumn("{task.description}", markup=False), TimeElapsedColumn()
    with Progress(*columns, console=Console(stderr=True), transient=True) as display:
        task = display.add_task("Reading", total=None)

        def describe(step: str) -> None:
            display.update(task, description=step, refresh=True)

        with _shown(logging.INFO, display.console.print), _shown(logging.DEBUG, describe):
            yield


@contextmanager
def _shown(level: int, show: Callable[[str], None]) -> Iterator[None]:
    """Pass the messages of just that level to `show`."""

    class Show(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            if record.levelno == level:
                show(record.getMessage())

    before = LOGGER.level
    LOGGER.setLevel(logging.DEBUG)
    LOGGER.addHandler(handler := Show())
    try:
        yield
    finally:
        LOGGER.removeHandler(handler)
        LOGGER.setLevel(before)
