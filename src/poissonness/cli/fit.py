"""`poissonness fit`."""

import click

from poissonness.cli.data_options import Run, progress, shared_options


@click.command("fit")
@click.option(
    "--dist",
    required=True,
    metavar="NAME",
    help="exponential, lognormal, normal, gamma, weibull, or any continuous name in scipy.stats.",
)
@click.option("--column", metavar="COL", help="The column of values.  [default: detected]")
@click.option("--params", metavar="s=1,scale=180", help="SciPy's parameters.  [default: fitted]")
@click.option(
    "--resolution", metavar="1|none", help="What the values were rounded to.  [default: detected]"
)
@click.option(
    "--keep-zeros/--drop-zeros", default=None, help="[default: kept if rounding explains them]"
)
@shared_options
def command(
    run: Run,
    dist: str,
    column: str | None,
    params: str | None,
    resolution: str | None,
    keep_zeros: bool | None,
) -> None:
    """Test whether the values in FILE follow a distribution.

    FILE is CSV or other text, xlsx or Parquet; - is standard input. The tests are those of Kim and
    Whitt (2015). With fitted parameters, their p-values are calibrated by simulation.
    """
    notes: list[str] = []
    with progress() as doing:
        table = run.read(notes)
        doing("Fitting")
        from poissonness.analysis.fit import FitChoices, prepare_fit
        from poissonness.reports.fit import summarise

        choices = FitChoices(dist, column, params, resolution, keep_zeros, run.decimal, run.seed)
        fit = prepare_fit(table, choices)
        tests = {}
        for number, method in enumerate(fit.methods, 1):
            doing(f"Test {number} of {len(fit.methods)}")
            tests[method] = fit.test(method)
        summary = summarise(fit, tests, dist, run.alpha, notes)
        if run.report:
            doing("Drawing the report")
            from poissonness.reports.plots import fit_exhibits

            run.write_report("Values", summary, fit_exhibits(fit))
    run.answer(summary)
