"""`poissonness arrivals`."""

import click

from poissonness.cli.data_options import Run, progress, shared_options


@click.command("arrivals")
@click.option("--time", metavar="COL[,COL]", help="The time column, or a date and a time column.")
@click.option("--gaps", is_flag=True, help="The column holds gaps between arrivals.")
@click.option("--hours", metavar="10:00-16:00", help="Test these hours.  [default: detected]")
@click.option("--weekdays", metavar="sun-thu", help="Test these days.  [default: all]")
@click.option(
    "--subinterval",
    metavar="1h|none",
    help="Take the rate as constant for this long.  [default: chosen from the rate]",
)
@click.option(
    "--resolution", metavar="1s|none", help="What the times were rounded to.  [default: detected]"
)
@click.option(
    "--date-order",
    type=click.Choice(["dmy", "mdy", "ymd"], case_sensitive=False),
    help="For dates such as 03/04/2024.",
)
@click.option("--timezone", metavar="Europe/Paris", help="The local clock, for times in UTC.")
@shared_options
def command(
    run: Run,
    time: str | None,
    gaps: bool,
    hours: str | None,
    weekdays: str | None,
    subinterval: str | None,
    resolution: str | None,
    date_order: str | None,
    timezone: str | None,
) -> None:
    """Test whether the arrivals in FILE are Poisson.

    FILE has one row per arrival, as CSV or other text, xlsx or Parquet, of up to 1 GiB unpacked.
    Give - for standard input. The rate may vary with the time of day.
    """
    notes: list[str] = []
    with progress() as doing:
        from poissonness.reading.arrival_log import TimeColumns, read_arrivals

        columns = TimeColumns(time, gaps, date_order, timezone, run.decimal)
        log = read_arrivals(run.read(notes), columns)

        doing("Finding the rate")
        from poissonness.analysis.arrivals import Choices, analyse, run_tests
        from poissonness.reports.arrivals import summarise

        choices = Choices(hours, weekdays, subinterval, resolution, run.alpha, run.seed)
        outcome = run_tests(analyse(log, choices, notes), doing, thorough=run.report is not None)
        summary = summarise(outcome, notes)
        if run.report:
            doing("Drawing the report")
            from poissonness.reports.plots import arrival_exhibits

            run.write_report("Arrivals", summary, arrival_exhibits(outcome))
    run.answer(summary)
