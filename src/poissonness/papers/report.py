"""The job that writes results/report.html and results/provenance.json."""

import json
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from scipy.special import ndtri

from poissonness.display.html import figure_uri, png_uri, render_page
from poissonness.display.style import BLUE, FILL, ORANGE, REFERENCE, VERMILION, new_figure
from poissonness.files import write_text
from poissonness.papers import listing
from poissonness.papers.printed import read_csv
from poissonness.papers.provenance import provenance
from poissonness.papers.verdicts import Cell, Table, cell_level, failures, headline, judge, strength
from poissonness.study.labels import PAPER_NAMES, exhibit_name
from poissonness.study.layout import DIMENSIONS, lay_out

# Tables and figures as they follow one another in each paper.
_ORDER = {
    "kim_whitt_2014": "f1 f2 t1 t2 t3 f3 t4 t5 t6 t7 t8 t9 t10 t11 f4 f5 f6 t12 f7",
    "kim_whitt_2015": "t1 t2 f1 f2 f3 f4 t3 t4 t5 t6 t7 t8 f5 t9 f6 t10 t11",
    "brown_zhao_2002": "f1 f2 f3 t1 f4 f5 f6",
}


def run(job: dict[str, Any], inputs: list[Path], outputs: list[Path]) -> None:
    tables = judge(Path("tables"))
    record = provenance(job["settings"], [p for p in inputs if p.parts[0] in ("tables", "figures")])
    page = render_page(
        "audit.html",
        headline=headline(tables),
        strength=strength(tables),
        failures=failures(tables),
        summaries=[listing.findings(tables), listing.on_record(tables), listing.counts(tables)],
        claims=listing.claims(read_csv(Path("tables/claims.csv"))),
        differences=figure_uri(_differences(tables)),
        papers={
            name: [_exhibit(paper, code, job["exhibits"], tables) for code in _ORDER[paper].split()]
            for paper, name in PAPER_NAMES.items()
        },
        record=record,
        marks=listing.MARKS,
        printed_text=listing.printed_text,
        our_text=listing.our_text,
    )
    write_text(outputs[0], page)
    write_text(outputs[1], json.dumps(record, indent=2) + "\n")


def _exhibit(paper: str, code: str, specs: dict[str, Any], tables: list[Table]) -> dict[str, Any]:
    number = int(code[1:])
    name = f"table_{number:02d}" if code[0] == "t" else f"figure_{number}"
    spec = specs[f"{paper}/{name}"]
    exhibit = {"id": f"{paper}-{name}", "name": exhibit_name(paper, name), "title": spec["title"]}
    if code[0] == "f":
        image = png_uri(Path(f"figures/{paper}/{name}.png").read_bytes())
        return exhibit | {"image": image, "reading": spec["reading"]}
    (table,) = (table for table in tables if (table.paper, table.number) == (paper, number))
    cells: dict[object, Cell] = {cell.printed.key: cell for cell in table.cells}
    # Our own table gives the order, and the few cells whose printed value we lack.
    rows = read_csv(Path(f"tables/{paper}/{name}.csv"))
    grid = lay_out(
        rows, spec["rows"], lambda row: (row, cells.get(tuple(map(row.get, DIMENSIONS))))
    )
    return exhibit | {"table": table, "grid": grid, "findings": listing.findings([table]).rows}


def _differences(tables: Sequence[Table]) -> Figure:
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
