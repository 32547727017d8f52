"""What the public functions return: one object that prints, shows its page and gives JSON."""

from abc import ABC, abstractmethod
from pathlib import Path
from typing import TYPE_CHECKING, ClassVar, TypeAlias

from poissonness.files import write_text
from poissonness.options import with_flags
from poissonness.progress import doing
from poissonness.reading.notes import Notes
from poissonness.reading.source import Source
from poissonness.reports.report import Report, TextTable, p_equals
from poissonness.reports.terminal import as_text
from poissonness.text import printable

if TYPE_CHECKING:
    from poissonness.reports.plots import Plot

# Deliberately loose: the keys are listed in the docs, and held by the compatibility test.
Json: TypeAlias = dict[str, object]


class Result(ABC):
    """Names with an underscore are for subclasses and the command line. The others are public."""

    _subject: ClassVar[str]  # the page's title begins with it

    def __init__(self, source: Source, notes: Notes) -> None:
        # Not the source itself, which would keep a user's data frame alive.
        self._files, self._where, self._origin = source.files, source.where, source.name
        self._reading = notes

    @abstractmethod
    def _report(self) -> Report: ...

    @abstractmethod
    def _plots(self) -> list["Plot"]:
        """Import the plotting module here: Matplotlib is slow to load."""

    @abstractmethod
    def _json(self) -> Json:
        """All but `settings`, `caveats` and `notes`."""

    @abstractmethod
    def _settings(self) -> Json: ...

    def _doubts(self) -> list[str]:
        """The analysis's own caveats, which follow those of the reading."""
        return []

    def _cautions(self) -> list[str]:
        """The analysis's own notes, which follow those of the reading."""
        return []

    @property
    def caveats(self) -> list[str]:
        """What was put right or left out that may change the answer."""
        return [with_flags(sentence) for sentence in [*self._reading.caveats, *self._doubts()]]

    @property
    def notes(self) -> list[str]:
        """All that was assumed or left out, the caveats included."""
        notes = [*self._reading.sentences, *self._doubts(), *self._cautions()]
        return [with_flags(note) for note in notes]

    def _other_notes(self) -> list[str]:
        return [note for note in self.notes if note not in self.caveats]

    def to_dict(self) -> Json:
        """What the command prints with `--json`."""
        files = self._files[0] if len(self._files) == 1 else list(self._files) or None
        settings = self._settings() | {"file": files, "where": list(self._where)}
        return self._json() | {"settings": settings, "caveats": self.caveats, "notes": self.notes}

    def to_html(self) -> str:
        """The page that the command writes with `--report`. It needs no network."""
        return self._render("result.html")

    def _write_page(self, path: Path) -> None:
        doing("Drawing the report")
        write_text(path, self.to_html())

    def _repr_html_(self) -> str:
        return self._render("result_in_notebook.html")

    def __repr__(self) -> str:
        return as_text(self._report())

    def _render(self, template: str) -> str:
        import matplotlib

        from poissonness.display.html import figure_uri, render_page

        with matplotlib.rc_context():  # our style must not reach the caller's own figures
            plots = [(plot, figure_uri(plot.figure)) for plot in self._plots()]
        title = printable(f"{self._subject} in {self._origin}")
        return render_page(template, title=title, report=self._report(), plots=plots)


class Verdict(Result):
    """The result of a test at a level."""

    def __init__(self, source: Source, notes: Notes, n: int, alpha: float, pvalue: float) -> None:
        super().__init__(source, notes)
        self.n, self.alpha, self.pvalue = n, alpha, pvalue

    @abstractmethod
    def _claim(self) -> str:
        """What the test could reject, as in "a Poisson process"."""

    @abstractmethod
    def _findings(self) -> list[str]: ...

    @abstractmethod
    def _assumed(self) -> dict[str, str]: ...

    @abstractmethod
    def _tables(self) -> list[TextTable]: ...

    @abstractmethod
    def _details(self) -> Json:
        """The keys that are this command's own."""

    @property
    def rejected(self) -> bool:
        return self.pvalue <= self.alpha

    @property
    def verdict(self) -> str:
        """Either "consistent" or "rejected"."""
        return verdict(self.pvalue, self.alpha)

    @property
    def diagnosis(self) -> list[str]:
        return [with_flags(sentence) for sentence in self._findings()]

    def _headline(self) -> str:
        opening = "Rejected: not consistent with" if self.rejected else "Consistent with"
        return f"{opening} {self._claim()} ({p_equals(self.pvalue)}, level {self.alpha:g})."

    def _report(self) -> Report:
        return Report(
            headline=self._headline(),
            alert=self.rejected,
            caveats=self.caveats,
            findings=self.diagnosis,
            assumed=self._assumed(),
            tables=self._tables(),
            notes=self._other_notes(),
        )

    def _json(self) -> Json:
        return {
            "n": self.n,
            "alpha": self.alpha,
            "pvalue": self.pvalue,
            "verdict": self.verdict,
            "diagnosis": self.diagnosis,
            **self._details(),
        }


def verdict(pvalue: float, alpha: float) -> str:
    return "rejected" if pvalue <= alpha else "consistent"
