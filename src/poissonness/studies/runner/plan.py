"""From the configuration to each study's recipes, and to the keyed file behind each output."""

import re
import shutil
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from pydantic_core import to_jsonable_python

from poissonness.common.errors import InputError
from poissonness.common.files import PROJECT, same_content
from poissonness.studies.runner.cost import MOST_JOBS, Cost
from poissonness.studies.runner.recipe import (
    DRAWING,
    FILE,
    KEY,
    NUMERICAL,
    Recipe,
    modules_in,
    package_files,
)
from poissonness.studies.runner.settings import Settings
from poissonness.studies.spec import Study

# The code behind a number, that behind a table or a figure, and what else a user's code may call.
NUMBERS_CODE = (
    *("common/arrays.py", "common/kernels.py", "stats", "queueing"),
    *(f"studies/{name}" for name in ("processes", "queues", "sampling", "stages")),
    *(f"studies/{name}.py" for name in ("array_file", "design", "loading", "records", "streams")),
    "studies/summary.py",
)
EXHIBITS_CODE = (
    *("studies/exhibits", "common/text.py"),
    *(f"common/display/{name}" for name in ("style.py", "style.mplstyle", "table.py")),
)
_PUBLIC_CODE = ("logs", "studies/library/draw_gaps.py")
_SUFFIXES = {"tables": ("csv", "md", "tex"), "figures": ("csv", "png", "pdf", "svg")}


@dataclass(frozen=True)
class Keyed:
    """A recipe, and the folder of its results."""

    parent: str
    recipe: Recipe

    @property
    def folder(self) -> str:
        return f"{self.parent}/{self.recipe.key}"


def keyed(
    parent: str, files: Iterable[Path], packages: Iterable[str] = NUMERICAL, **settings: object
) -> Keyed:
    return Keyed(parent, Recipe.of(to_jsonable_python(settings), files, packages))


class StudyPlan:
    """A study as this run does it. Its tables and figures go by their places, "FOLDER/NAME"."""

    def __init__(self, study: Study, settings: Settings, real_data: Keyed) -> None:
        self.study, self._settings, self._real_data = study, settings, real_data
        self.design = settings.design_of(study)
        self.tables = {table.place: table for table in study.tables.values()}
        self.figures = {figure.place: figure for figure in study.figures.values()}

    @cached_property
    def shards(self) -> range:
        if (cost := Cost.of(self.study, self.design)).jobs > MOST_JOBS:
            raise InputError(
                f"{self.study.name} needs {cost}. The most is {MOST_JOBS:,} jobs: "
                "lower its replications or sizes, or raise shard_size"
            )
        return range(len(self.design.shards))

    @cached_property
    def numbers(self) -> Keyed:
        files = [*package_files(*NUMBERS_CODE), *self._with_their_needs(self.study.scripts)]
        config = self._settings.model_dump(include={"replications", "seed", "shard_size"})
        return keyed(f"results/{self.study.name}", files, design=self.design, config=config)

    @cached_property
    def exhibits(self) -> dict[str, Keyed]:
        """Each has a key of its own, so that a new title or notebook simulates nothing."""
        parent, code = f"{self.numbers.folder}/exhibits", package_files(*EXHIBITS_CODE)
        found = {f"tables/{at}": keyed(parent, code, table=t) for at, t in self.tables.items()}
        for place, figure in self.figures.items():
            notebook, numbers = PROJECT / figure.notebook, self.study.numbers[figure.name]
            own = self._with_their_needs([notebook]) if figure.is_own else [notebook]
            found[f"figures/{place}"] = keyed(
                parent,
                [*code, *own],
                DRAWING,
                figure=figure,
                look=self._settings.look,
                numbers=numbers,
                labels=self.study.labels,
                real_data=self._real_data.folder if numbers.source == "bank" else None,
            )
        return found

    @cached_property
    def sources(self) -> dict[str, str]:
        """For each output, the keyed file of which it is a copy."""
        found = {
            f"results/{self.study.name}/{name}": f"{self.numbers.folder}/{name}"
            for name in ("summary.json", "pvalues.parquet")
        }
        for stem, exhibit in self.exhibits.items():
            kind, _, place = stem.partition("/")
            outputs = _files_of(stem)
            if kind == "figures":
                outputs.append(f"results/notebooks/{place}.ipynb")
            found |= {output: f"{exhibit.folder}/{output}" for output in outputs}
        return found

    def outputs(self, folder: str | None = None) -> list[str]:
        """Those that a run makes unasked: all, or those for one folder of tables and figures."""
        stems = [stem for stem in self.exhibits if folder in (None, stem.split("/")[1])]
        if folder and not stems:
            return []
        files = [file for stem in stems for file in _files_of(stem)]
        return [f"results/{self.study.name}/summary.json", *files]

    @property
    def calibrates(self) -> bool:
        return any(experiment.calibrates() for experiment in self.study.experiments.values())

    @property
    def comparisons(self) -> list[str]:
        """The further file of estimates that the stage `compare` makes, if the study needs it."""
        return ["compared"] * any(each.compares() for each in self.study.experiments.values())

    def batches_of_table(self, place: str) -> list[int | str]:
        return [*self.design.batches_with(self.tables[place].cases), *self.comparisons]

    def batches_of_figure(self, place: str) -> list[int | str]:
        """At least one if it shows estimates, so that a figure of no case gets a clear error."""
        numbers = self.study.numbers[self.figures[place].name]
        cases_of = {name: each.cases or () for name, each in self.study.experiments.items()}
        batches = self.design.batches_with(numbers.needed_cases(self.study.labels, cases_of))
        return [*(batches or [0]), *self.comparisons] if numbers.source == "summary" else []

    def remove_older_results(self, root: Path) -> None:
        """Only once the new ones are whole, so that a mistyped setting costs nothing."""
        new = root / self.numbers.folder
        batches = range(len(self.design.batches))
        if not all((new / f"estimates/{batch}.json").exists() for batch in batches):
            return
        if remove_all_but([self.numbers], root):
            for name in ("summary.json", "pvalues.parquet"):
                if not same_content(new.parent / name, new / name):
                    (new.parent / name).unlink(missing_ok=True)
        if all((root / self.sources[f"{stem}.csv"]).exists() for stem in self.exhibits):
            remove_all_but(list(self.exhibits.values()), root)
        for earlier_release in ("statistics", "pvalues"):
            if any((new.parent / earlier_release).rglob("*.records")):
                shutil.rmtree(new.parent / earlier_release)

    def _with_their_needs(self, own_files: list[Path]) -> list[Path]:
        """A user's files, with all that they may import or read."""
        if not own_files:
            return []
        beside = (module for file in own_files for module in modules_in(file.parent))
        return [*own_files, *beside, *self.study.depends.values(), *package_files(*_PUBLIC_CODE)]


def _files_of(stem: str) -> list[str]:
    return [f"{stem}.{suffix}" for suffix in _SUFFIXES[stem.partition("/")[0]]]


def remove_all_but(current: list[Keyed], root: Path) -> list[str]:
    """Remove the other keyed folders beside these, and their logs. Returns those folders."""
    found = {
        f"{parent}/{recipe.parent.name}"
        for parent in {each.parent for each in current}
        for recipe in (root / parent).glob(f"*/{FILE}")
        if re.fullmatch(KEY, recipe.parent.name)
    }
    older = sorted(found - {each.folder for each in current})
    for folder in older:
        shutil.rmtree(root / logs_of(folder), ignore_errors=True)
        shutil.rmtree(root / folder)
    return older


def logs_of(folder: str) -> str:
    return folder.replace("results", "results/logs", 1)
