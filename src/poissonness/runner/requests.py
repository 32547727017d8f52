"""Where the plan meets Snakemake: the input functions that give each job its request."""

import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

from poissonness.errors import InputError
from poissonness.runner import events
from poissonness.runner.ledger import Job, receipt_of, request_of
from poissonness.runner.lock import hold_for_run

_Result = TypeVar("_Result")
_DEFAULT_JOBS_A_SECOND = 100


@contextmanager
def as_bad_usage() -> Iterator[None]:
    """Show an InputError as one line, and not as Snakemake's traceback."""
    try:
        yield
    except InputError as error:
        events.error(f"Error: {error}")
        sys.exit(2)


class Requests:
    """`workflow` is Snakemake's. It knows what kind of run this is only once it builds the DAG."""

    def __init__(self, workflow: Any) -> None:
        self._workflow = workflow
        # As a module, the workflow may have all of its files under a prefix.
        self._with_prefix = workflow.modifier.path_modifier.replace_prefix
        self._written: set[Path] = set()

    def files(self, function: Callable[..., _Result]) -> Callable[[Any], _Result]:
        """An input function, from a function of the wildcards by name.

        The first one that a run calls takes the lock, before Snakemake looks at any result.
        """

        def of_wildcards(wildcards: Any) -> _Result:
            if self._is_running():
                hold_for_run(Path(self._with_prefix("results")).resolve())
                self._drop_idle_rate_limit()
            with as_bad_usage():
                return function(**wildcards)

        return of_wildcards

    def job(self, planned: Callable[..., Job]) -> Callable[[Any], str]:
        """The input function for a rule's request."""
        return self.files(lambda **wildcards: self._request(planned(**wildcards)))

    def made_from(self, name: str) -> str:
        """What a finished job was made from, whatever the configuration is now."""
        done = Job.read(receipt_of(Path(self._with_prefix(request_of(name)))))
        return done.made_from if done else ""

    def _is_running(self) -> bool:
        """False for a dry run, for --summary, --report and the like, and on a cluster's node."""
        workflow = self._workflow
        return bool(workflow.is_main_process and workflow.executor_plugin and not workflow.dryrun)

    def _drop_idle_rate_limit(self) -> None:
        """Snakemake's default limit starts a repeating timer with every job, and those add up to a
        busy loop. It limits nothing here, and no flag turns it off."""
        settings = self._workflow.scheduling_settings
        limit = settings.max_jobs_per_timespan
        if limit and limit.max_jobs >= _DEFAULT_JOBS_A_SECOND * limit.timespan:
            settings.max_jobs_per_timespan = None

    def _request(self, job: Job) -> str:
        path = Path(self._with_prefix(job.request))
        if not self._workflow.is_main_process or path in self._written or job.is_done(path):
            return job.request
        if not self._is_running():
            return _new_file()
        job.write(path)
        self._written.add(path)
        if self._workflow.touch:  # the user vouches for the outputs
            job.write(receipt_of(path))
        return job.request


@cache
def _scratch() -> tempfile.TemporaryDirectory[str]:
    return tempfile.TemporaryDirectory(prefix="poissonness-")


@cache
def _new_file() -> str:
    """It stands for a new request where nothing may be written in the working folder."""
    path = Path(_scratch().name, "new-settings-or-code")
    path.touch()
    return str(path)
