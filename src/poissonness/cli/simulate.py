"""`poissonness simulate`."""

import contextlib
import sys
from typing import Any

import click

from poissonness.cli.data_options import arrival_flags, computed, data_flags, show


@click.command("simulate")
@click.option("--days", type=int, default=28, metavar="N", help="Days to draw.  [default: 28]")
@click.option(
    "--start", metavar="2025-01-06", help="The first of them.  [default: the day after the log]"
)
@click.option(
    "--volume", type=float, default=1.0, metavar="1.1", help="A factor for the rate.  [default: 1]"
)
@click.option("--poisson", is_flag=True, help="Draw a Poisson process with the same rates.")
@click.option(
    "--output",
    type=click.Path(dir_okay=False),
    metavar="ARRIVALS.csv",
    help="Write the arrivals there.  [default: standard output]",
)
@click.option(
    "--save", type=click.Path(dir_okay=False), metavar="MODEL.json", help="Also write the model."
)
@arrival_flags
@data_flags
def command(files: tuple[str, ...], as_json: bool, **flags: Any) -> None:
    """Draw new arrivals like those in FILE, for a simulation model.

    They have FILE's opening hours and rates, and its busy days, surges, bursts or regular gaps. The
    CSV has one column, `arrival`. The limit is 50 million arrivals. FILE may also be a model that
    --save wrote.
    """
    result = computed("model", "simulate_from", files, flags)
    if flags["output"]:
        show(result, as_json, flags, details=True)
    elif as_json:
        show(result, as_json, flags, details=True, arrivals=result.times.astype(str).tolist())
    else:
        result.write_csv(sys.stdout.buffer)
        sys.stdout.flush()
        with contextlib.redirect_stdout(sys.stderr):
            show(result, as_json, flags, details=True)
