"""Running the packaged workflow from the command line."""

import os
import re
import signal
import subprocess
import sys
import tempfile
from collections import deque
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO, Any

import click

from poissonness.cli.spelling import echo, writable
from poissonness.common.errors import InputError
from poissonness.common.files import PROJECT

_SECONDS_BETWEEN_LOOKS = 0.2
# Of Snakemake's own output, when it fails for a reason of its own, such as an unknown target.
_LINES_SHOWN = 6
_PROGRESS = re.compile(r"(\d+) of (\d+) steps \(.*\) done")


def workflow_options(command: Callable[..., Any]) -> Callable[..., Any]:
    folder = click.Path(file_okay=False, path_type=Path)
    for option in (
        click.option("--directory", "-d", type=folder, default=Path(), help="Where outputs go."),
        click.option("--no-titles", is_flag=True, help="Leave out the figures' titles."),
        click.option(
            "--style",
            metavar="FILE.mplstyle",
            help="A Matplotlib style file for the figures, or one_column for the example.",
        ),
        click.option("--seed", type=click.IntRange(0), help="The master seed."),
        click.option("--cores", "-c", type=click.IntRange(1), help="By default, all of them."),
    ):
        command = option(command)
    return command


def look_of(style: str | None, no_titles: bool) -> dict[str, object]:
    """As keys of the configuration. The workflow runs in another folder than the user's."""
    path = str(Path(style).resolve()) if style and Path(style).exists() else style
    return {"figure_style": path, "figure_titles": False if no_titles else None}


def run_workflow(
    targets: Sequence[str], directory: Path, cores: int | None, config: Mapping[str, object]
) -> None:
    """Show progress and the jobs' notes, keep Snakemake's output in a log, and exit if it fails."""
    if sys.platform == "win32":
        raise InputError("the workflow needs POSIX file locks: on Windows, run it under WSL")
    from poissonness.studies.runner.lock import HELD, lock

    log = directory / "results" / "logs" / "workflow.log"
    try:
        log.parent.mkdir(parents=True, exist_ok=True)
        if (held := lock(log.parents[1], wait=False)) is None:
            echo("Waiting for another run in this folder to end.", err=True)
            held = lock(log.parents[1], wait=True)
        output = log.open("ab")
    except OSError as error:
        raise InputError(f"cannot write in {directory}: {error.strerror}") from error
    assert held is not None
    # Files, and not pipes, so that a run which outlives this process can go on writing.
    with (
        os.fdopen(held),
        output,
        log.open("rb") as logged,
        tempfile.NamedTemporaryFile("ab") as notes,
    ):
        logged.seek(0, os.SEEK_END)
        process = subprocess.Popen(
            _snakemake(targets, directory, cores, config),
            stdout=notes,
            stderr=output,
            env=_environment(directory) | {HELD: "1"},
            pass_fds=[held],
        )
        with _ended_by_signals(process), Path(notes.name).open("rb") as noted:
            started, cause = _follow(process, logged, noted)
    if process.returncode:
        echo(f"{cause}\nThe workflow failed. Its log is {log}.", err=True)
        raise SystemExit(1 if started else 2)


def _snakemake(
    targets: Sequence[str], directory: Path, cores: int | None, config: Mapping[str, object]
) -> list[str]:
    import yaml

    command = [sys.executable, "-P", "-m", "snakemake", *targets, "--cores", str(cores or "all")]
    command += ["--snakefile", str(PROJECT / "Snakefile"), "--directory", str(directory)]
    # By its path, or Snakemake would take a folder of the user's that is named "default".
    command += ["--workflow-profile", str(PROJECT / "profiles" / "default")]
    settings = []
    for key, value in config.items():
        if isinstance(value, str | list):  # in quotes, a path stays text whatever it looks like
            value = yaml.safe_dump(value, default_style='"', default_flow_style=True, width=10**6)
        if value is not None:
            settings.append(f"{key}={value}".strip())
    return [*command, "--config", *settings] if settings else command


def _environment(directory: Path) -> dict[str, str]:
    environment = dict(os.environ)
    if profile := environment.get("SNAKEMAKE_PROFILE"):
        echo(f"SNAKEMAKE_PROFILE is set, so this run takes the profile {profile}.", err=True)
    # Snakemake cannot start without a folder for its cache.
    cache = Path(environment.get("XDG_CACHE_HOME") or Path.home() / ".cache", "snakemake")
    with suppress(OSError):
        cache.mkdir(parents=True, exist_ok=True)
    if not os.access(cache, os.W_OK):
        environment["XDG_CACHE_HOME"] = str(directory.resolve() / ".snakemake" / "cache")
    return environment


@contextmanager
def _ended_by_signals(process: subprocess.Popen[bytes]) -> Iterator[None]:
    """A signal to stop ends the command and all that it started, and only then this process."""
    received: list[int] = []

    def stop(number: int, frame: object) -> None:
        received.append(number)
        _terminate_with_jobs(process.pid)

    # One that is ignored stays so, as SIGHUP is under nohup.
    stopping = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)
    before = {s: signal.signal(s, stop) for s in stopping if signal.getsignal(s) != signal.SIG_IGN}
    try:
        with process:
            yield
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
    if received:
        signal.raise_signal(received[0])


def _terminate_with_jobs(pid: int) -> None:
    """On SIGTERM, Snakemake itself starts no more jobs, but lets the running ones finish."""
    import psutil

    with suppress(psutil.NoSuchProcess):
        snakemake = psutil.Process(pid)
        for process in [snakemake, *snakemake.children(recursive=True)]:
            with suppress(psutil.NoSuchProcess):
                process.terminate()


def _follow(
    process: subprocess.Popen[bytes], logged: IO[bytes], noted: IO[bytes]
) -> tuple[bool, str]:
    """Returns whether any job was started, and the cause to show if the run has failed."""
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress, TimeElapsedColumn

    console = Console(stderr=True, markup=False, highlight=False)
    columns = (*Progress.get_default_columns()[:2], MofNCompleteColumn(), TimeElapsedColumn())
    started, errors, last_lines = False, list[str](), deque[str](maxlen=_LINES_SHOWN)
    with Progress(*columns, console=console, disable=not console.is_terminal) as progress:
        task = progress.add_task("Jobs", total=None)
        while process.returncode is None:
            with suppress(subprocess.TimeoutExpired):
                process.wait(_SECONDS_BETWEEN_LOOKS)
            for line in _new_lines(noted):
                if line.startswith("Error") or (errors and line.startswith(" ")):
                    errors.append(line)
                else:
                    console.print(writable(line, sys.stderr), soft_wrap=True)
            for line in _new_lines(logged):
                last_lines.append(line)
                started = started or line.startswith("Job stats")
                if line.startswith("Error: "):
                    errors.append(line)
                elif steps := _PROGRESS.match(line):
                    done, total = map(int, steps.groups())
                    progress.update(task, completed=done, total=total)
                    if 10 * done // total > 10 * (done - 1) // total and not console.is_terminal:
                        console.print(f"{done} of {total} jobs done")
    return started, "\n".join(dict.fromkeys(errors) or last_lines)


def _new_lines(file: IO[bytes]) -> Iterator[str]:
    """A line that is still being written is left for the next look."""
    while (line := file.readline()).endswith(b"\n"):
        yield line.decode(errors="replace").rstrip()
    file.seek(-len(line), os.SEEK_CUR)
