"""A study's tables and figures, with every default filled in."""

from pathlib import Path

from pydantic import JsonValue

from poissonness.studies.exhibits.labels import Dimension, Labels
from poissonness.studies.exhibits.numbering import PAPER_NAMES, exhibit_name
from poissonness.studies.processes.declared import Declared


class Exhibit(Declared):
    folder: str
    name: str
    title: str

    @property
    def place(self) -> str:
        return f"{self.folder}/{self.name}"

    @property
    def heading(self) -> str:
        """Such as "Kim and Whitt (2015), Table VI". Empty for an exhibit that is in no paper."""
        number = exhibit_name(self.folder, self.name)
        return f"{PAPER_NAMES[self.folder]}, {number}" if number else ""


class TableExhibit(Exhibit):
    sources: tuple[tuple[str, str], ...]  # experiments, each with one of its tests
    settings: dict[str, tuple[str, ...]]  # of each of those experiments
    cases: tuple[str, ...]
    quantities: tuple[str, ...]
    rows: tuple[Dimension, ...]
    out_of: int
    labels: Labels


class FigureLook(Declared):
    """What the configuration asks of every figure."""

    style: str = ""  # the text of a Matplotlib style file
    titles: bool = True


class FigureExhibit(Exhibit):
    notebook: str  # its path: absolute for a user's own, and else from the project's folder
    depends: dict[str, str]  # for a user's own: the path of each file that the study depends on
    reading: str
    parameters: dict[str, JsonValue]  # further ones for the notebook

    @property
    def is_own(self) -> bool:
        return Path(self.notebook).is_absolute()
