"""One job of the workflow: python -m poissonness.runner.job REQUEST LOG --NAME PATH...

The request names a module. Its function `run` gets the job's settings, and the files by name.
This avoids click, and ends without Python's tear-down, since a run starts hundreds of jobs.
"""

import argparse
import gc
import os
import sys
import traceback
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import get_type_hints

from poissonness.errors import InputError
from poissonness.kernels import always_compile
from poissonness.runner import events
from poissonness.runner.ledger import Job, receipt_of
from poissonness.runner.lock import hold_for_job


def perform(job: Job, arguments: list[str]) -> None:
    run = import_module(job.module).run
    types = get_type_hints(run)
    settings = [types["job"].model_validate(job.settings)] if "job" in types else []
    parser = argparse.ArgumentParser(job.module)
    for name in types.keys() - {"job", "return"}:
        several = None if types[name] is Path else "*"
        parser.add_argument(f"--{name}", type=Path, nargs=several, required=True)
    run(*settings, **vars(parser.parse_args(arguments)))


def main(request: Path, log: Path, arguments: list[str]) -> int:
    job = Job.read(request)
    if job is None:
        events.error(f"Error: {request} is missing or damaged: run again to remake it")
        return 1
    hold_for_job(job.results_folder(request))
    always_compile()
    gc.freeze()
    gc.set_threshold(200_000)  # collections during the imports cost a quarter of the start-up
    status, outcome = 0, "done\n"
    try:
        receipt_of(request).unlink(missing_ok=True)
        perform(job, arguments)
        job.write(receipt_of(request))
        events.Event("done").send()
    except Exception as error:
        status, outcome = 1, traceback.format_exc()
        cause = error if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
        events.error(f"Error in {job.name}: {cause}")
    outcome += f"CPU seconds: {sum(os.times()[:4]):.2f}\n"
    with suppress(OSError):  # on a full disk, the message above is what matters
        log.write_text(f"{request}\n{outcome}", encoding="utf-8")
    return status


if __name__ == "__main__":
    exit_status = main(Path(sys.argv[1]), Path(sys.argv[2]), sys.argv[3:])
    sys.stdout.flush()
    os._exit(exit_status)
