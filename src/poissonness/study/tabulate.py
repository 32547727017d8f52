"""One table of a study, as tidy CSV and as Markdown and LaTeX for a reader."""

import csv
import io
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from poissonness.files import write_text
from poissonness.study import layout as grid
from poissonness.study.labels import PAPER_NAMES, exhibit_name
from poissonness.study.summary import Row, Summary, distinct

COLUMNS = ("table", *grid.DIMENSIONS, "value", "se", "replications", "too_small", "kurtosis")


def run(job: dict[str, Any], inputs: list[Path], outputs: list[Path]) -> None:
    rows = table_rows(Summary(inputs[0]), job)
    folder = outputs[0].parent.name
    number = exhibit_name(folder, job["name"])
    heading = f"{PAPER_NAMES[folder]}, {number}" if number else ""
    caption = f"{job['title'].rstrip('.')}. {_note(rows, job['out_of'])}"
    laid_out = grid.lay_out(rows, job["rows"], with_error)
    write_text(outputs[0], csv_text(COLUMNS, rows))
    title = f"# {heading}\n\n" if heading else ""
    write_text(outputs[1], f"{title}{grid.markdown_text(caption)}\n\n{grid.markdown(laid_out)}")
    write_text(outputs[2], grid.latex(laid_out, f"{heading}. {caption}" if heading else caption))


def table_rows(summary: Summary, table: dict[str, Any]) -> list[Row]:
    """Counts of passes are given out of `out_of`, however many replications ran."""
    number = table["name"].removeprefix("table_").lstrip("0")
    rows = []
    for case in table["cases"]:
        of_case = summary.estimates(case=case)
        found = []
        for experiment, test in table["from"]:
            of_experiment = [row for row in of_case if row["experiment"] == experiment]
            settings = distinct([row for row in of_experiment if row["test"] == test], "setting")
            for quantity in table["quantities"]:
                for row in of_experiment:
                    if row["quantity"] != quantity:
                        continue
                    if row["test"] == test:
                        setting = row["setting"] if len(settings) > 1 else ""
                        found.append((settings.index(row["setting"]), row | {"setting": setting}))
                    elif quantity == "sample_size" and not any(place < 0 for place, _ in found):
                        found.append((-1, row | {"setting": ""}))
        rows += [row | {"table": number} for _, row in sorted(found, key=lambda pair: pair[0])]
    for row in rows:
        if row["quantity"] == "passed":
            row |= {"value": row["value"] * table["out_of"], "se": row["se"] * table["out_of"]}
    return rows


def with_error(row: Row) -> str:
    if row["value"] is None:
        return "undefined"
    if row["quantity"] in ("passed", "sample_size"):
        decimals = 1 if 0 < row["se"] < 3 and row["replications"] < 10_000 else 0
    elif row["quantity"] in ("mean_p", "power"):
        decimals = 4 if row["replications"] > 100_000 else 3
    else:
        decimals = {"size": 4, "ks": 4, "wait": 5}.get(row["quantity"].partition("_")[0], 3)
    return f"{row['value']:.{decimals}f} ({row['se']:.{decimals}f})"


def _note(rows: list[Row], out_of: int) -> str:
    replications = max(row["replications"] for row in rows)
    note = f"From {replications:,} replications, with Monte Carlo standard errors in brackets."
    if any(row["quantity"] == "passed" for row in rows):
        note += f" #P is the number of samples that pass, out of {out_of:,}."
    if lost := max(row["too_small"] for row in rows):
        note += (
            f" Up to {lost:,} replications of a cell had too few values: they pass a test, and are "
            "left out of a conditional mean."
        )
    return note


def csv_text(columns: Sequence[str], rows: Iterable[Row]) -> str:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(columns)
    writer.writerows([_csv_cell(row.get(column)) for column in columns] for row in rows)
    return text.getvalue()


def _csv_cell(value: object) -> object:
    if isinstance(value, float):
        return f"{value:.7g}"
    if isinstance(value, str) and value.startswith(("=", "+", "-", "@", "\t", "\r")):
        return f"'{value}"  # a spreadsheet would run it as a formula
    return value
