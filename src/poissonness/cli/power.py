"""`poissonness power`: a user's own study, through the same workflow as the papers'."""

from pathlib import Path

import click

from poissonness.cli.launch import look_of, run_workflow, workflow_options
from poissonness.cli.spelling import echo


@click.command("power")
@click.argument("study", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@workflow_options
def command(
    study: Path,
    directory: Path,
    cores: int | None,
    seed: int | None,
    style: str | None,
    no_titles: bool,
) -> None:
    """Simulate the power of the tests in your own setting.

    STUDY is a YAML file such as this one:

    \b
        version: 1
        cases:
          bursty: {scipy: weibull_min, c: 0.8}
        sizes: [50, 200, 800]
        tests: [cu, lewis, omnibus]
    """
    from poissonness.studies.runner.cost import Cost
    from poissonness.studies.runner.settings import Settings
    from poissonness.studies.spec import load_study

    loaded = load_study(study)
    for note in loaded.notes:
        echo(note, err=True)
    cost = Cost.of(loaded, Settings().design_of(loaded))
    besides = ", besides that of your own functions" if loaded.scripts else ""
    echo(f"From the start, this study takes {cost}{besides}.", err=True)
    config = {"studies": [str(study.resolve())], "seed": seed}
    run_workflow(["studies"], directory, cores, config | look_of(style, no_titles))
    tables = [directory / "tables" / t.folder / f"{t.name}.csv" for t in loaded.tables.values()]
    for table in tables:
        echo(table.with_suffix(".md").read_text(encoding="utf-8"))
    figures = [directory / "figures" / f.folder / f"{f.name}.png" for f in loaded.figures.values()]
    echo("\n  ".join(["Written:", *map(str, tables + figures)]))
