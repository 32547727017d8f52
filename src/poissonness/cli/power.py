"""`poissonness power`: a user's own study, through the same workflow as the papers'."""

from pathlib import Path

import click

from poissonness.cli.launch import run_workflow, workflow_options


@click.command("power")
@click.argument("study", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@workflow_options
def command(study: Path, directory: Path, cores: int | None, seed: int | None) -> None:
    """Simulate the power of the tests in your own setting.

    STUDY is a YAML file such as this one:

    \b
        version: 1
        cases:
          bursty: {scipy: weibull_min, c: 0.8}
        sizes: [50, 200, 800]
        tests: [cu, lewis, omnibus]
    """
    from poissonness.study.spec import load_study

    loaded = load_study(study)
    run_workflow(["studies"], directory, cores, {"studies": [str(study.resolve())], "seed": seed})
    written = []
    for name, table in loaded.tables.items():
        path = directory / "tables" / table.get("folder", loaded.folder) / f"{name}.md"
        click.echo(path.read_text(encoding="utf-8"))
        written.append(path.with_suffix(".csv"))
    written += [directory / "figures" / loaded.folder / f"{name}.png" for name in loaded.figures]
    click.echo("\n  ".join(["Written:", *map(str, written)]))
