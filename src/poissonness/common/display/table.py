"""A table for a reader. It is declared once, and gives its text, Markdown, LaTeX and frame.

The macro in templates/table.html gives its HTML.
"""

import itertools
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple, Self

if TYPE_CHECKING:
    import pandas as pd
    import rich.table

Records = Sequence[Mapping[str, object]]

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


class Column(NamedTuple):
    """How the value under `key` in each record is shown: by a format, or by a function."""

    heading: str
    key: str
    shown: str | Callable[[Any], str] = ""

    def cell(self, record: Mapping[str, object]) -> str:
        value = record[self.key]
        return format(value, self.shown) if isinstance(self.shown, str) else self.shown(value)


@dataclass(frozen=True)
class Table:
    headings: Sequence[str]
    rows: Sequence[Sequence[Any]]  # of text, unless a template lays out the cells itself
    labels: int = 1  # this many leading columns are text, and the others numbers
    title: str = ""
    groups: Sequence[Sequence[str]] = ()  # further rows of headings above, from the top down
    page_only: bool = False  # too long for a terminal
    # The unrounded numbers, for a table that a result also gives as a frame of this name.
    name: str = ""
    records: Records = ()
    kind: str = field(default="table", init=False)  # tells a template what it has

    @classmethod
    def of(cls, name: str, records: Records, *columns: Column, page_only: bool = False) -> Self:
        """Without columns, it is only a frame."""
        rows = [[column.cell(record) for column in columns] for record in records if columns]
        headings = [column.heading for column in columns]
        return cls(headings, rows, page_only=page_only, name=name, records=records)

    def frame(self) -> "pd.DataFrame":
        import pandas as pd

        return pd.DataFrame(list(self.records))

    def heading_rows(self) -> list[list[tuple[str, int]]]:
        """Each row of headings, with the number of columns that each of them spans."""
        stacks = list(zip(*self.groups, self.headings, strict=True))
        rows = []
        for level in range(len(self.groups)):
            runs = itertools.groupby(stack[: level + 1] for stack in stacks[self.labels :])
            rows.append([("", 1)] * self.labels + [(top[-1], len(list(run))) for top, run in runs])
        return [*rows, [(heading, 1) for heading in self.headings]]

    def text(self) -> "rich.table.Table":
        """For a terminal. One with a title stands alone, and gets more room."""
        import rich.box
        import rich.table

        ruled = rich.table.Table(
            title=self.title,
            title_justify="left",
            box=rich.box.SIMPLE_HEAD,
            pad_edge=False,
            show_edge=bool(self.title),
            collapse_padding=not self.title,
        )
        for index, heading in enumerate(self._flat_headings()):
            is_label = index < self.labels
            ruled.add_column(heading, justify="left" if is_label else "right", overflow="fold")
        for row in self.rows:
            ruled.add_row(*row)
        return ruled

    def markdown(self) -> str:
        rule = ["---" if index < self.labels else "--:" for index in range(len(self.headings))]
        lines = [self._flat_headings(), rule, *self.rows]
        return "".join(f"| {' | '.join(map(markdown_text, line))} |\n" for line in lines)

    def latex(self, caption: str) -> str:
        """A float that needs the packages booktabs and graphicx. It shrinks to fit the line."""
        lines = []
        for level, row in enumerate(self.heading_rows()):
            side = "c" if level < len(self.groups) else "r"
            cells = [heading for heading, _ in row[: self.labels]] + [
                rf"\multicolumn{{{span}}}{{{side}}}{{{_latex_text(heading)}}}"
                for heading, span in row[self.labels :]
            ]
            lines.append(" & ".join(cells) + r" \\")
        sides = ("l" * self.labels).ljust(len(self.headings), "r")
        return "\n".join(
            [
                r"% Needs \usepackage{booktabs,graphicx}.",
                r"\begin{table}[htbp]\centering\footnotesize",
                rf"\caption{{{_latex_text(caption)}}}\smallskip",
                r"\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%",
                rf"\begin{{tabular}}{{{sides}}}",
                r"\toprule",
                *lines,
                r"\midrule",
                *(" & ".join(map(_latex_text, row)) + r" \\" for row in self.rows),
                r"\bottomrule",
                r"\end{tabular}}",
                "\\end{table}\n",
            ]
        )

    def _flat_headings(self) -> list[str]:
        stacks = zip(*self.groups, self.headings, strict=True)
        return [" ".join(filter(None, stack)) for stack in stacks]


def markdown_text(text: str) -> str:
    return re.sub(r"([\\`*|<>$~]|\](?=[(\[])|\b_|_\b|&(?=#?\w+;))", r"\\\1", text).replace(
        "\n", " "
    )


def _latex_text(text: str) -> str:
    return "".join(_LATEX.get(character, character) for character in text)
