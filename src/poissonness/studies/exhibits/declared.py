"""The tables and figures as a study file asks for them."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Annotated

from pydantic import BeforeValidator, Field, JsonValue

from poissonness.common.files import PROJECT
from poissonness.studies.exhibits.exhibit import FigureExhibit, TableExhibit
from poissonness.studies.exhibits.figures import kinds_of_numbers
from poissonness.studies.exhibits.figures.base import FigureNumbers, OfExperiment
from poissonness.studies.exhibits.labels import Dimension, Labels
from poissonness.studies.grid import with_members
from poissonness.studies.keys import Distinct, FileName, Names
from poissonness.studies.processes.declared import Declared, Fault, under
from poissonness.studies.sampling.experiment import Experiment
from poissonness.studies.summary import Varied, distinct

Experiments = Mapping[str, Experiment]
Grids = Mapping[str, Varied]
Sources = Annotated[
    dict[str, Names | None],
    Field(min_length=1),
    BeforeValidator(
        lambda given: {given: None} if isinstance(given, str) else given,
        json_schema_input_type=str | dict[str, Names],
    ),
]
Rows = Annotated[tuple[Dimension, ...], Distinct, Field(min_length=1, max_length=3)]


class DeclaredTable(Declared):
    """`from` is an experiment, or a mapping from experiments to some of their tests."""

    title: str
    sources: Annotated[Sources, Field(alias="from")]
    folder: FileName | None = None
    cases: Names | None = None
    quantities: Names | None = None
    rows: Rows = ("case", "setting")
    out_of: Annotated[int, Field(ge=1)] = 10_000

    def exhibit(
        self, folder: str, name: str, experiments: Experiments, labels: Labels, varied: Grids
    ) -> TableExhibit:
        sources, used = [], []
        for source, chosen in self.sources.items():
            used.append(_known(source, experiments, "from"))
            tests = list(used[-1].test_labels())
            _among(chosen or (), tests, "from", source)
            sources += [(source, test) for test in chosen or tests or [""]]
        cases = distinct(case for experiment in used for case in experiment.cases or ())
        _among(shown := with_members(self.cases or cases, varied), cases, "cases")
        known = distinct(quantity for experiment in used for quantity in experiment.quantities())
        _among(self.quantities or (), known, "quantities")
        return TableExhibit(
            folder=self.folder or folder,
            name=name,
            title=self.title,
            sources=tuple(sources),
            settings={name: tuple(experiments[name].settings()) for name in self.sources},
            cases=tuple(shown),
            quantities=self.quantities or tuple(used[-1].default_quantities()),
            rows=self.rows,
            out_of=self.out_of,
            labels=labels,
        )


class DeclaredFigure(Declared):
    """`notebook` is one of the project's, or a path that ends in .ipynb, from the study's folder.

    `numbers` says what the figure's CSV holds. It takes the `options` that it knows, and the
    notebook gets the others as parameters.
    """

    title: str
    notebook: str
    numbers: str | None = None
    reading: str = ""
    options: dict[str, JsonValue] = Field(default_factory=dict)

    def exhibit(
        self, folder: str, name: str, study_folder: Path, depends: Mapping[str, Path]
    ) -> FigureExhibit:
        shipped = Path("notebooks", f"{self.notebook}.ipynb")
        notebook = (study_folder / self.notebook).resolve() if self._is_own else shipped
        if not (PROJECT / notebook).is_file():
            raise Fault(["notebook"], f"there is no {self.notebook!r}")
        taken = self._kind().key_names()
        return FigureExhibit(
            folder=folder,
            name=name,
            title=self.title,
            notebook=str(notebook),
            depends={key: str(file) for key, file in depends.items() if self._is_own},
            reading=self.reading,
            parameters={key: value for key, value in self.options.items() if key not in taken},
        )

    def figure_numbers(self, experiments: Experiments, varied: Grids) -> FigureNumbers:
        kind = self._kind()
        options = {key: value for key, value in self.options.items() if key in kind.key_names()}
        if issubclass(kind, OfExperiment):
            options.setdefault("experiment", next(iter(experiments)))
        with under("options"):
            numbers = kind.parse(options)
            if isinstance(numbers, OfExperiment):
                experiment = _known(numbers.experiment, experiments, "experiment")
                cases = tuple(with_members(numbers.cases, varied))
                numbers = numbers.model_copy(update={"cases": cases}).fitted_to(experiment, varied)
        return numbers

    @property
    def _is_own(self) -> bool:
        return self.notebook.endswith(".ipynb")

    def _kind(self) -> type[FigureNumbers]:
        name = self.numbers or ("estimates" if self._is_own else self.notebook)
        _among([name], list(kinds_of_numbers()), "numbers")
        return kinds_of_numbers()[name]


def _known(name: str, experiments: Experiments, key: str) -> Experiment:
    if name not in experiments:
        raise Fault([key], f"there is no experiment {name!r}")
    return experiments[name]


def _among(chosen: Iterable[str], known: list[str], *keys: str) -> None:
    for unknown in (name for name in chosen if name not in known):
        raise Fault(keys, f"{unknown!r} is not among {', '.join(known)}")
