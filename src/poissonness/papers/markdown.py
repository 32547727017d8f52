"""The job that writes tables/audit.md."""

from pathlib import Path
from typing import Any

from poissonness.files import write_text
from poissonness.papers import listing
from poissonness.papers.printed import read_csv
from poissonness.papers.verdicts import headline, judge, strength
from poissonness.study.layout import markdown_table


def run(job: dict[str, Any], inputs: list[Path], outputs: list[Path]) -> None:
    folder = outputs[0].parent
    tables = judge(folder)
    parts = [
        f"# Audit\n\n**{headline(tables)}**\n\n{strength(tables)} "
        f"The master seed is {job['seed']}. "
        "A cell is explained when it disagrees with the correct computation and agrees with a "
        "finding's own experiment. The findings are our inference: the authors have not confirmed "
        "them.\n"
    ]
    claims = listing.claims(read_csv(folder / "claims.csv"))
    for title, headings, rows, labels in (
        listing.findings(tables),
        listing.on_record(tables),
        listing.counts(tables),
        claims,
        listing.disagreements(tables),
    ):
        parts.append(
            f"## {title}\n\n" + (markdown_table(headings, rows, labels) if rows else "None.\n")
        )
    write_text(outputs[0], "\n".join(parts))
