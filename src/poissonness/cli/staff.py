"""`poissonness staff`."""

from typing import Any

import click

from poissonness.cli.data_options import answer, arrival_flags, data_flags, details_flag


@click.command("staff")
@click.option(
    "--service",
    required=True,
    metavar="5min|COL",
    help="The mean length of a call, or a column of lengths.",
)
@click.option(
    "--service-unit", metavar="s|min|h", help="For a column of plain numbers.  [default: detected]"
)
@click.option(
    "--target",
    metavar="80/20",
    help="Answer this percentage within so many seconds, or as in 95/4h.  [default: 80/20]",
)
@click.option(
    "--patience", metavar="3min", help="The mean wait before hanging up.  [default: nobody does]"
)
@click.option(
    "--abandon", metavar="3%", help="Let at most this share hang up; replaces the default target."
)
@click.option(
    "--mean-wait", metavar="30s", help="Keep the mean wait to this; replaces the default target."
)
@click.option("--max-occupancy", metavar="85%", help="Keep agents this busy at most, in any slot.")
@click.option(
    "--shrinkage", metavar="30%", help="The share of scheduled time spent off the phones."
)
@click.option(
    "--volume", type=float, default=1.0, metavar="1.1", help="A factor for the calls.  [default: 1]"
)
@click.option(
    "--forecast",
    metavar="RATES.csv",
    help="Plan for these rates or expected calls; FILE gives the variability around them.",
)
@click.option("--roster", metavar="PLAN.csv", help="Replay the calls against this table of agents.")
@click.option(
    "--slot", default="30min", metavar="30min", help="Staff by this period.  [default: 30min]"
)
@click.option(
    "--output", type=click.Path(dir_okay=False), metavar="PLAN.csv", help="Also write the plan."
)
@arrival_flags
@details_flag
@data_flags
def command(**flags: Any) -> None:
    """Plan the agents for each slot of the day, from the calls in FILE.

    The days in FILE are replayed against the plan that Erlang's formula gives, and against one that
    meets the target however the calls arrive. FILE is read as `arrivals` reads it, and may hold up
    to 20 million calls.
    """
    answer("staff", "plan_staff", **flags)
