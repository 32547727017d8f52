"""The job that writes results/report.html and results/provenance.json."""

import json
from dataclasses import asdict
from pathlib import Path

from poissonness.common.display.html import figure_uri, png_uri, render_page
from poissonness.common.files import write_text
from poissonness.replication import listing
from poissonness.replication.documents.exhibits import DIFFERENCES, differences, exhibits_by_paper
from poissonness.replication.documents.text import naming_findings, text_of
from poissonness.replication.findings import numbered
from poissonness.replication.provenance import provenance
from poissonness.replication.run import Run, by_output
from poissonness.replication.settings import ReportSettings


def run(job: ReportSettings, *, files: list[Path], output: list[Path]) -> None:
    """`files` are the keyed ones behind tables/ and figures/."""
    results, (page, record) = Run.of(files, job.configured), output
    origin = provenance(job.configured, by_output(files))
    html = render_page(
        "audit.html",
        text=text_of(results),
        counts=listing.counts(results.tables),
        claims=listing.claims(results.claims),
        naming_findings=naming_findings,
        numbered=numbered,
        differences=figure_uri(differences(results.tables)),
        differences_caption=DIFFERENCES,
        papers=exhibits_by_paper(job, results),
        image=lambda stem: png_uri(results.path_of(f"figures/{stem}.png").read_bytes()),
        record=origin,
        marks=listing.MARKS,
    )
    write_text(page, html)
    write_text(record, json.dumps(asdict(origin), indent=2) + "\n")
