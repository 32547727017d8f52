"""One run at a time in a folder, with locks that die with their process.

Snakemake's own lock outlives a `kill -9`, and knows nothing of the jobs that such a kill orphans.
"""

import fcntl
import os
from functools import cache
from pathlib import Path

from poissonness.studies.runner import events


@cache
def hold_for_run(results: Path) -> None:
    """Wait for any other run and its jobs, then keep the folder until this process ends."""
    _acquire(results / ".run.lock", fcntl.LOCK_EX, "another run in this folder")
    os.close(_acquire(results / ".jobs.lock", fcntl.LOCK_EX, "the jobs of an interrupted run"))
    for folder in (results, results.with_name("tables"), results.with_name("figures")):
        for leftover in folder.rglob(".*.partial"):
            leftover.unlink(missing_ok=True)


def hold_for_job(results: Path) -> None:
    _acquire(results / ".jobs.lock", fcntl.LOCK_SH, "a run that is starting")


def _acquire(path: Path, mode: int, holder: str) -> int:
    path.parent.mkdir(parents=True, exist_ok=True)
    descriptor = os.open(path, os.O_RDWR | os.O_CREAT, 0o666)
    try:
        fcntl.flock(descriptor, mode | fcntl.LOCK_NB)
    except BlockingIOError:
        events.note(f"Waiting for {holder} to end.")
        fcntl.flock(descriptor, mode)
    except OSError as error:  # some cluster file systems have no locks
        events.note(f"Cannot lock this folder ({error.strerror}): start no second run.")
    return descriptor
