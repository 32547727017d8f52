"""`poissonness arrivals`."""

from typing import Any

import click

from poissonness.cli.data_options import alpha_flag, answer, arrival_flags, data_flags, details_flag


@click.command("arrivals")
@arrival_flags
@click.option(
    "--subinterval",
    metavar="1h|none",
    help="Take the rate as constant for this long.  [default: chosen from the rate]",
)
@click.option(
    "--rates",
    type=click.Path(dir_okay=False),
    metavar="OUT.csv",
    help="Also write the fitted table of rates.",
)
@click.option(
    "--against", metavar="RATES.csv", help="Test against this table of rates, which may have dates."
)
@click.option("--by", metavar="COL", help="Test each group of rows apart.")
@alpha_flag
@details_flag
@data_flags
def command(**flags: Any) -> None:
    """Test whether the arrivals in FILE are Poisson, and whether their rate is predictable.

    FILE has a row for each arrival, or counts for each slot of the day. It is text, a workbook or
    another table, of up to 1 GiB unpacked; - is standard input. The rate may vary with the time of
    day.
    """
    answer("arrivals", "check_arrivals", **flags)
