"""Running the packaged workflow from the command line."""

import os
import re
import subprocess
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import click

from poissonness.errors import InputError
from poissonness.files import PROJECT

_PROGRESS = re.compile(r"(\d+) of (\d+) steps")
_SHOWN = re.compile(r"Waiting for |Cannot lock |bank_archive |Of [\d,]+ printed|With \d|This audit")


def workflow_options(command: Callable[..., Any]) -> Callable[..., Any]:
    folder = click.Path(file_okay=False, path_type=Path)
    for option in (
        click.option("--directory", "-d", type=folder, default=Path(), help="Where outputs go."),
        click.option("--seed", type=click.IntRange(0), help="The master seed."),
        click.option("--cores", "-c", type=click.IntRange(1), help="By default, all of them."),
    ):
        command = option(command)
    return command


def run_workflow(
    targets: Sequence[str], directory: Path, cores: int | None, config: dict[str, Any]
) -> None:
    """Show progress, keep Snakemake's own output in a log, and exit if the run fails."""
    import json

    log = directory / "results" / "logs" / "workflow.log"
    try:
        log.parent.mkdir(parents=True, exist_ok=True)
        stream = log.open("a", encoding="utf-8")
    except OSError as error:
        raise InputError(f"cannot write in {directory}: {error.strerror}") from error
    # JSON is YAML, and keeps a path a string whatever it looks like.
    settings = [f"{key}={json.dumps(value)}" for key, value in config.items() if value is not None]
    command = [sys.executable, "-P", "-m", "snakemake", *targets, "--cores", str(cores or "all")]
    command += ["--snakefile", str(PROJECT / "Snakefile"), "--directory", str(directory)]
    command += ["--config", *settings] if settings else []
    with (
        stream,
        subprocess.Popen(
            command,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            errors="replace",
            env=os.environ | {"PYTHONUNBUFFERED": "1"},
        ) as process,
    ):
        assert process.stdout
        lines = _follow(process.stdout, stream.write)
    if process.returncode:
        click.echo(f"{_cause(lines)}\nThe workflow failed. Its log is {log}.", err=True)
        bad_usage = process.returncode == 2 or not any(
            line.startswith("Job stats") for line in lines
        )
        raise SystemExit(2 if bad_usage else 1)


def _follow(output: Any, keep: Callable[[str], object]) -> list[str]:
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress, TimeElapsedColumn

    console, lines, tenths = Console(stderr=True, markup=False, highlight=False), [], 0
    columns = (*Progress.get_default_columns()[:2], MofNCompleteColumn(), TimeElapsedColumn())
    with Progress(*columns, console=console, disable=not console.is_terminal) as progress:
        task = progress.add_task("Jobs", total=None)
        for line in output:
            keep(line)
            lines.append(line.rstrip())
            if match := _PROGRESS.match(line):
                done, total = map(int, match.groups())
                progress.update(task, completed=done, total=total)
                if not console.is_terminal and 10 * done // total > tenths:
                    tenths = 10 * done // total
                    console.print(f"{done} of {total} jobs done")
            elif _SHOWN.match(line):
                console.print(line.rstrip(), soft_wrap=True)
    return lines


def _cause(lines: list[str]) -> str:
    """Our own error message with its indented details, or else the end of Snakemake's output."""
    for start, line in enumerate(lines):
        if line.startswith(("Error while making", "Error: ")):
            end = next(
                (i for i in range(start + 1, len(lines)) if lines[i][:2] != "  "), len(lines)
            )
            return "\n".join(lines[start:end])
    return "\n".join(lines[-6:])
