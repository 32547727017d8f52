"""A study file, checked and with every default filled in."""

import os
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

from pydantic import BeforeValidator, Field

from poissonness.common.errors import InputError
from poissonness.studies.cases import AnyModel, case_label
from poissonness.studies.exhibits.declared import DeclaredFigure, DeclaredTable
from poissonness.studies.exhibits.exhibit import FigureExhibit, TableExhibit
from poissonness.studies.exhibits.figures.base import FigureNumbers
from poissonness.studies.exhibits.labels import Labels
from poissonness.studies.keys import FileName, Name, no_repeats
from poissonness.studies.processes.declared import Declared, Fault, refuse_unknown, under
from poissonness.studies.processes.model import ArrivalModel, Model
from poissonness.studies.sampling import experiment_from, experiment_keys, implied_sampling
from poissonness.studies.sampling.experiment import Experiment
from poissonness.studies.yaml_file import odd_spaces, parse_yaml, read_text

Replications = Annotated[int, Field(ge=2, le=100_000_000)]
# That of the only experiment of a file in the short form.
MAIN = "main"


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
        tuple[Name, ...], Field(description="Files that its generators or notebooks read.")
    ] = ()
    cases: Annotated[dict[Name, AnyModel], Field(min_length=1), BeforeValidator(_by_name)]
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
    experiments: dict[str, Experiment]
    labels: Labels
    tables: dict[str, TableExhibit]
    figures: dict[str, FigureExhibit]
    numbers: dict[str, FigureNumbers]  # those of each figure
    depends: dict[str, Path]  # the files that its generators and its own notebooks read
    notes: list[str]  # what was assumed in reading the file, and any cautions


def load_study(path: Path) -> Study:
    text = ""
    try:
        text, guessed = read_text(path)
        note = f"{path} is not UTF-8, so its encoding was guessed: check its titles and names."
        return _study(parse_yaml(text), path, [note] if guessed else [])
    except InputError as error:
        raise InputError(f"{path}: {error}{odd_spaces(text)}") from error


def _study(document: object, path: Path, notes: list[str]) -> Study:
    if not isinstance(document, dict):
        raise InputError("a study is a mapping with at least the key cases")
    own, short = StudyKeys.key_names(), document.get("experiments") is None
    refuse_unknown(document, own + [key for key in experiment_keys() if short and key not in own])
    given = StudyKeys.parse({key: value for key, value in document.items() if key in own})
    depends = {name: (path.parent / name).resolve() for name in given.depends}
    for name, file in depends.items():
        if not (file.is_file() and os.access(file, os.R_OK)):
            raise Fault(["depends"], f"{name!r} is not a readable file in the study's folder")
    cases, experiments = {}, {}
    for case, model in given.cases.items():
        with under("cases", case):
            cases[case] = model.checked(path.parent)
            notes += [f"Caution: {path}: case {case}: {text}" for text in cases[case].cautions()]
    for key, keys in (given.experiments or {}).items():
        with under("experiments", key):
            experiments[key] = _experiment(keys, cases, path.parent)
    if short:
        keys = {key: value for key, value in document.items() if key not in own}
        experiments[MAIN] = _experiment(keys, cases, path.parent).for_default_figures()

    name = re.sub(r"[^\w.-]+", "_", path.stem).lstrip(".-") or "study"
    title, folder = name if given.title is None else given.title, given.folder or name
    labels = Labels(
        cases={case: case_label(case) for case in cases},
        tests={t: label for e in experiments.values() for t, label in e.test_labels().items()},
    )
    study = Study(name, given.replications, cases, experiments, labels, {}, {}, {}, depends, notes)
    tables, figures = given.tables, given.figures
    if tables is None:
        tables = _default_tables(list(experiments), title)
    if figures is None:
        notebooks = experiments[MAIN].default_figures() if short else []
        figures = {
            notebook: DeclaredFigure(title=title, notebook=notebook) for notebook in notebooks
        }
    for key, table in tables.items():
        with under("tables", key):
            study.tables[key] = table.exhibit(folder, key, experiments, labels)
    for key, figure in figures.items():
        with under("figures", key):
            study.figures[key] = figure.exhibit(folder, key, path.parent, depends)
            study.numbers[key] = figure.figure_numbers(experiments)
    return study


def _experiment(keys: dict[str, object], cases: dict[str, Model], folder: Path) -> Experiment:
    chosen = keys.get("cases") or list(cases)
    if not isinstance(chosen, list):
        raise Fault(["cases"], "must be a list of names")
    for case in chosen:
        if not isinstance(case, str) or case not in cases:
            raise Fault(["cases"], f"{case!r} is not among the study's cases")
    implied = implied_sampling(keys, cases[chosen[0]])
    experiment = experiment_from({"sampling": implied, **keys, "cases": chosen}).checked(folder)
    for case in chosen:
        model = cases[case]
        if not isinstance(model, experiment.case_type):
            raise Fault(["cases", case], f"does not suit sampling {experiment.sampling}")
        negative = isinstance(model, ArrivalModel) and not model.is_positive
        if negative and not experiment.admits_negative_values():
            raise Fault(
                ["cases", case], "takes negative values, which the null hypothesis rules out"
            )
    return experiment


def _default_tables(experiments: list[str], title: str) -> dict[str, DeclaredTable]:
    if len(experiments) == 1:
        return {"power": DeclaredTable.parse({"title": title, "from": experiments[0]})}
    return {
        name: DeclaredTable.parse({"title": f"{title}: {name}", "from": name})
        for name in experiments
    }
