"""The job that fails when a printed value differs. It runs last, so the report is there to read."""

from pathlib import Path

from poissonness.common.errors import InputError
from poissonness.common.files import write_text
from poissonness.common.progress import note
from poissonness.replication import outcome
from poissonness.replication.run import Run
from poissonness.replication.settings import ReportSettings


def run(job: ReportSettings, *, recipe: str, tables: list[Path], output: Path) -> None:
    """The output names the recipe that passed, so that it cannot speak for a later one."""
    judged = Run.of(tables, job.configured).tables
    if lines := outcome.failures(judged):
        listed = "".join(f"\n  {line}" for line in lines)
        raise InputError(f"the audit fails; see tables/audit.md and results/report.html.{listed}")
    for sentences in (outcome.reproduced, outcome.headline, outcome.strength):
        note(sentences(judged))
    note(outcome.COMPUTED_HERE)
    write_text(output, f"{outcome.headline(judged)}\n{outcome.COMPUTED_HERE}\nSee {recipe}.\n")
