"""The job that fails when a printed value differs. It runs last, so the report is there to read."""

from pathlib import Path
from typing import Any

from poissonness.errors import InputError
from poissonness.files import write_text
from poissonness.papers.verdicts import failures, headline, judge, strength


def run(job: dict[str, Any], inputs: list[Path], outputs: list[Path]) -> None:
    tables = judge(inputs[0].parent)
    if lines := failures(tables):
        listed = "".join(f"\n  {line}" for line in lines)
        raise InputError(f"the audit fails; see tables/audit.md and results/report.html.{listed}")
    print(headline(tables), strength(tables), sep="\n")
    write_text(outputs[0], headline(tables) + "\n")
