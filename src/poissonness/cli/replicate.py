"""`poissonness replicate`: the whole workflow, from any folder."""

from pathlib import Path

import click

from poissonness.cli.launch import look_of, run_workflow, workflow_options
from poissonness.cli.spelling import echo


@click.command("replicate")
@click.argument("targets", nargs=-1, metavar="[TARGET]...")
@workflow_options
@click.option("--replications", type=click.IntRange(2), help="By default the papers' 10,000.")
@click.option(
    "--bank-archive",
    type=click.Path(exists=True, file_okay=False, resolve_path=True),
    help="A folder with the bank's raw monthly files.",
)
def command(
    targets: tuple[str, ...],
    directory: Path,
    cores: int | None,
    seed: int | None,
    style: str | None,
    no_titles: bool,
    replications: int | None,
    bank_archive: str | None,
) -> None:
    """Recompute the papers' tables and figures, and audit them.

    TARGET is kim_whitt_2014, kim_whitt_2015, brown_zhao_2002, audit, extended, or an output file
    such as tables/kim_whitt_2014/table_03.csv. By default, all but extended.
    """
    config = {"replications": replications, "seed": seed, "bank_archive": bank_archive}
    run_workflow(targets, directory, cores, config | look_of(style, no_titles))
    echo(f"Done. The outputs are in {directory / 'tables'} and {directory / 'figures'}.")
    if not targets or "audit" in targets:
        echo(f"Open {directory / 'results' / 'report.html'} to read the audit.")
    if not targets:
        echo(f"The article is {directory / 'results' / 'replication.pdf'}.")
