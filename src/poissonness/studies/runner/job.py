"""One job of the workflow: python -m poissonness.studies.runner.job REQUEST LOG

The request names a module. Its function `run` gets the job's settings as `job`, and the files by
name. If it has an argument `touched`, that is the list of its inputs that rest on --touch.
This ends without Python's tear-down, since a run starts hundreds of jobs.
"""

import gc
import os
import sys
import traceback
from collections.abc import Mapping
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import get_type_hints

from poissonness.common.errors import InputError
from poissonness.common.kernels import always_compile
from poissonness.studies.loading import LOADED
from poissonness.studies.runner import events
from poissonness.studies.runner.digest import checksum, file_named, installed_version
from poissonness.studies.runner.ledger import Job, receipt_in, request_of, sign
from poissonness.studies.runner.lock import hold_for_job


def main(request: Path, log: Path) -> int:
    job = Job.read(request)
    if job is None:
        events.error(f"Error: {request} is missing or damaged: run again to remake it")
        return 1
    folder = request.parents[request_of(job.name).count("/")]
    hold_for_job(folder / "results")
    always_compile()
    gc.freeze()
    gc.set_threshold(200_000)  # collections during the imports cost a quarter of the start-up
    status, outcome = 0, "done\n"
    try:
        _write_output_to(log)
        print(request)
        _run_and_sign(job, folder)
        events.Event("done").send()
    except Exception as error:
        status, outcome = 1, traceback.format_exc()
        cause = error if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
        events.error(f"Error in {job.name}: {cause}")
    with suppress(OSError):  # on a full disk, the message above is what matters
        print(f"{outcome}CPU seconds: {sum(os.times()[:4]):.2f}", flush=True)
    return status


def perform(job: Job, arguments: Mapping[str, list[Path]]) -> None:
    """Call the job's function with those of the arguments that it takes."""
    run = import_module(job.module).run
    types = get_type_hints(run)
    settings = [types["job"].model_validate(job.settings)] if "job" in types else []
    taken = {name: paths for name, paths in arguments.items() if name in types}
    run(*settings, **{name: p[0] if types[name] is Path else p for name, p in taken.items()})


def _run_and_sign(job: Job, folder: Path) -> None:
    """The checks come before and after the work, since a file may be edited at any time."""
    _check_code(job)
    touched = _check_inputs(job, folder)
    files = {name: [each.path for each in several] for name, several in job.inputs.items()}
    files |= job.outputs | {"touched": touched}
    perform(job, {name: [folder / path for path in paths] for name, paths in files.items()})
    _check_code(job)
    sign(folder, job, _check_inputs(job, folder))


def _check_code(job: Job) -> None:
    """Refuse any code but the planned one, on disk or as this process loaded it."""
    for name, planned in job.code.items():
        file = file_named(name)
        if checksum(file) != planned or LOADED.get(file.resolve(), planned) != planned:
            raise InputError(f"{name} changed after this run was planned: run again")
    for package, planned in job.packages.items():
        if (found := installed_version(package)) != planned:
            raise InputError(f"this run was planned with {package} {planned}, but finds {found}")


def _check_inputs(job: Job, folder: Path) -> list[str]:
    """Refuse any input but the planned one. Returns those that rest on --touch."""
    touched = []
    for each in job.all_inputs:
        made = receipt_in(folder, each.maker)
        if not made or made.job.fingerprint != each.fingerprint:
            raise InputError(f"{each.path} is not current: run again to remake it")
        # A temporary file is large, and was either made by this run or checked when it was planned.
        if each.kind != "temporary" and checksum(folder / each.path) != made.sha256[each.path]:
            raise InputError(f"{each.path} has changed since it was made: run again to remake it")
        if made.rests_on_touch:
            touched.append(each.path)
    return sorted(set(touched))


def _write_output_to(log: Path) -> None:
    """A line at a time, so that a killed job leaves what it has said."""
    with log.open("wb") as file:
        events.also_show_on(os.fdopen(os.dup(2), "w", errors="backslashreplace"))
        os.dup2(file.fileno(), 1)
        os.dup2(file.fileno(), 2)
    sys.stdout = sys.stderr


if __name__ == "__main__":
    os._exit(main(Path(sys.argv[1]), Path(sys.argv[2])))
