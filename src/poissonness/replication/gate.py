"""The job that fails when a printed value differs. It runs last, so the report is there to read."""

from pathlib import Path

from poissonness.common.errors import InputError
from poissonness.common.files import write_text
from poissonness.replication import outcome
from poissonness.replication.verdicts import judge
from poissonness.studies.runner import events


def run(*, cells: Path, passed: Path, touched: list[Path]) -> None:
    tables = judge(cells.parent)
    if lines := outcome.failures(tables):
        listed = "".join(f"\n  {line}" for line in lines)
        raise InputError(f"the audit fails; see tables/audit.md and results/report.html.{listed}")
    for sentences in (outcome.reproduced, outcome.headline, outcome.strength):
        events.note(sentences(tables))
    events.note(outcome.origin(touched))
    write_text(passed, f"{outcome.headline(tables)}\n{outcome.origin(touched)}\n")
