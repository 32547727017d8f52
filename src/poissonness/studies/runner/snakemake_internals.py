"""Every use that we make of Snakemake beyond its documented interface.

Any release may change these, so pyproject.toml allows only the minor version that has been run.
tests/runner/test_snakemake_internals.py names each of them.
"""

from pathlib import Path
from typing import Any

_DEFAULT_JOBS_A_SECOND = 100


class Snakemake:
    """Its object `workflow`, which knows what kind of run this is only once it builds the DAG."""

    def __init__(self, workflow: Any) -> None:
        self._workflow = workflow
        # As a module, the workflow may have all of its files under a prefix.
        self.folder = Path(workflow.modifier.path_modifier.replace_prefix("results")).parent
        self._forced_by_us: set[str] = set()

    @property
    def is_on_node(self) -> bool:
        """Whether this is the Snakemake that a cluster starts for one job."""
        return not self._workflow.is_main_process

    @property
    def is_dry_run(self) -> bool:
        return bool(self._workflow.dryrun)

    @property
    def is_running(self) -> bool:
        """False for a dry run, and for --summary, --report and the like."""
        return bool(self._workflow.executor_plugin) and not self.is_dry_run

    @property
    def is_touching(self) -> bool:
        return bool(self._workflow.touch)

    @property
    def is_local(self) -> bool:
        return bool(self._workflow.local_exec)

    @property
    def uses_own_records(self) -> bool:
        """Whether .snakemake/ may make it rerun a job. Our profiles turn that off."""
        triggers = {trigger.name for trigger in self._workflow.rerun_triggers}
        return triggers != {"MTIME"} or not self._workflow.dag.ignore_incomplete

    def jobs_to_run(self) -> int:
        return sum(1 for job in self._workflow.dag.needrun_jobs() if job.output)

    def will_benchmark(self) -> bool:
        return any(job.benchmark for job in self._workflow.dag.needrun_jobs())

    def is_forced(self, output: str) -> bool:
        """By the user, with --forcerun, --forceall or --force."""
        dag, path = self._workflow.dag, str(self.folder / output)
        by_file = path in dag.forcefiles and path not in self._forced_by_us
        return by_file or any(rule.is_producer(path) for rule in dag.forcerules)

    def force(self, output: str) -> None:
        """Have the job with this output run, whatever the time stamps."""
        dag, path = self._workflow.dag, str(self.folder / output)
        if path not in dag.forcefiles:
            dag.forcefiles.add(path)
            self._forced_by_us.add(path)

    def drop_idle_rate_limit(self) -> None:
        """Snakemake's default limit starts a repeating timer with every job, and those add up to a
        busy loop. It limits nothing here, and no flag turns it off."""
        settings = self._workflow.scheduling_settings
        limit = settings.max_jobs_per_timespan
        if limit and limit.max_jobs >= _DEFAULT_JOBS_A_SECOND * limit.timespan:
            settings.max_jobs_per_timespan = None
