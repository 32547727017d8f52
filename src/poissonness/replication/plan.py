"""The whole workflow's plan: that of each study, and the recipes of the bank and the audit."""

from collections.abc import Mapping
from functools import cached_property
from pathlib import Path

from poissonness.common.errors import InputError
from poissonness.common.files import PROJECT
from poissonness.replication import bank
from poissonness.replication.on_record import RECORD
from poissonness.replication.printed import published_files
from poissonness.replication.settings import Configured, ReportSettings
from poissonness.studies.exhibits.numbering import PAPER_NAMES
from poissonness.studies.runner.plan import (
    EXHIBITS_CODE,
    NUMBERS_CODE,
    Keyed,
    StudyPlan,
    keyed,
    remove_all_but,
)
from poissonness.studies.runner.recipe import DRAWING, package_files
from poissonness.studies.runner.settings import Settings
from poissonness.studies.spec import PAPERS, Study, load_study

_BANK_CODE = ("replication/bank.py", "replication/bank_tests.py", "studies/exhibits/tidy.py")
_AUDIT_CODE = ("replication", "common", *NUMBERS_CODE, *EXHIBITS_CODE)
_EXTENDED = sorted(PROJECT.glob("config/studies/extended/*.yaml"))
# The outputs that belong to no study.
BANK_OUTPUTS = [
    f"results/bank/{name}"
    for name in ("samples.json", *(f"{sample}_counts.csv" for sample in bank.SAMPLES), "tests.csv")
]
VERDICTS = [
    *(f"tables/{name}" for name in ("claims.csv", "audit.csv", "audit_tables.csv", "audit.md")),
    *(f"results/{name}" for name in ("report.html", "provenance.json")),
]
IN_THE_MANUAL = {f"docs/{name}": f"results/{name}" for name in ("replication.pdf", "findings.md")}


class Replication:
    def __init__(self, config: Mapping[str, object]) -> None:
        self.settings = Settings.from_config(config)
        _ = self.settings.look  # a bad style is refused before any job
        archive = self.settings.bank_archive
        raw = [file.absolute() for file in bank.source_files(archive)]
        self._archive = archive and str(Path(archive).absolute())
        code = package_files("stats", *_BANK_CODE)
        self.bank = keyed("results/replication/bank", [*code, *raw], archive=self._archive)
        self.studies: dict[str, StudyPlan] = {}
        self._owners: dict[str, StudyPlan] = {}  # of the tables and figures, by their stems
        self.papers = [self._add(load_study(file)) for file in PAPERS]
        self.own = [self._add(load_study(Path(file))) for file in self.settings.studies]
        self.extended_names = [file.stem for file in _EXTENDED]

    @cached_property
    def extended(self) -> list[StudyPlan]:
        """These are slow to read, so they wait until they are needed."""
        return [self._add(load_study(file)) for file in _EXTENDED]

    def _add(self, study: Study) -> StudyPlan:
        plan = StudyPlan(study, self.settings, self.bank)
        if self.studies.setdefault(study.name, plan) is not plan:
            raise InputError(f"config: studies: two studies are named {study.name}: rename a file")
        for stem in [
            *(f"tables/{t}" for t in plan.tables),
            *(f"figures/{f}" for f in plan.figures),
        ]:
            if self._owners.setdefault(stem, plan) is not plan:
                raise InputError(f"{study.name}: folder: another study writes {stem}")
        return plan

    def study(self, name: str) -> StudyPlan:
        if name not in self.studies:
            _ = self.extended  # reading them adds them
        if name not in self.studies:
            raise InputError(f"there is no study {name!r}: list its file under `studies`")
        return self.studies[name]

    def owner(self, stem: str) -> StudyPlan:
        if stem not in self._owners:
            _ = self.extended  # reading them adds them
        if stem not in self._owners:
            raise InputError(f"no study declares {stem}")
        return self._owners[stem]

    @cached_property
    def claims(self) -> Keyed:
        return keyed(
            "results/replication/claims",
            [*package_files(*_AUDIT_CODE), *published_files()],
            config=self.settings.model_dump(exclude={"studies", "figure_style", "figure_titles"})
            | {"bank_archive": self._archive},
            after=[self.bank.folder, *(plan.numbers.folder for plan in self.papers)],
        )

    @cached_property
    def audit(self) -> Keyed:
        configured = Configured(**self.settings.model_dump(include=set(Configured.model_fields)))
        tables = [
            t for plan in self.papers for t in plan.tables.values() if t.folder in PAPER_NAMES
        ]
        figures = [figure for plan in self.papers for figure in plan.figures.values()]
        exhibits = [exhibit for plan in self.papers for exhibit in plan.exhibits.values()]
        return keyed(
            "results/replication/audit",
            [*package_files(*_AUDIT_CODE), *published_files(), RECORD],
            (*DRAWING, "typst"),
            job=ReportSettings(configured=configured, tables=tables, figures=figures),
            after=[each.folder for each in [self.claims, *exhibits]],
        )

    @cached_property
    def other_outputs(self) -> dict[str, str]:
        """Those that belong to no study, each with its keyed file."""
        found = {name: f"{self.bank.folder}/{Path(name).name}" for name in BANK_OUTPUTS}
        for name in [*VERDICTS, *IN_THE_MANUAL.values()]:
            made_by = self.claims if name == "tables/claims.csv" else self.audit
            found[name] = f"{made_by.folder}/{name.removeprefix('results/')}"
        return found | {copy: found[name] for copy, name in IN_THE_MANUAL.items()}

    def source(self, output: str) -> str:
        """The keyed file of which this output is a copy."""
        if output in self.other_outputs:
            return self.other_outputs[output]
        top, name, *rest = output.split("/")
        if top == "results" and len(rest) == 1:
            return self.study(name).sources[output]
        stem = output.replace("results/notebooks/", "figures/", 1).rpartition(".")[0]
        return self.owner(stem).sources[output]

    def keyed_at(self, folder: str) -> Keyed:
        known = [self.bank, self.claims, self.audit]
        if study := self.studies.get(folder.split("/")[1]):
            known += [study.numbers, *study.exhibits.values()]
        for each in known:
            if each.folder == folder:
                return each
        raise InputError(f"{folder} is not the folder of these settings and this code")

    def remove_older_results(self, root: Path) -> None:
        for plan in self.studies.values():
            plan.remove_older_results(root)
        for each in (self.bank, self.claims, self.audit):
            own = (file for file in self.other_outputs.values() if file.startswith(each.folder))
            if all((root / file).exists() for file in own):
                remove_all_but([each], root)
