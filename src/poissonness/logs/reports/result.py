"""What the public functions return: one object that prints, plots, and gives JSON and tables."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, ClassVar, TypeAlias

from poissonness.common.display.table import Table
from poissonness.common.errors import InputError
from poissonness.common.files import write_text
from poissonness.common.options import option, spelling
from poissonness.common.progress import doing
from poissonness.common.text import printable
from poissonness.logs.reading.notes import Notes
from poissonness.logs.reading.source import Origin
from poissonness.logs.reports.report import Command, Report, p_equals
from poissonness.logs.reports.terminal import as_text

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

    from poissonness.logs.reports.plots import Plot

# Deliberately loose: the keys are listed in the docs, and held by the compatibility test.
Json: TypeAlias = dict[str, object]
# Among a result's frames these come first, wherever the report shows them.
_FIRST_FRAMES = ("against", "against_slots", "tests", "subintervals", "hours")


class Result(ABC):
    """Names with an underscore are for subclasses and the command line. The others are public."""

    _subject: ClassVar[str]  # the page's title begins with it

    def __init__(self, origin: Origin, notes: Notes) -> None:
        self._origin, self._reading, self._spelled = origin, notes, spelling()

    @abstractmethod
    def _report(self) -> Report: ...

    @abstractmethod
    def _plots(self) -> list["Plot"]:
        """Import the plotting module here: Matplotlib is slow to load."""

    @abstractmethod
    def _tables(self) -> list[Table]:
        """In the report's order."""

    @abstractmethod
    def _json(self) -> Json:
        """All but `settings`, `caveats` and `notes`."""

    @abstractmethod
    def _settings(self) -> Json: ...

    def _own_caveats(self) -> list[str]:
        """Those of the analysis, which follow those of the reading."""
        return []

    def _own_notes(self) -> list[str]:
        """Likewise. The caveats need not be among them."""
        return []

    @property
    def caveats(self) -> list[str]:
        """What was put right, left out or assumed that may change the answer."""
        return [self._spelled(text) for text in [*self._reading.caveats, *self._own_caveats()]]

    @property
    def notes(self) -> list[str]:
        """All that was assumed or left out, the caveats included."""
        notes = [*self._reading.sentences, *self._own_caveats(), *self._own_notes()]
        return [self._spelled(note) for note in dict.fromkeys(notes)]

    def _other_notes(self) -> list[str]:
        caveats = self.caveats
        return [note for note in self.notes if note not in caveats]

    @property
    def tables(self) -> dict[str, "pd.DataFrame"]:
        """The report's tables by name, as DataFrames of unrounded numbers."""
        frames = {table.name: table.frame() for table in self._tables() if table.records}
        return {name: frames[name] for name in _FIRST_FRAMES if name in frames} | frames

    @property
    def summary(self) -> "pd.DataFrame":
        """The first of the `tables`, which is the main one."""
        return next(iter(self.tables.values()))

    @property
    def plot_kinds(self) -> list[str]:
        """What `plot` can draw for this result, the default first."""
        return list(self._panels())

    def _panels(self) -> dict[str, Callable[["Axes"], None]]:
        each = [kinds for plot in self._plots() for kinds in (plot.panels, plot.off_the_page)]
        return {name: draw for kinds in each for name, draw in kinds.items()}

    def plot(self, ax: "Axes | None" = None, *, kind: str | None = None) -> "Axes":
        """Draw one of the report's plots, and return the Axes.

        Parameters
        ----------
        ax : matplotlib Axes, optional
            Where to draw. By default, a new figure of pyplot.
        kind : str, optional
            One of `plot_kinds`. By default, the first.
        """
        panels = self._panels()
        if kind is not None and kind not in panels:
            raise InputError(f"{option('kind')} takes one of {list(panels)}, not {kind!r}")
        if ax is None:
            from matplotlib import pyplot

            ax = pyplot.subplots(layout="constrained")[1]
        panels[kind or next(iter(panels))](ax)
        if ax.get_legend_handles_labels()[0]:
            ax.legend()
        return ax

    def to_dict(self) -> Json:
        """What the command prints with `--json`."""
        files = self._origin.files
        file = files[0] if len(files) == 1 else list(files) or None
        settings = self._settings() | {"file": file, "where": list(map(str, self._origin.where))}
        return self._json() | {"settings": settings, "caveats": self.caveats, "notes": self.notes}

    def to_row(self) -> Json:
        """The main figures as a flat dictionary, for one row of a data frame.

        Every result of one function has the same keys. The last is `caveats`, as one text.
        """
        return self._figures() | {"caveats": " ".join(self.caveats)}

    def _figures(self) -> Json:
        return {key: v for key, v in self._json().items() if isinstance(v, str | int | float)}

    def to_text(self) -> str:
        """What the command prints with `--details`. The result itself prints as the short form."""
        return as_text(self._report(), details=True)

    def to_html(self) -> str:
        """The page that the command writes with `--report`. It needs no network."""
        return self._render("result.html")

    def _write_page(self, path: Path) -> None:
        doing("Drawing the report")
        write_text(path, self.to_html())

    def _repr_html_(self) -> str:
        return self._render("result_in_notebook.html")

    def __repr__(self) -> str:
        return as_text(self._report(), details=False)

    def _render(self, template: str) -> str:
        import matplotlib

        from poissonness.common.display.html import figure_uri, render_page

        with matplotlib.rc_context():  # our style must not reach the caller's own figures
            plots = [(plot, figure_uri(plot.figure())) for plot in self._plots()]
        title = printable(f"{self._subject} in {self._origin.name}")
        return render_page(template, title=title, report=self._report(), plots=plots)


class Verdict(Result):
    """The result of a test at a level."""

    def __init__(self, origin: Origin, notes: Notes, n: int, alpha: float, pvalue: float) -> None:
        super().__init__(origin, notes)
        self.n, self.alpha, self.pvalue = n, alpha, pvalue

    @abstractmethod
    def _headline(self) -> str: ...

    @abstractmethod
    def _reasons(self) -> list[str]:
        """The main reason for the answer, in a sentence or two."""

    @abstractmethod
    def _findings(self) -> list[str]:
        """The further ones, which are details."""

    @abstractmethod
    def _next_steps(self) -> list[str]: ...

    @abstractmethod
    def _assumed(self) -> dict[str, str]: ...

    @abstractmethod
    def _details(self) -> Json:
        """The keys that are this command's own."""

    @property
    def rejected(self) -> bool:
        """Whether `pvalue` is at most `alpha`."""
        return self.pvalue <= self.alpha

    @property
    def verdict(self) -> str:
        """Either "consistent" or "rejected"."""
        return verdict(self.pvalue, self.alpha)

    @property
    def diagnosis(self) -> list[str]:
        """The sentences that explain the verdict."""
        return self._spelled_each([*self._reasons(), *self._findings()])

    @property
    def advice(self) -> list[str]:
        """What to do next. The printed result also shows any calls that it leads to."""
        steps = self._spelled_each(self._next_steps())
        return [step for step in steps if not isinstance(step, Command)]

    def _spelled_each(self, lines: list[str]) -> list[str]:
        return [line if isinstance(line, Command) else self._spelled(line) for line in lines]

    def _verdict_on(self, claim: str, floor: float = 0.0) -> str:
        opening = "Rejected: not consistent with" if self.rejected else "Consistent with"
        return f"{opening} {claim} ({p_equals(self.pvalue, floor)}, level {self.alpha:g})."

    def _report(self) -> Report:
        return Report(
            headline=self._spelled(self._headline()),
            alert=self.rejected,
            reasons=self._spelled_each(self._reasons()),
            caveats=self.caveats,
            advice=self._spelled_each(self._next_steps()),
            findings=self._spelled_each(self._findings()),
            assumed={name: self._spelled(text) for name, text in self._assumed().items()},
            tables=self._tables(),
            notes=self._other_notes(),
        )

    def _figures(self) -> Json:
        return super()._figures() | {"reason": " ".join(self._spelled_each(self._reasons()))}

    def _json(self) -> Json:
        return {
            "n": self.n,
            "alpha": self.alpha,
            "pvalue": self.pvalue,
            "verdict": self.verdict,
            "diagnosis": self.diagnosis,
            "advice": self.advice,
            **self._details(),
        }


def verdict(pvalue: float, alpha: float) -> str:
    return "rejected" if pvalue <= alpha else "consistent"
