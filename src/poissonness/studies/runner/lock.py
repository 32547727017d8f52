"""One run at a time in a folder. Snakemake's own lock outlives a `kill -9`, unlike this one."""

import fcntl
import os
from contextlib import suppress
from pathlib import Path

# A command that holds the lock sets this for the Snakemake that it starts.
HELD = "POISSONNESS_HOLDS_LOCK"


def lock(results: Path, *, wait: bool) -> int | None:
    """The descriptor that holds the folder until it is closed. None if another run has it."""
    results.mkdir(parents=True, exist_ok=True)
    descriptor = os.open(results / ".run.lock", os.O_RDWR | os.O_CREAT, 0o666)
    with suppress(OSError):  # some cluster file systems have no locks
        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX | (0 if wait else fcntl.LOCK_NB))
        except BlockingIOError:
            os.close(descriptor)
            return None
    return descriptor
