"""Running the packaged workflow from the command line."""

import json
import os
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
from poissonness.studies.runner import events
from poissonness.studies.runner.events import Event

_SECONDS_BETWEEN_LOOKS = 0.2
# Of Snakemake's own output, when it fails for a reason of its own, such as an unknown target.
_LINES_SHOWN = 6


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
    targets: Sequence[str], directory: Path, cores: int | None, config: Mapping[str, object]
) -> None:
    """Show progress, keep Snakemake's own output in a log, and exit if the run fails."""
    if sys.platform == "win32":
        raise InputError("the workflow needs POSIX file locks: on Windows, run it under WSL")
    log = directory / "results" / "logs" / "workflow.log"
    try:
        log.parent.mkdir(parents=True, exist_ok=True)
        output = log.open("ab")
    except OSError as error:
        raise InputError(f"cannot write in {directory}: {error.strerror}") from error
    command = _snakemake(targets, directory, cores, config)
    with output, tempfile.NamedTemporaryFile("rb") as channel:
        environment = os.environ | {events.VARIABLE: channel.name}
        with _started(command, output, environment) as process:
            started, errors = _show(_follow(process, channel))
    if process.returncode:
        with log.open(encoding="utf-8", errors="replace") as lines:
            cause = errors[0] if errors else "".join(deque(lines, _LINES_SHOWN)).rstrip()
        echo(f"{cause}\nThe workflow failed. Its log is {log}.", err=True)
        raise SystemExit(1 if started else 2)


def _snakemake(
    targets: Sequence[str], directory: Path, cores: int | None, config: Mapping[str, object]
) -> list[str]:
    command = [sys.executable, "-P", "-m", "snakemake", *targets, "--cores", str(cores or "all")]
    command += ["--snakefile", str(PROJECT / "Snakefile"), "--directory", str(directory)]
    # By its path, or Snakemake would take a folder of the user's that is named "default".
    command += ["--workflow-profile", str(PROJECT / "profiles" / "default")]
    # JSON is YAML, and keeps a path a string whatever it looks like.
    settings = [f"{key}={json.dumps(value)}" for key, value in config.items() if value is not None]
    return [*command, "--config", *settings] if settings else command


@contextmanager
def _started(
    command: list[str], output: IO[bytes], environment: dict[str, str]
) -> Iterator[subprocess.Popen[bytes]]:
    """A signal to stop ends the command and all that it started, and only then this process."""
    received: list[int] = []

    def stop(number: int, frame: object) -> None:
        received.append(number)
        _terminate_with_jobs(process.pid)

    process = subprocess.Popen(command, stdout=output, stderr=output, env=environment)
    # One that is ignored stays so, as SIGHUP is under nohup.
    stopping = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)
    before = {s: signal.signal(s, stop) for s in stopping if signal.getsignal(s) != signal.SIG_IGN}
    try:
        with process:
            yield process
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


def _follow(process: subprocess.Popen[bytes], channel: IO[bytes]) -> Iterator[Event]:
    unread = b""
    while process.returncode is None:
        with suppress(subprocess.TimeoutExpired):
            process.wait(_SECONDS_BETWEEN_LOOKS)
        *lines, unread = (unread + channel.read()).split(b"\n")
        yield from map(Event.from_line, lines)


def _show(happenings: Iterator[Event]) -> tuple[bool, list[str]]:
    """Returns whether any job was to run, and the errors."""
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress, TimeElapsedColumn

    console, errors = Console(stderr=True, markup=False, highlight=False), []
    columns = (*Progress.get_default_columns()[:2], MofNCompleteColumn(), TimeElapsedColumn())
    done = total = 0
    with Progress(*columns, console=console, disable=not console.is_terminal) as progress:
        task = progress.add_task("Jobs", total=None)
        for event in happenings:
            if event.kind == "started":
                total = event.jobs
            elif event.kind == "done":
                done += 1
                new_tenth = 10 * done // total > 10 * (done - 1) // total
                if new_tenth and not console.is_terminal:
                    console.print(f"{done} of {total} jobs done")
            elif event.kind == "note":
                console.print(writable(event.text, sys.stderr), soft_wrap=True)
            else:
                errors.append(event.text)
            progress.update(task, completed=done, total=total or None)
    return total > 0, errors
