"""The job that writes tables/audit.md."""

from pathlib import Path

from poissonness.common.files import write_text
from poissonness.replication import listing, outcome
from poissonness.replication.findings import FINDINGS
from poissonness.replication.run import Run
from poissonness.replication.settings import ReportSettings


def run(job: ReportSettings, *, files: list[Path], output: Path) -> None:
    results = Run.of(files, job.configured)
    tables, judged_claims = results.tables, results.claims
    parts = [
        f"# Audit\n\n**{outcome.reproduced(tables)}**\n\n"
        f"{outcome.headline(tables)} {outcome.of_claims(judged_claims)}\n\n"
        f"{outcome.strength(tables)} The master seed is {job.configured.seed}. "
        "A cell is explained when it disagrees with the correct computation and agrees with what a "
        "finding puts in its place. The findings are our inference: the authors have not confirmed "
        "them.\n"
    ]
    for each, *notes in (
        (listing.findings(FINDINGS, results.cells, judged_claims),),
        (listing.on_record(tables),),
        (listing.counts(tables), outcome.ABOUT_THE_WHOLES),
        (listing.claims(judged_claims), outcome.ABOUT_THE_CLAIMS),
        (listing.disagreements(tables),),
    ):
        table = each.markdown() if each.rows else "None.\n"
        parts.append("\n\n".join([f"## {each.title}", *notes, table]))
    write_text(output, "\n".join(parts))
