"""`poissonness counts`."""

from typing import Any

import click

from poissonness.cli.data_options import (
    alpha_flag,
    answer,
    data_flags,
    date_order_flag,
    details_flag,
)


@click.command("counts")
@click.option("--column", metavar="COL", help="The column of counts.  [default: detected]")
@click.option("--frequency", metavar="COL", help="How often each count occurred.")
@click.option("--by", metavar="COL", help="Test each group, with its own mean.")
@click.option(
    "--mean", metavar="4.5|COL", help="Test this mean, or each row's own.  [default: fitted]"
)
@date_order_flag
@alpha_flag
@details_flag
@data_flags
def command(**flags: Any) -> None:
    """Test whether the counts in FILE are Poisson.

    FILE is text, a workbook or another table; - is standard input. The four tests of Brown and
    Zhao (2002) look for counts that vary more than Poisson counts with one mean.
    """
    answer("counts", "check_counts", **flags)
