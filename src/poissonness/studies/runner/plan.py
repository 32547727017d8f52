"""From the configuration to the workflow's jobs."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple, TypeVar

from poissonness.common.errors import InputError
from poissonness.common.files import PROJECT
from poissonness.studies.exhibits.figure_data import FigureData
from poissonness.studies.processes.declared import Declared
from poissonness.studies.runner.cost import MOST_JOBS, Cost
from poissonness.studies.runner.digest import (
    DRAWING,
    NUMERICAL,
    digest,
    installed_version,
    module_files,
    script_files,
)
from poissonness.studies.runner.ledger import Input, Job, Kind
from poissonness.studies.runner.settings import Settings
from poissonness.studies.runner.sources import SharedPaths, sources_of
from poissonness.studies.spec import Study, load_study
from poissonness.studies.stages.aggregate import Aggregation
from poissonness.studies.stages.testing import Testing
from poissonness.studies.stages.transform import Transformation

_Key = TypeVar("_Key")
_Value = TypeVar("_Value")
_SUFFIXES = {"tables": ("csv", "md", "tex"), "figures": ("png", "pdf", "csv")}
# The first two stages import these with the tests, but never call them. So an edit to a p-value
# reruns only from `test`.
_PVALUE_CODE = tuple(
    f"poissonness.stats.{name}"
    for name in ("pvalues", "lilliefors", "pearson", "calibration", "composite")
)


class Place(NamedTuple):
    """Where an exhibit is written."""

    kind: str  # "tables" or "figures"
    folder: str
    name: str

    def files(self) -> list[str]:
        return [f"{'/'.join(self)}.{suffix}" for suffix in _SUFFIXES[self.kind]]


class Plan(ABC):
    """The method that is named after a rule gives that rule's job for some wildcards."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.jobs: dict[str, Job] = {}  # by name: those asked for so far, and all that lead to them
        shipped = PROJECT / "config" / "studies"
        self._files = {
            "papers": sorted(shipped.glob("*.yaml")),
            "extended": sorted(shipped.glob("extended/*.yaml")),
            "studies": list(map(Path, settings.studies)),
        }
        self._groups: dict[str, list[Study]] = {}
        self._studies: dict[str, Study] = {}
        self._owners: dict[Place, Study] = {}
        self._sources_of: dict[str, dict[str, SharedPaths]] = {}
        self._sources: dict[str, SharedPaths] = {}
        self.group("papers")
        # The extended studies are slow to read, so they wait until they are needed, or may clash.
        names = {"extended", *(path.stem for path in self._files["extended"])}
        for study in self.group("studies"):
            if names & {study.name, *(place.folder for place in places_of(study))}:
                self.group("extended")

    def group(self, name: str) -> list[Study]:
        if name not in self._groups:
            self._groups[name] = list(map(load_study, self._files[name]))
            for study in self._groups[name]:
                self._add(study)
        return self._groups[name]

    def _add(self, study: Study) -> None:
        if self._studies.setdefault(study.name, study) is not study:
            raise InputError(f"config: studies: two studies are named {study.name}: rename a file")
        for place in places_of(study):
            if self._owners.setdefault(place, study) is not study:
                raise InputError(f"{study.name}: folder: another study writes {'/'.join(place)}")
        sources = self._sources_of[study.name] = sources_of(study, self.settings)
        self._sources |= {source.name: source for source in sources.values()}

    def outputs(self, group: str, folder: str | None = None) -> list[str]:
        places = (place for study in self.group(group) for place in places_of(study))
        return [
            file for place in places if folder in (None, place.folder) for file in place.files()
        ]

    def owner(self, place: Place) -> Study:
        return self._look_up(self._owners, place, f"no study declares {'/'.join(place)}")

    def cases(self, study: str) -> dict[str, SharedPaths]:
        """By their names in files."""
        unknown = f"there is no study {study!r}: list its file under `studies`"
        return self._look_up(self._sources_of, study, unknown)

    def _look_up(self, known: dict[_Key, _Value], key: _Key, unknown: str) -> _Value:
        if key not in known:
            self.group("extended")
        if key not in known:
            raise InputError(unknown)
        return known[key]

    def shards(self, study: str) -> range:
        sources = list(self.cases(study).values())
        if (cost := Cost.of(self._studies[study], sources)).jobs > MOST_JOBS:
            raise InputError(
                f"{study} needs {cost}. The most is {MOST_JOBS:,} jobs: "
                "lower its replications or sizes, or raise shard_size"
            )
        return sources[0].shards

    def simulate(self, source: str, shard: str) -> Job:
        found = self._look_up(self._sources, source, f"no study needs the paths {source}")
        script = found.simulation.model.script
        return self._job(
            f"simulate/{source}/{shard}",
            "studies.stages.simulate",
            found.shard(int(shard)),
            kind="temporary",
            outputs={"paths": [f"results/paths/{source}/{shard}.records"]},
            uses=[*script_files(script), *found.depends] if script else (),
            without=_PVALUE_CODE,
        )

    def transform(self, study: str, case: str, shard: str) -> Job:
        source = self._look_up(self.cases(study), case, f"{study} has no case {case!r}")
        simulation = source.shard(int(shard))
        transformation = Transformation(
            seed=simulation.seed,
            case=simulation.case,
            model=simulation.model,
            first_block=simulation.start // simulation.block,
            experiments={
                name: e.without("cases", *e.keys_of_test, *e.keys_of_aggregate)
                for name, e in self._studies[study].experiments_with(simulation.case).items()
            },
        )
        return self._job(
            f"transform/{study}/{case}/{shard}",
            "studies.stages.transform",
            transformation,
            kind="intermediate",
            inputs={"paths": self.simulate(source.name, shard).made()},
            outputs={"statistics": [f"results/{study}/statistics/{case}/{shard}.records"]},
            without=_PVALUE_CODE,
        )

    def test(self, study: str, shard: str) -> Job:
        transforms = [self.transform(study, case, shard) for case in self.cases(study)]
        given = self._studies[study].experiments.items()
        experiments = {name: e.without(*e.keys_of_aggregate) for name, e in given}
        return self._job(
            f"test/{study}/{shard}",
            "studies.stages.testing",
            Testing(seed=self.settings.seed, experiments=experiments),
            kind="intermediate",
            inputs={"statistics": made_by(transforms)},
            outputs={"pvalues": [f"results/{study}/pvalues/{shard}.records"]},
        )

    def aggregate(self, study: str) -> Job:
        if known := self.jobs.get(f"aggregate/{study}"):  # each of the study's exhibits asks for it
            return known
        tests = [self.test(study, str(shard)) for shard in self.shards(study)]
        found, seed = self._studies[study], self.settings.seed
        n = self.settings.scaled(found.replications)
        return self._job(
            f"aggregate/{study}",
            "studies.stages.aggregate",
            Aggregation(seed=seed, replications=n, experiments=found.experiments),
            kind="intermediate",
            inputs={"pvalues": made_by(tests)},
            outputs={"summary": [f"results/{study}/summary.json"]},
            made_from=f"From {n:,} replications, with the master seed {seed}.",
        )

    def tabulate(self, folder: str, name: str) -> Job:
        place = Place("tables", folder, name)
        study = self.owner(place)
        summary = self.aggregate(study.name)
        csv, markdown, latex = place.files()
        return self._job(
            f"tabulate/{folder}/{name}",
            "studies.exhibits.tabulate",
            study.tables[name],
            inputs={"summary": summary.made()},
            outputs={"csv": [csv], "markdown": [markdown], "latex": [latex]},
            made_from=summary.made_from,
        )

    def figure_data(self, folder: str, name: str) -> Job:
        study = self.owner(Place("figures", folder, name))
        numbers, sources = study.numbers[name], []
        if numbers.source:
            is_simulated = numbers.source == "summary"
            sources.append(self.aggregate(study.name) if is_simulated else self.test_bank())
        return self._job(
            f"figure_data/{folder}/{name}",
            "studies.exhibits.figure_data",
            FigureData(numbers=numbers, labels=study.labels),
            inputs={"sources": made_by(sources)},
            outputs={"csv": [f"figures/{folder}/{name}.csv"]},
            made_from=" ".join(source.made_from for source in sources),
        )

    def plot(self, folder: str, name: str) -> Job:
        place = Place("figures", folder, name)
        figure = self.owner(place).figures[name]
        numbers = self.figure_data(folder, name)
        png, pdf, _ = place.files()
        executed = f"results/notebooks/{folder}/{name}.ipynb"
        return self._job(
            f"plot/{folder}/{name}",
            "studies.runner.notebook",
            figure,
            inputs={"numbers": numbers.made()},
            outputs={"png": [png], "pdf": [pdf], "executed": [executed]},
            uses=[*script_files(PROJECT / figure.notebook), *map(Path, figure.depends.values())],
            packages=DRAWING,
            made_from=numbers.made_from,
        )

    @abstractmethod
    def test_bank(self) -> Job:
        """The tests of the real samples, which some figures draw."""

    def _job(
        self,
        name: str,
        module: str,
        settings: Declared | None = None,
        *,
        outputs: dict[str, list[str]],
        inputs: dict[str, list[Input]] | None = None,
        kind: Kind = "final",
        uses: Iterable[Path] = (),
        without: tuple[str, ...] = (),
        packages: tuple[str, ...] = NUMERICAL,
        made_from: str = "",
    ) -> Job:
        """`uses` are the files that it reads besides its inputs, and the code that it imports."""
        module = f"poissonness.{module}"
        self.jobs[name] = Job(
            name=name,
            kind=kind,
            module=module,
            settings=settings and settings.model_dump(mode="json"),
            code=digest(module_files(module, without)) | digest(tuple(uses)),
            packages={package: installed_version(package) for package in packages},
            inputs=inputs or {},
            outputs=outputs,
            config=self.settings.model_dump(mode="json", exclude={"studies"}),
            made_from=made_from,
        )
        return self.jobs[name]


def made_by(jobs: Iterable[Job], *names: str) -> list[Input]:
    return [each for job in jobs for each in job.made(*names)]


def places_of(study: Study) -> Iterator[Place]:
    for table in study.tables.values():
        yield Place("tables", table.folder, table.name)
    for figure in study.figures.values():
        yield Place("figures", figure.folder, figure.name)
