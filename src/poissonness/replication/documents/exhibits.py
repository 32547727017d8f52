"""The papers' tables and figures in their order, with each printed value beside ours."""

from dataclasses import dataclass

import numpy as np
from matplotlib.figure import Figure
from scipy.special import ndtri

from poissonness.common.display.style import BLUE, FILL, ORANGE, REFERENCE, VERMILION, new_figure
from poissonness.common.display.table import Table
from poissonness.replication import listing
from poissonness.replication.documents.text import TABLE_11
from poissonness.replication.findings import FINDINGS, numbered
from poissonness.replication.printed import table_path
from poissonness.replication.run import Run
from poissonness.replication.settings import ReportSettings
from poissonness.replication.verdicts import Cell, JudgedTable, cell_level
from poissonness.studies.exhibits.exhibit import Exhibit, TableExhibit
from poissonness.studies.exhibits.layout import lay_out
from poissonness.studies.exhibits.numbering import PAPER_NAMES, exhibit_name
from poissonness.studies.summary import Estimate

# Tables and figures as they follow one another in each paper.
_ORDER = {
    "kim_whitt_2014": "f1 f2 t1 t2 t3 f3 t4 t5 t6 t7 t8 t9 t10 t11 f4 f5 f6 t12 f7",
    "kim_whitt_2015": "t1 t2 f1 f2 f3 f4 t3 t4 t5 t6 t7 t8 f5 t9 f6 t10 t11",
    "brown_zhao_2002": "f1 f2 f3 t1 f4 f5 f6",
}
DIFFERENCES = (
    "Left: the standardised difference z of every printed value from ours. An explained point near "
    "0 disagrees in its half-width only. Right: the cells that are not dominated by rounding or by "
    "rare events, each as its finding amends it where it has one."
)


@dataclass(frozen=True)
class Pair:
    """One cell of a table."""

    ours: str
    printed: str
    standing: str  # empty if our copy of the paper lacks the value
    remark: str
    section: str = ""  # the name of the one that tells why the two do not agree


@dataclass(frozen=True)
class Shown:
    """A figure, or a table with its verdicts."""

    exhibit: Exhibit
    table: Table | None = None  # whose cells are pairs
    notes: tuple[str, ...] = ()

    @property
    def stem(self) -> str:
        return f"{self.exhibit.folder}/{self.exhibit.name}"

    @property
    def number(self) -> str:
        return exhibit_name(self.exhibit.folder, self.exhibit.name)


def exhibits_by_paper(job: ReportSettings, run: Run) -> dict[str, list[Shown]]:
    declared = {(each.folder, each.name): each for each in [*job.figures, *job.tables]}

    def shown(paper: str, code: str) -> Shown:
        number = int(code[1:])
        if code[0] == "f":
            return Shown(declared[paper, f"figure_{number}"])
        exhibit, judged = declared[paper, f"table_{number:02d}"], run.table(paper, number)
        assert isinstance(exhibit, TableExhibit)
        return Shown(exhibit, _paired(exhibit, run, judged), _notes(judged))

    return {
        name: [shown(paper, code) for code in _ORDER[paper].split()]
        for paper, name in PAPER_NAMES.items()
    }


def _paired(exhibit: TableExhibit, run: Run, judged: JudgedTable) -> Table:
    """Our own table gives the order, and the few cells whose printed value we lack."""
    cells = {cell.printed.key: cell for cell in judged.cells}
    ours = run.ours.table(table_path(judged.paper, judged.number)).values()
    return lay_out(list(ours), exhibit.rows, exhibit.labels, lambda r: _pair(r, cells.get(r.key)))


def _pair(row: Estimate, cell: Cell | None) -> Pair:
    if cell is None:
        decimals = 0 if row.quantity == "passed" else 2
        return Pair(
            f"{row.value:.{decimals}f}", "n/a", "", "Our copy of the paper lacks this value"
        )
    remark = f"{cell.remark}, z = {cell.z:.1f}"
    texts = listing.our_text(cell), listing.printed_text(cell)
    return Pair(*texts, cell.standing, remark, _section_of(cell))


def _section_of(cell: Cell) -> str:
    if cell.fails:
        return "failures"  # no finding accounts for it
    return TABLE_11 if cell.on_record else cell.finding or ""


def _notes(table: JudgedTable) -> tuple[str, ...]:
    named = {cell.finding for cell in table.cells}
    mark = listing.MARKS["explained"]
    notes = [f"{mark} {numbered(f)}: {f.summary}." for f in FINDINGS if f.name in named]
    if table.counts["on record"]:
        notes.append(f"{listing.MARKS['on record']} On record as differing from the print.")
    return (*notes, f"This table is {'' if table.is_reproduced else 'not fully '}reproduced.")


def differences(tables: list[JudgedTable]) -> Figure:
    figure = new_figure(9, 4)
    strip, histogram = figure.subplots(1, 2, width_ratios=[3.2, 1])
    limit, jitter = -ndtri(cell_level() / 2), np.random.default_rng(0)
    styles = {
        "agrees": (BLUE, ".", 3),
        "explained": (ORANGE, "D", 3.5),
        "on record": ("black", "o", 3.5),
        "differs": (VERMILION, "x", 7),
    }
    for verdict, (colour, shape, size) in styles.items():
        points = [(i, c.z) for i, t in enumerate(tables) for c in t.cells if c.standing == verdict]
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
    figure.legend(loc="outside upper center", ncols=6)
    return figure
