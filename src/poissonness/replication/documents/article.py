"""The job that typesets article.typ as results/replication.pdf, and writes results/findings.md."""

import json
import shutil
import tempfile
from dataclasses import asdict
from importlib.metadata import version
from pathlib import Path

import typst

from poissonness.common.display.table import Table
from poissonness.common.files import write_text, writing
from poissonness.replication import listing
from poissonness.replication.documents.exhibits import (
    DIFFERENCES,
    Shown,
    differences,
    exhibits_by_paper,
)
from poissonness.replication.documents.findings_page import findings_page
from poissonness.replication.documents.text import naming_findings, text_of
from poissonness.replication.findings import numbered
from poissonness.replication.provenance import code_checksum, libraries
from poissonness.replication.run import Run
from poissonness.replication.settings import ReportSettings


def run(job: ReportSettings, *, files: list[Path], output: list[Path]) -> None:
    results, (pdf, findings) = Run.of(files, job.configured), output
    text = text_of(results)
    write_text(findings, findings_page(text))

    papers = exhibits_by_paper(job, results)
    content = {
        "text": asdict(text),
        "counts": asdict(listing.counts(results.tables)),
        "overview": _numbered(text.overview),
        "claims": _numbered(listing.claims(results.claims)),
        "code": {"version": version("poissonness"), "checksum": code_checksum()},
        "libraries": libraries(),
        "differences": DIFFERENCES,
        "exhibits": [_exhibit(shown) for exhibits in papers.values() for shown in exhibits],
        "marks": listing.MARKS,
    }
    # Typst reads from one folder, and the package's own may be read-only.
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        template = shutil.copyfile(Path(__file__).with_suffix(".typ"), folder / "article.typ")
        write_text(folder / "content.json", json.dumps(content))
        differences(results.tables).savefig(folder / "differences.pdf")
        for stem in (figure.place for figure in job.figures):
            (folder / stem).parent.mkdir(exist_ok=True)
            untitled = results.path_of(f"figures/{stem}.untitled.pdf")  # the caption has the title
            shutil.copyfile(untitled, folder / f"{stem}.pdf")
        # With Typst's own fonts alone, every machine sets the same pages.
        typeset = typst.Compiler(template, ignore_system_fonts=True).compile(pdf_tags=False)
    assert isinstance(typeset, bytes)
    with writing(pdf) as stream:
        stream.write(typeset)


def _numbered(table: Table) -> dict[str, object]:
    return asdict(naming_findings(table, lambda mark, found: f"{mark} {numbered(found)}".strip()))


def _exhibit(shown: Shown) -> dict[str, object]:
    exhibit, table = shown.exhibit, shown.table
    return {
        "stem": shown.stem,
        "heading": exhibit.heading,
        "title": exhibit.title,
        "reading": getattr(exhibit, "reading", ""),
        "notes": shown.notes,
        "table": table and asdict(table) | {"heading_rows": table.heading_rows()},
    }
