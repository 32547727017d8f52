"""Where the plan meets Snakemake: the ledger decides which jobs run, and Snakemake runs them.

A job that is not current is forced. The inputs of a current one are marked as ancient, so that no
time stamp starts it.
"""

import os
import sys
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, TypeVar

from snakemake.io import ancient

from poissonness.common.errors import InputError
from poissonness.studies.runner import events, warm_server
from poissonness.studies.runner.digest import checksum
from poissonness.studies.runner.ledger import Job, Ledger, request_of, sign
from poissonness.studies.runner.lock import hold_for_run
from poissonness.studies.runner.snakemake_internals import Snakemake

_Result = TypeVar("_Result")


@contextmanager
def as_bad_usage() -> Iterator[None]:
    """Show an InputError as one line, and not as Snakemake's traceback."""
    try:
        yield
    except InputError as error:
        events.error(f"Error: {error}")
        sys.exit(2)


class Requests:
    """`workflow` is Snakemake's object, and `planned` holds the plan's jobs by name."""

    def __init__(self, workflow: Any, planned: Mapping[str, Job]) -> None:
        self._snakemake, self._planned = Snakemake(workflow), planned
        self._folder = self._snakemake.folder
        self._ledger = Ledger(self._folder, planned)
        self._forced: dict[str, bool] = {}
        self._reported: set[str] = set()

    def files(self, function: Callable[..., _Result]) -> Callable[[Any], _Result]:
        """An input function, from a function of the wildcards by name.

        The first one that a run calls takes the lock, before anything looks at a result.
        """

        def of_wildcards(wildcards: Any) -> _Result:
            if self._snakemake.is_running and not self._snakemake.is_on_node:
                hold_for_run((self._folder / "results").absolute())
                self._snakemake.drop_idle_rate_limit()
            with as_bad_usage():
                return function(**wildcards)

        return of_wildcards

    def inputs(self, planned: Callable[..., Job]) -> Callable[[Any], dict[str, list[str]]]:
        """The input function of a rule, for `unpack`. `planned` gives the job for its wildcards."""
        return self.files(lambda **wildcards: self._inputs(planned(**wildcards)))

    def start(self) -> None:
        """For Snakemake's `onstart`."""
        events.Event("started", jobs=self._snakemake.jobs_to_run()).send()
        # A benchmark follows the process that Snakemake started, and would miss a fork's work.
        if self._snakemake.is_local and not self._snakemake.will_benchmark():
            warm_server.start()

    def made_from(self, name: str) -> str:
        """What a finished job's outputs were made from, whatever the configuration is now."""
        receipt = self._ledger.receipt(name)
        if not receipt or any(
            checksum(self._folder / path) != receipt.sha256.get(path)
            for path in receipt.job.all_outputs
        ):
            return "No receipt says how this was made."
        if receipt.rests_on_touch:
            return "Only touched, or made from touched results."
        return receipt.job.made_from

    def _inputs(self, job: Job) -> dict[str, list[str]]:
        snakemake, request = self._snakemake, request_of(job.name)
        inputs = {name: [each.path for each in files] for name, files in job.inputs.items()}
        if snakemake.is_on_node:
            return inputs | {"request": [request]}
        if snakemake.is_running:
            job.write(self._folder / request)
            for path in [request, *(each.path for each in job.all_inputs)]:
                _bring_back_from_future(self._folder / path)
        # Only a real run writes requests, so a dry run may have none.
        inputs["request"] = [request] if (self._folder / request).exists() else []
        if self._ledger.objection(job) or self._is_forced(job):
            self._mark_to_run(job)
            return inputs
        if snakemake.uses_own_records:  # it may then run this job, and would need every input
            return inputs
        # Snakemake reruns every reader of a file that it remakes, so it must not see an input that
        # this job is done with. Its reports still show the whole graph.
        spent = {each.path for each in job.all_inputs if not self._ledger.needs(each)}
        hidden = spent if snakemake.is_running or snakemake.is_dry_run else set()
        return {
            name: [ancient(path) for path in paths if path not in hidden]
            for name, paths in inputs.items()
        }

    def _mark_to_run(self, job: Job) -> None:
        present = [path for path in job.all_outputs if (self._folder / path).exists()]
        if not present:  # Snakemake then sees for itself whether the outputs are wanted
            return
        self._snakemake.force(present[0])
        objection = self._ledger.objection(job)
        if objection and self._snakemake.is_touching and job.kind != "audit":
            sign(self._folder, job, [], touched=True)
        if objection and self._snakemake.is_dry_run and objection not in self._reported:
            self._reported.add(objection)
            events.note(f"{present[0]} is not current: {objection}.")

    def _is_forced(self, job: Job) -> bool:
        """Whether the user has forced this job, or one that leads to it."""
        if job.name not in self._forced:
            makers = (self._planned[each.maker] for each in job.all_inputs)
            is_own = any(map(self._snakemake.is_forced, job.all_outputs))
            self._forced[job.name] = is_own or any(map(self._is_forced, makers))
        return self._forced[job.name]


def _bring_back_from_future(path: Path) -> None:
    """Snakemake fails a job whose input is newer than its fresh output."""
    with suppress(OSError):
        if path.stat().st_mtime > time.time():
            os.utime(path)
