"""The parts of a text that a terminal, Markdown, HTML and Typst can all show."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from poissonness.common.display.table import Table


@dataclass(frozen=True)
class Formula:
    text: str
    typst: str  # the same, for the article
    kind: str = field(default="formula", init=False)


@dataclass(frozen=True)
class Picture:
    stem: str  # under figures/, without a suffix
    caption: str
    kind: str = field(default="picture", init=False)


Block = str | Table | Formula | Picture  # a string is a paragraph of plain text


@dataclass(frozen=True)
class Section:
    name: str  # by which other text refers to it
    title: str
    blocks: Sequence[Block]
    files: Sequence[str]  # the CSV files that hold its evidence, from the run's folder
    command: str = ""  # that shows it in a terminal
