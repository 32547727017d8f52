# Before and after a run that has jobs to do.
import os
import threading
import time

from poissonness.studies.runner import lock


def end_timers():
    """Python would wait for those of the scheduler, for as long as the profile's time span."""
    for thread in threading.enumerate():
        if isinstance(thread, threading.Timer):
            thread.cancel()


onstart:
    results, now = working_folder() / "results", time.time()
    with plain_errors():
        if lock.HELD not in os.environ and lock.lock(results, wait=False) is None:
            raise InputError(
                "another run is at work in this folder: start again when it has ended"
            )
    for path in results.rglob("*"):
        if path.match(".*.partial"):  # left by a job that was killed
            path.unlink(missing_ok=True)
        elif path.is_file() and path.stat().st_mtime > now:
            os.utime(path, (now, now))  # Snakemake fails a job whose input is from the future


onsuccess:
    plan.remove_older_results(working_folder())
    end_timers()


onerror:
    end_timers()
