"""`poissonness counts`."""

import click

from poissonness.cli.data_options import Run, progress, shared_options


@click.command("counts")
@click.option("--column", metavar="COL", help="The column of counts.  [default: detected]")
@click.option("--frequency", metavar="COL", help="How often each count occurred.")
@click.option("--by", metavar="COL", help="Test each group, with its own mean.")
@shared_options
def command(run: Run, column: str | None, frequency: str | None, by: str | None) -> None:
    """Test whether the counts in FILE are Poisson.

    FILE is CSV or other text, xlsx or Parquet; - is standard input. The four tests of Brown and
    Zhao (2002) look for counts that vary more than Poisson counts with one mean.
    """
    notes: list[str] = []
    with progress() as doing:
        table = run.read(notes)
        doing("Testing")
        from poissonness.analysis.counts import CountColumns, analyse_counts
        from poissonness.reports.counts import summarise

        analysis = analyse_counts(table, CountColumns(column, frequency, by, run.decimal), run.seed)
        summary = summarise(analysis, run.alpha, run.seed, notes)
        if run.report:
            doing("Drawing the report")
            from poissonness.reports.plots import count_exhibits

            run.write_report("Counts", summary, count_exhibits(analysis, run.alpha))
    run.answer(summary)
