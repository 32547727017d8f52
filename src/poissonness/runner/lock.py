"""One run at a time in a folder, with locks that die with their process.

Snakemake's own lock outlives a `kill -9`, and knows nothing of the jobs that such a kill orphans.
"""

import fcntl
import os
import sys
from pathlib import Path

RESULTS = Path("results")
# Tables and figures depend on this file. It is newer than any that came with a fresh clone.
STAMP = RESULTS / ".started"


def hold_for_run() -> None:
    """Wait for any other run and its jobs, then keep the folder until this process ends."""
    _acquire("run", fcntl.LOCK_EX, "another run in this folder")
    os.close(_acquire("jobs", fcntl.LOCK_EX, "the jobs of an interrupted run"))
    for folder in ("results", "tables", "figures"):
        for leftover in Path(folder).rglob(".*.partial"):
            leftover.unlink(missing_ok=True)


def hold_for_job() -> None:
    _acquire("jobs", fcntl.LOCK_SH, "a run that is starting")


def ensure_stamp() -> None:
    if not STAMP.exists():
        RESULTS.mkdir(exist_ok=True)
        STAMP.touch()


def _acquire(name: str, mode: int, holder: str) -> int:
    RESULTS.mkdir(exist_ok=True)
    descriptor = os.open(RESULTS / f".{name}.lock", os.O_RDWR | os.O_CREAT, 0o666)
    try:
        fcntl.flock(descriptor, mode | fcntl.LOCK_NB)
    except BlockingIOError:
        print(f"Waiting for {holder} to end.", file=sys.stderr, flush=True)
        fcntl.flock(descriptor, mode)
    except OSError as error:  # some cluster file systems have no locks
        print(f"Cannot lock this folder ({error.strerror}): start no second run.", file=sys.stderr)
    return descriptor
