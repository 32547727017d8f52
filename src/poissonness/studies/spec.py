"""A study file, checked and with every default filled in."""

import os
import re
from collections import Counter
from collections.abc import Container
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, TypeVar

from pydantic import BeforeValidator, Field

from poissonness.common.errors import InputError
from poissonness.common.files import PROJECT
from poissonness.studies.cases import case_from, case_labels
from poissonness.studies.exhibits.declared import DeclaredFigure, DeclaredTable
from poissonness.studies.exhibits.exhibit import FigureExhibit, TableExhibit
from poissonness.studies.exhibits.figures.base import FigureNumbers
from poissonness.studies.exhibits.labels import Labels
from poissonness.studies.grid import grid_cases, with_members
from poissonness.studies.keys import FileName, Name, no_repeats
from poissonness.studies.processes.declared import Declared, Fault, refuse_unknown, under
from poissonness.studies.processes.model import ArrivalModel, Model
from poissonness.studies.sampling import experiment_from, experiment_keys, implied_sampling
from poissonness.studies.sampling.experiment import Experiment
from poissonness.studies.summary import Varied
from poissonness.studies.yaml_file import odd_spaces, parse_yaml, read_text

_Value = TypeVar("_Value")
Replications = Annotated[int, Field(ge=2, le=100_000_000)]
# That of the only experiment of a file in the short form.
MAIN = "main"
PAPERS = sorted(PROJECT.glob("config/studies/*.yaml"))


def _by_name(cases: object) -> object:
    if not isinstance(cases, list):
        return cases
    if not all(isinstance(case, str) for case in cases):
        raise InputError("must be a list of names, or a mapping from names to models")
    return {case: case for case in no_repeats(tuple(cases))}


class StudyKeys(Declared):
    """The keys of a study file, besides those of its experiments."""

    version: Annotated[int, Field(ge=1, le=1)] = 1
    title: str | None = None
    folder: FileName | None = None
    replications: Replications = 10_000
    depends: Annotated[
        tuple[Name, ...], Field(description="Files that its functions or notebooks read.")
    ] = ()
    # These are checked as they are read, since one entry may give several cases.
    cases: Annotated[dict[Name, object], Field(min_length=1), BeforeValidator(_by_name)]
    # Checked once the cases are known, as they may imply the sampling.
    experiments: Annotated[dict[FileName, dict[str, object]], Field(min_length=1)] | None = None
    tables: (
        dict[FileName, Annotated[DeclaredTable, BeforeValidator(DeclaredTable.parse)]] | None
    ) = None
    figures: (
        dict[FileName, Annotated[DeclaredFigure, BeforeValidator(DeclaredFigure.parse)]] | None
    ) = None


@dataclass(frozen=True)
class Study:
    name: str
    replications: int
    cases: dict[str, Model]
    varied: dict[str, Varied]  # the cases that come from a grid
    experiments: dict[str, Experiment]
    labels: Labels
    tables: dict[str, TableExhibit]
    figures: dict[str, FigureExhibit]
    numbers: dict[str, FigureNumbers]  # those of each figure
    depends: dict[str, Path]  # the files that its functions and its own notebooks read
    notes: list[str]  # what was assumed in reading the file, and any cautions

    @property
    def scripts(self) -> list[Path]:
        """The user's Python files that it runs."""
        of_tests = (file for each in self.experiments.values() for file in each.scripts())
        return [*(model.script for model in self.cases.values() if model.script), *of_tests]


def load_study(path: Path, changes: dict[str, object] | None = None) -> Study:
    """`changes` are keys that take the place of the file's."""
    text = ""
    try:
        text, guessed = read_text(path)
        note = f"{path} is not UTF-8, so its encoding was guessed: check its titles and names."
        document = parse_yaml(text)
        if changes and isinstance(document, dict):
            document |= changes
        return study_from(document, path, [note] if guessed else [])
    except InputError as error:
        raise InputError(f"{path}: {error}{odd_spaces(text)}") from error


def study_from(document: object, path: Path, notes: list[str]) -> Study:
    """`path` gives the study its name, and the folder of the files that it names."""
    if not isinstance(document, dict):
        raise InputError("a study is a mapping with at least the key cases")
    own, short = StudyKeys.key_names(), document.get("experiments") is None
    refuse_unknown(document, own + [key for key in experiment_keys() if short and key not in own])
    if paper := _paper_named(document.get("cases")):
        document = document | {"cases": paper.cases}
    given = StudyKeys.parse({key: value for key, value in document.items() if key in own})
    depends = {name: (path.parent / name).resolve() for name in given.depends}
    for name, file in depends.items():
        if not (file.is_file() and os.access(file, os.R_OK)):
            raise Fault(["depends"], f"{name!r} is not a readable file in the study's folder")
    cases, varied = _cases(given.cases, path.parent)
    cautions = [
        f"case {case}: {text}" for case, model in cases.items() for text in model.cautions()
    ]
    experiments = {}
    for key, keys in (given.experiments or {MAIN: _without(own, document)}).items():
        with under(*[] if short else ["experiments", key]):
            experiments[key] = experiment = _experiment(keys, cases, varied, path.parent, paper)
            found = experiment.cautions({case: cases[case] for case in experiment.cases or ()})
            cautions += [text if short else f"experiment {key}: {text}" for text in found]
    if short:
        experiments[MAIN] = experiments[MAIN].for_default_figures()

    name = re.sub(r"[^\w.-]+", "_", path.stem).lstrip(".-") or "study"
    title, folder = name if given.title is None else given.title, given.folder or name
    labels = Labels(
        cases=case_labels(cases),
        tests={t: label for e in experiments.values() for t, label in e.test_labels().items()},
    )
    notes = [*notes, *(f"Caution: {path}: {text}" for text in cautions)]
    study = Study(
        name, given.replications, cases, varied, experiments, labels, {}, {}, {}, depends, notes
    )
    tables, figures = given.tables, given.figures
    if tables is None:
        tables = _default_tables(list(experiments), title)
    if figures is None:
        has_axis = any(place.along() for place in varied.values())
        notebooks = experiments[MAIN].default_figures(varied=has_axis) if short else []
        figures = {
            notebook: DeclaredFigure(title=title, notebook=notebook) for notebook in notebooks
        }
    further = _without(tables, _further_tables(experiments, title))
    for key, table in (tables | further).items():
        with under("tables", key):
            study.tables[key] = table.exhibit(folder, key, experiments, labels, varied)
    for key, figure in figures.items():
        with under("figures", key):
            study.figures[key] = figure.exhibit(folder, key, path.parent, depends)
            study.numbers[key] = figure.figure_numbers(experiments, varied)
    return study


def _without(keys: Container[str], mapping: dict[str, _Value]) -> dict[str, _Value]:
    return {key: value for key, value in mapping.items() if key not in keys}


def _paper_named(cases: object) -> Study | None:
    """Its cases keep their names, and so their random streams."""
    if not isinstance(cases, str):
        return None
    files = {file.stem: file for file in PAPERS}
    if cases not in files:
        raise Fault(["cases"], f"must be a list, a mapping, or one of {', '.join(files)}")
    return load_study(files[cases])


def _cases(given: dict[str, object], folder: Path) -> tuple[dict[str, Model], dict[str, Varied]]:
    cases, varied = {}, {}
    for name, entry in given.items():
        with under("cases", name):
            if not (isinstance(entry, dict) and "vary" in entry):
                cases[name] = case_from(entry).checked(folder)
                continue
            for case, model, place in grid_cases(name, entry, folder):
                if case in given:
                    raise Fault(["vary"], f"gives the case {case}, which the study has already")
                cases[case], varied[case] = model, place
    return cases, varied


def _experiment(
    keys: dict[str, object],
    cases: dict[str, Model],
    varied: dict[str, Varied],
    folder: Path,
    paper: Study | None,
) -> Experiment:
    listed = keys.get("cases") or list(cases)
    if not isinstance(listed, list):
        raise Fault(["cases"], "must be a list of names")
    for case in (chosen := with_members(listed, varied)):
        if not isinstance(case, str) or case not in cases:
            raise Fault(["cases"], f"{case!r} is not among the study's cases")
    usual = next(iter(paper.experiments.values())).sampling if paper else "interval"
    implied = implied_sampling(keys, cases[chosen[0]], usual)
    experiment = experiment_from({"sampling": implied, **keys, "cases": chosen})
    ruled_out = [
        case
        for case in chosen
        if isinstance(model := cases[case], ArrivalModel)
        and not (model.is_positive or experiment.admits_negative_values())
    ]
    if paper and not keys.get("cases"):  # as the 2015 paper leaves them out too
        chosen = [case for case in chosen if case not in ruled_out]
    experiment = experiment.model_copy(update={"cases": tuple(chosen)}).checked(folder)
    for case in chosen:
        with under("cases", case):
            if not isinstance(cases[case], experiment.case_type):
                raise InputError(f"does not suit sampling {experiment.sampling}")
            if case in ruled_out:
                raise InputError("takes negative values, which the null hypothesis rules out")
            experiment.check_case(cases[case])
    return experiment


def _default_tables(experiments: list[str], title: str) -> dict[str, DeclaredTable]:
    if len(experiments) == 1:
        return {"power": DeclaredTable.parse({"title": title, "from": experiments[0]})}
    return {
        name: DeclaredTable.parse({"title": f"{title}: {name}", "from": name})
        for name in experiments
    }


def _further_tables(experiments: dict[str, Experiment], title: str) -> dict[str, DeclaredTable]:
    """Where several experiments ask for the same table, each has its name added."""
    asked = Counter(key for each in experiments.values() for key in each.further_tables())
    return {
        key if asked[key] == 1 else f"{key}_{name}": DeclaredTable.parse(
            {"title": f"{title}: {table.title}", "from": name, "quantities": table.quantities}
        )
        for name, experiment in experiments.items()
        for key, table in experiment.further_tables().items()
    }
