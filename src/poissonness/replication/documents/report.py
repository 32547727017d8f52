"""The job that writes results/report.html and results/provenance.json."""

import json
from dataclasses import asdict
from pathlib import Path

from poissonness.common.display.html import figure_uri, png_uri, render_page
from poissonness.common.files import write_text
from poissonness.replication import listing
from poissonness.replication.documents.exhibits import DIFFERENCES, differences, exhibits_by_paper
from poissonness.replication.documents.text import text_of
from poissonness.replication.provenance import provenance
from poissonness.replication.run import Run
from poissonness.replication.settings import ReportSettings


def run(
    job: ReportSettings,
    *,
    outputs: list[Path],
    claims: Path,
    page: Path,
    record: Path,
    touched: list[Path],
) -> None:
    """`outputs` are the files under tables/ and figures/."""
    results = Run(claims.parents[1], job.configured)
    origin = provenance(job.configured, results.folder, [*outputs, claims], touched)
    html = render_page(
        "audit.html",
        text=text_of(results, touched=[]),  # the page has the origin in a place of its own
        counts=listing.counts(results.tables),
        claims=listing.claims(results.claims),
        differences=figure_uri(differences(results.tables)),
        differences_caption=DIFFERENCES,
        papers=exhibits_by_paper(job, results),
        image=lambda stem: png_uri((results.folder / "figures" / f"{stem}.png").read_bytes()),
        record=origin,
        marks=listing.MARKS,
    )
    write_text(page, html)
    write_text(record, json.dumps(asdict(origin), indent=2) + "\n")
