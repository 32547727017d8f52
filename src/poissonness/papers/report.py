"""The job that writes results/report.html and results/provenance.json."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from scipy.special import ndtri

from poissonness.display.html import figure_uri, png_uri, render_page
from poissonness.display.style import BLUE, FILL, ORANGE, REFERENCE, VERMILION, new_figure
from poissonness.files import write_text
from poissonness.papers import listing, outcome
from poissonness.papers.claim import read_claims
from poissonness.papers.printed import OurTables, table_path
from poissonness.papers.provenance import provenance
from poissonness.papers.settings import ReportSettings
from poissonness.papers.verdicts import Cell, JudgedTable, cell_level, judge
from poissonness.study.exhibits import Exhibit, TableExhibit
from poissonness.study.layout import Grid, lay_out
from poissonness.study.numbering import PAPER_NAMES, exhibit_name
from poissonness.study.summary import Estimate, Key

# Tables and figures as they follow one another in each paper.
_ORDER = {
    "kim_whitt_2014": "f1 f2 t1 t2 t3 f3 t4 t5 t6 t7 t8 t9 t10 t11 f4 f5 f6 t12 f7",
    "kim_whitt_2015": "t1 t2 f1 f2 f3 f4 t3 t4 t5 t6 t7 t8 f5 t9 f6 t10 t11",
    "brown_zhao_2002": "f1 f2 f3 t1 f4 f5 f6",
}


@dataclass(frozen=True)
class Shown:
    """An exhibit as the page shows it: an image, or a table with its verdicts."""

    exhibit: Exhibit
    image: str = ""
    judged: JudgedTable | None = None
    grid: Grid[tuple[Estimate, Cell | None]] | None = None

    @property
    def anchor(self) -> str:
        return f"{self.exhibit.folder}-{self.exhibit.name}"

    @property
    def number(self) -> str:
        return exhibit_name(self.exhibit.folder, self.exhibit.name)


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
    root = claims.parents[1]
    tables, judged_claims = judge(claims.parent), read_claims(claims)
    origin = provenance(job.configured, root, [*outputs, claims], touched)
    shown = {
        (each.exhibit.folder, each.exhibit.name): each for each in _exhibits(job, root, tables)
    }
    html = render_page(
        "audit.html",
        reproduced=outcome.reproduced(tables),
        counts=[outcome.headline(tables), outcome.of_claims(judged_claims)],
        strength=outcome.strength(tables),
        failures=outcome.failures(tables),
        summaries=[listing.findings(tables), listing.on_record(tables), listing.counts(tables)],
        claims=listing.claims(judged_claims),
        differences=figure_uri(_differences(tables)),
        papers={
            name: [shown[paper, _file_name(code)] for code in _ORDER[paper].split()]
            for paper, name in PAPER_NAMES.items()
        },
        record=origin,
        marks=listing.MARKS,
        printed_text=listing.printed_text,
        our_text=listing.our_text,
    )
    write_text(page, html)
    write_text(record, json.dumps(asdict(origin), indent=2) + "\n")


def _file_name(code: str) -> str:
    return f"table_{int(code[1:]):02d}" if code[0] == "t" else f"figure_{code[1:]}"


def _exhibits(job: ReportSettings, root: Path, tables: list[JudgedTable]) -> Iterator[Shown]:
    for figure in job.figures:
        png = root / "figures" / figure.folder / f"{figure.name}.png"
        yield Shown(figure, image=png_uri(png.read_bytes()))
    ours = OurTables(root / "tables")
    exhibits = {f"{table.folder}/{table.name}.csv": table for table in job.tables}
    for judged in tables:
        name = table_path(judged.paper, judged.number)
        yield Shown(
            exhibits[name], judged=judged, grid=_paired(exhibits[name], ours.table(name), judged)
        )


def _paired(
    exhibit: TableExhibit, ours: dict[Key, Estimate], judged: JudgedTable
) -> Grid[tuple[Estimate, Cell | None]]:
    """Our own table gives the order, and the few cells whose printed value we lack."""
    cells = {cell.printed.key: cell for cell in judged.cells}
    return lay_out(
        list(ours.values()), exhibit.rows, exhibit.labels, lambda row: (row, cells.get(row.key))
    )


def _differences(tables: Sequence[JudgedTable]) -> Figure:
    figure = new_figure(10, 4.2)
    strip, histogram = figure.subplots(1, 2, width_ratios=[3.2, 1])
    limit, jitter = -ndtri(cell_level() / 2), np.random.default_rng(0)
    styles = {
        "agrees": (BLUE, ".", 3),
        "explained": (ORANGE, "D", 3.5),
        "differs": (VERMILION, "x", 7),
    }
    for verdict, (colour, shape, size) in styles.items():
        points = [(i, c.z) for i, t in enumerate(tables) for c in t.cells if c.verdict == verdict]
        x, z = np.reshape(points, (-1, 2)).T
        x = x + jitter.uniform(-0.33, 0.33, len(x))
        strip.plot(x, z, shape, color=colour, markersize=size, label=f"{verdict} ({len(z):,})")
    strip.axhline(limit, **REFERENCE, label="threshold")
    strip.axhline(-limit, **REFERENCE)
    strip.set_yscale("symlog", linthresh=5, linscale=2)
    ticks = [-50, -10, -5, -2, 0, 2, 5, 10, 50]
    strip.set_yticks(ticks, map(str, ticks))
    names = [listing.short_name(t.paper, t.number) for t in tables]
    strip.set_xticks(range(len(tables)), names, rotation=90)
    strip.set(ylabel="z, ours less printed (log scale beyond 5)", xlabel="Table")
    residuals = [c.residual for t in tables for c in t.cells if c.residual is not None]
    histogram.hist(
        residuals,
        np.linspace(-5, 5, 41),
        density=bool(residuals),
        color=FILL,
        edgecolor=BLUE,
        lw=0.4,
    )
    x = np.linspace(-5, 5, 200)
    histogram.plot(
        x, np.exp(-x * x / 2) / np.sqrt(2 * np.pi), color="black", linewidth=1, label="N(0, 1)"
    )
    histogram.set(xlabel="z", ylabel="Density", title=f"{len(residuals):,} informative cells")
    figure.legend(loc="outside upper center", ncols=5)
    return figure
