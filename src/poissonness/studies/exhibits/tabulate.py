"""One table of a study, as tidy CSV and as Markdown and LaTeX for a reader."""

import itertools
import math
from collections import Counter
from dataclasses import replace
from pathlib import Path

from poissonness.common.display.table import markdown_text
from poissonness.common.files import write_text
from poissonness.studies.design import Design
from poissonness.studies.exhibits import layout
from poissonness.studies.exhibits.exhibit import TableExhibit
from poissonness.studies.exhibits.tidy import write_csv
from poissonness.studies.records import Where
from poissonness.studies.summary import Estimate, Key, Summary, distinct

COLUMNS = ("table", *layout.DIMENSIONS, "value", "se", "replications", "too_small", "kurtosis")
_SIZES = ("size", "low", "high")


def run(table: TableExhibit, *, estimates: list[Path], output: list[Path]) -> None:
    csv, markdown, latex = output
    rows = table_rows(summary := Summary.joined(estimates), table)
    number = table.name.removeprefix("table_").lstrip("0")
    fields = (
        [
            number,
            *(getattr(row, c) for c in COLUMNS[1:]),
            *summary.parameters(row.case, ()).values(),
        ]
        for row in rows
    )
    write_csv(csv, [*COLUMNS, *summary.parameters("", COLUMNS)], fields)
    heading, caption = table.heading, f"{table.title.rstrip('.')}. {_note(rows, table.out_of)}"
    caption = " ".join([caption, *summary.notes_on_failures(rows)])
    shown = layout.lay_out(rows, table.rows, table.labels, _with_error)
    title = f"# {heading}\n\n" if heading else ""
    write_text(markdown, f"{title}{markdown_text(caption)}\n\n{shown.markdown()}")
    write_text(latex, shown.latex(f"{heading}. {caption}" if heading else caption))


def table_rows(summary: Summary, table: TableExhibit) -> list[Estimate]:
    """Counts of passes are given out of `out_of`, however many replications ran."""
    shown = _shown_settings(table)
    order = ["", *distinct(shown.values())]
    rows = []
    for case in table.cases:
        of_case = summary.estimates(case=case)
        found: dict[Key, Estimate] = {}
        for (experiment, test), quantity in itertools.product(table.sources, table.quantities):
            for row in of_case:
                wanted = (row.experiment, row.quantity) == (experiment, quantity)
                if wanted and row.test in (test, ""):
                    # A sample's size is the same in every setting, so it is given once.
                    setting = shown.get((experiment, row.setting), "")
                    named = replace(row, setting="" if quantity == "sample_size" else setting)
                    found.setdefault(named.key, named)
        rows += sorted(found.values(), key=lambda row: order.index(row.setting))
    return [
        replace(row, value=row.value * table.out_of, se=row.se * table.out_of)
        if row.quantity == "passed"
        else row
        for row in rows
    ]


def source_of(table: TableExhibit, key: Key, design: Design) -> Where:
    """The part of the study from which `table_rows` takes this row."""
    shown = _shown_settings(table)
    return next(
        Where(experiment, setting, key.case, key.test)
        for experiment, test in table.sources
        for setting in table.settings[experiment]
        if key.test in (test, "") and experiment in design.experiments_with(key.case)
        if key.setting == shown[experiment, setting] or key.quantity == "sample_size"
    )


def _shown_settings(table: TableExhibit) -> dict[tuple[str, str], str]:
    """For each experiment and setting, as little as tells the table's rows apart."""
    settings = table.settings
    tests = Counter(test for _, test in table.sources)
    with_settings = Counter((test, s) for name, test in table.sources for s in settings[name])
    shown = {}
    for experiment, own in settings.items():
        for setting in own:
            if max(with_settings.values()) > 1:
                shown[experiment, setting] = ", ".join(filter(None, [experiment, setting]))
            else:
                needed = len(own) > 1 or max(tests.values()) > 1
                shown[experiment, setting] = setting if needed else ""
    return shown


def _with_error(row: Estimate) -> str:
    if row.quantity in _SIZES:
        decimals = 0 if row.value >= 100 else 1
        return "out of range" if math.isnan(row.value) else f"{row.value:.{decimals}f}"
    if math.isnan(row.value):
        return "undefined"
    if row.quantity in ("passed", "sample_size"):
        decimals = 1 if 0 < row.se < 3 and row.replications < 10_000 else 0
    elif row.quantity in ("mean_p", "power", "adjusted_power", "difference"):
        decimals = 4 if row.replications > 100_000 else 3
    else:
        decimals = {"size": 4, "ks": 4, "wait": 5}.get(row.quantity.partition("_")[0], 3)
    return f"{row.value:.{decimals}f} ({row.se:.{decimals}f})"


def _note(rows: list[Estimate], out_of: int) -> str:
    replications = max(row.replications for row in rows)
    note = f"From {replications:,} replications"
    has_errors = any(row.quantity not in _SIZES for row in rows)
    note += ", with Monte Carlo standard errors in brackets." if has_errors else "."
    if any(row.quantity == "passed" for row in rows):
        note += f" #P is the number of samples that pass, out of {out_of:,}."
    if lost := max(row.too_small for row in rows):
        note += (
            f" Up to {lost:,} replications of a cell had too few values: they pass a test, and are "
            "left out of a conditional mean."
        )
    return note
