"""From the configuration to the workflow's jobs."""

from collections.abc import Iterable, Iterator
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import NamedTuple, TypeVar

from poissonness.errors import InputError
from poissonness.files import PROJECT
from poissonness.processes.declared import Declared
from poissonness.runner.cost import MOST_JOBS, Cost
from poissonness.runner.digest import code_digest, notebook_digest
from poissonness.runner.ledger import Job, fingerprint
from poissonness.runner.settings import Settings
from poissonness.runner.sources import SharedPaths, sources_of
from poissonness.study.aggregate import Aggregation
from poissonness.study.figure_data import FigureData
from poissonness.study.spec import Study, load_study
from poissonness.study.testing import Testing
from poissonness.study.transform import Transformation

_Key = TypeVar("_Key")
_Value = TypeVar("_Value")
BANK_TESTS = "results/bank/tests.csv"
_SUFFIXES = {"tables": ("csv", "md", "tex"), "figures": ("png", "pdf", "csv")}
_NUMERICAL = ("numpy", "scipy", "numba")
_DRAWING = (*_NUMERICAL, "matplotlib", "pandas")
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


def job(
    name: str,
    module: str,
    settings: Declared | None = None,
    *,
    after: Iterable[str] = (),
    made_from: str = "",
    without: tuple[str, ...] = (),
    packages: tuple[str, ...] = _NUMERICAL,
) -> Job:
    module = f"poissonness.{module}"
    dumped = settings and settings.model_dump(mode="json")
    code, versions = code_digest(module, without=without), _versions(packages)
    return Job(name, module, dumped, code, versions, fingerprint(list(after)), made_from)


@cache
def _versions(packages: tuple[str, ...]) -> dict[str, str]:
    return {package: version(package) for package in packages}


class Plan:
    """The method that is named after a rule gives that rule's job for some wildcards."""

    def __init__(self, settings: Settings, test_bank: Job) -> None:
        self.settings, self._test_bank = settings, test_bank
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
        self._aggregations: dict[str, Job] = {}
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
        simulation = found.shard(int(shard))
        return job(f"simulate/{source}/{shard}", "study.simulate", simulation, without=_PVALUE_CODE)

    def transform(self, study: str, case: str, shard: str) -> Job:
        source = self.cases(study)[case]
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
        return job(
            f"transform/{study}/{case}/{shard}",
            "study.transform",
            transformation,
            after=[self.simulate(source.name, shard).fingerprint],
            without=_PVALUE_CODE,
        )

    def test(self, study: str, shard: str) -> Job:
        after = [self.transform(study, case, shard).fingerprint for case in self.cases(study)]
        given = self._studies[study].experiments.items()
        experiments = {name: e.without(*e.keys_of_aggregate) for name, e in given}
        testing = Testing(seed=self.settings.seed, experiments=experiments)
        return job(f"test/{study}/{shard}", "study.testing", testing, after=after)

    def aggregate(self, study: str) -> Job:
        """Remembered, since each of the study's exhibits asks for it."""
        if study not in self._aggregations:
            # The last shard's job fixes the others, which differ from it only in their range.
            last = self.test(study, str(self.shards(study)[-1]))
            found, seed = self._studies[study], self.settings.seed
            n = self.settings.scaled(found.replications)
            self._aggregations[study] = job(
                f"aggregate/{study}",
                "study.aggregate",
                Aggregation(seed=seed, replications=n, experiments=found.experiments),
                after=[last.fingerprint],
                made_from=f"From {n:,} replications, with the master seed {seed}.",
            )
        return self._aggregations[study]

    def tabulate(self, folder: str, name: str) -> Job:
        study = self.owner(Place("tables", folder, name))
        summary = self.aggregate(study.name)
        return job(
            f"tabulate/{folder}/{name}",
            "study.tabulate",
            study.tables[name],
            after=[summary.fingerprint],
            made_from=summary.made_from,
        )

    def figure_sources(self, folder: str, name: str) -> dict[str, Job]:
        """The files that a figure's numbers come from, with the jobs that make them."""
        study = self.owner(Place("figures", folder, name))
        source = study.numbers[name].source
        if source == "summary":
            return {summary_of(study): self.aggregate(study.name)}
        return {BANK_TESTS: self._test_bank} if source == "bank" else {}

    def figure_data(self, folder: str, name: str) -> Job:
        study = self.owner(Place("figures", folder, name))
        sources = self.figure_sources(folder, name).values()
        return job(
            f"figure_data/{folder}/{name}",
            "study.figure_data",
            FigureData(numbers=study.numbers[name], labels=study.labels),
            after=[source.fingerprint for source in sources],
            made_from=" ".join(source.made_from for source in sources),
        )

    def plot(self, folder: str, name: str) -> Job:
        figure = self.owner(Place("figures", folder, name)).figures[name]
        numbers = self.figure_data(folder, name)
        return job(
            f"plot/{folder}/{name}",
            "runner.notebook",
            figure,
            after=[numbers.fingerprint, notebook_digest(Path(figure.notebook))],
            made_from=numbers.made_from,
            packages=_DRAWING,
        )


def places_of(study: Study) -> Iterator[Place]:
    for table in study.tables.values():
        yield Place("tables", table.folder, table.name)
    for figure in study.figures.values():
        yield Place("figures", figure.folder, figure.name)


def summary_of(study: Study) -> str:
    return f"results/{study.name}/summary.json"
