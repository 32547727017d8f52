"""Tidy rows laid out as a table, and that table as Markdown or LaTeX."""

import itertools
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

from poissonness.study.labels import label

DIMENSIONS = ("case", "setting", "test", "quantity")
Cell = TypeVar("Cell")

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
class Grid(Generic[Cell]):
    stub: list[str]  # the headings over the row labels
    columns: list[tuple[str, ...]]  # each column's headings, from the top down
    rows: list[tuple[list[str], list[Cell | None]]]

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
    rows: Sequence[dict[str, Any]], down: Sequence[str], cell: Callable[[dict[str, Any]], Cell]
) -> Grid[Cell]:
    """The dimensions `down` label the rows, and the others that vary label the columns."""
    values = {d: list(dict.fromkeys(row[d] for row in rows)) for d in DIMENSIONS}
    down = [d for d in down if values[d] != [""]]
    across = [d for d in DIMENSIONS if d not in down and len(values[d]) > 1]
    across = across or [d for d in DIMENSIONS if d not in down][-1:]
    cells = {(tuple(r[d] for d in down), tuple(r[d] for d in across)): cell(r) for r in rows}
    row_keys = sorted(
        {key for key, _ in cells},
        key=lambda key: [values[d].index(name) for d, name in zip(down, key, strict=True)],
    )
    column_keys = dict.fromkeys(key for _, key in cells)
    return Grid(
        [d.capitalize() for d in down],
        [tuple(map(label, across, key)) for key in column_keys],
        [(list(map(label, down, r)), [cells.get((r, c)) for c in column_keys]) for r in row_keys],
    )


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
