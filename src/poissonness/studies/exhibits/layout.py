"""Tidy rows laid out as a table, and that table as Markdown or LaTeX."""

import itertools
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Generic, TypeVar, get_args

from poissonness.studies.exhibits.labels import Dimension, Labels
from poissonness.studies.summary import Estimate, distinct

DIMENSIONS: tuple[Dimension, ...] = get_args(Dimension)
Entry = TypeVar("Entry")

_LATEX = {
    **{character: "\\" + character for character in "&%$#_{}"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",
    "]": "{]}",
    "²": "$^2$",
    "√": r"$\surd$",
    "λ": r"$\lambda$",
    "α": r"$\alpha$",
    "−": "$-$",
    "–": "--",
    "\n": " ",
}


@dataclass(frozen=True)
class Grid(Generic[Entry]):
    stub: list[str]  # the headings over the row labels
    columns: list[tuple[str, ...]]  # each column's headings, from the top down
    rows: list[tuple[list[str], list[Entry | None]]]

    def flat_headings(self) -> list[str]:
        return [*self.stub, *(" ".join(filter(None, column)) for column in self.columns)]

    def heading_rows(self) -> list[list[tuple[str, int]]]:
        """Each level's headings, with the number of columns that they span."""
        return [
            [
                (prefix[-1], len(list(group)))
                for prefix, group in itertools.groupby(c[: level + 1] for c in self.columns)
            ]
            for level in range(len(self.columns[0]))
        ]


def lay_out(
    rows: Sequence[Estimate],
    down: Sequence[Dimension],
    labels: Labels,
    content: Callable[[Estimate], Entry],
) -> Grid[Entry]:
    """The dimensions `down` label the rows, and the others that vary label the columns."""
    aside = _of_whole_cases(rows) if {"case", "quantity"} <= set(down) else []
    rows = [row for row in rows if row not in aside]
    values = {d: distinct(getattr(row, d) for row in rows) for d in DIMENSIONS}
    down = [d for d in down if values[d] != [""]]
    across = [d for d in DIMENSIONS if d not in down and len(values[d]) > 1]
    across = across or [d for d in DIMENSIONS if d not in down][-1:]

    def names(row: Estimate, dimensions: Sequence[Dimension]) -> tuple[str, ...]:
        return tuple(getattr(row, d) for d in dimensions)

    entries = {(names(row, down), names(row, across)): content(row) for row in rows}
    row_keys = sorted(
        {key for key, _ in entries},
        key=lambda key: [values[d].index(name) for d, name in zip(down, key, strict=True)],
    )
    headings = {key: tuple(map(labels.of, across, key)) for _, key in entries}
    for row in aside:
        column = (*[""] * (len(across) - 1), labels.of("quantity", row.quantity))
        first = next(key for key in row_keys if key[down.index("case")] == row.case)
        headings, entries[first, column] = {column: column, **headings}, content(row)
    return Grid(
        [d.capitalize() for d in down],
        list(headings.values()),
        [
            (list(map(labels.of, down, r)), [entries.get((r, c)) for c in headings])
            for r in row_keys
        ],
    )


def _of_whole_cases(rows: Sequence[Estimate]) -> list[Estimate]:
    """Such as a sample size among tests' results. It gets a column, as a row would be empty."""
    tested = {row.case for row in rows if row.test}
    return [row for row in rows if row.case in tested and not row.test and not row.setting]


def markdown_text(text: str) -> str:
    return re.sub(r"([\\`*|<>]|\](?=[(\[])|\b_|_\b|&(?=#?\w+;))", r"\\\1", text).replace("\n", " ")


def markdown_table(headings: Sequence[str], rows: Sequence[Sequence[str]], labels: int) -> str:
    """The first `labels` columns are aligned left, and the others right."""
    rule = ["---" if i < labels else "--:" for i in range(len(headings))]
    lines = [map(markdown_text, headings), rule, *(map(markdown_text, row) for row in rows)]
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)


def markdown(grid: Grid[str]) -> str:
    rows = [[*labels, *(cell or "" for cell in cells)] for labels, cells in grid.rows]
    return markdown_table(grid.flat_headings(), rows, len(grid.stub))


def latex_text(text: str) -> str:
    return "".join(_LATEX.get(character, character) for character in text)


def latex(grid: Grid[str], caption: str) -> str:
    """A float that needs the packages booktabs and graphicx. It shrinks to fit the line."""
    lines = []
    for level, headings in enumerate(grid.heading_rows(), 1):
        last = level == len(grid.columns[0])
        spans = (
            rf"\multicolumn{{{n}}}{{{'r' if last else 'c'}}}{{{latex_text(h)}}}"
            for h, n in headings
        )
        lines.append(" & ".join([*(name if last else "" for name in grid.stub), *spans]) + r" \\")
    lines.append(r"\midrule")
    for labels, cells in grid.rows:
        lines.append(" & ".join(latex_text(text or "") for text in [*labels, *cells]) + r" \\")
    return "\n".join(
        [
            r"% Needs \usepackage{booktabs,graphicx}.",
            r"\begin{table}[htbp]\centering\footnotesize",
            rf"\caption{{{latex_text(caption)}}}\smallskip",
            r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%",
            rf"\begin{{tabular}}{{{'l' * len(grid.stub)}{'r' * len(grid.columns)}}}",
            r"\toprule",
            *lines,
            r"\bottomrule",
            r"\end{tabular}}",
            "\\end{table}\n",
        ]
    )
