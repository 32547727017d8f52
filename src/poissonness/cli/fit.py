"""`poissonness fit`."""

from typing import Any

import click

from poissonness.cli.data_options import (
    alpha_flag,
    answer,
    data_flags,
    date_order_flag,
    details_flag,
)


@click.command("fit")
@click.option(
    "--dist",
    required=True,
    multiple=True,
    metavar="NAME,...",
    help="exponential, lognormal, normal, gamma, weibull, or any continuous name in scipy.stats. "
    "Several are compared.",
)
@click.option("--column", metavar="COL", help="The column of values.  [default: detected]")
@click.option("--start", metavar="COL", help="With --end: test the seconds between two times.")
@click.option("--end", metavar="COL", help="The later of those times.")
@click.option("--params", metavar="s=1,scale=180", help="SciPy's parameters; none is fitted.")
@click.option(
    "--hold",
    metavar="loc=2|none",
    help="Hold these parameters, and fit the rest.  [default: loc=0 for positive values]",
)
@click.option(
    "--resolution", metavar="1|none", help="What the values were rounded to.  [default: detected]"
)
@click.option(
    "--rounding", type=click.Choice(["nearest", "down", "up"]), help="[default: the likeliest]"
)
@click.option(
    "--keep-zeros/--drop-zeros", default=None, help="[default: kept if rounding explains them]"
)
@date_order_flag
@alpha_flag
@details_flag
@data_flags
def command(**flags: Any) -> None:
    """Test whether the values in FILE follow a distribution.

    FILE is text, a workbook or another table; - is standard input. The tests are those of Kim
    and Whitt (2015). With fitted parameters, their p-values are calibrated by simulation.
    """
    answer("fit", "check_fit", **flags)
