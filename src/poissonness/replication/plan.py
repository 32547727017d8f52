"""The whole workflow's plan: that of the studies, with the jobs of the bank data and the audit."""

from collections.abc import Mapping
from functools import cached_property
from pathlib import Path

from poissonness.common.files import PACKAGE
from poissonness.replication import bank
from poissonness.replication.amendments import EXPERIMENTS
from poissonness.replication.on_record import RECORD
from poissonness.replication.printed import published_files
from poissonness.replication.settings import Configured, ReportSettings
from poissonness.studies.exhibits.numbering import PAPER_NAMES
from poissonness.studies.processes.declared import Declared
from poissonness.studies.runner import events
from poissonness.studies.runner.digest import DRAWING, NUMERICAL
from poissonness.studies.runner.ledger import Input, Job
from poissonness.studies.runner.plan import Plan, made_by
from poissonness.studies.runner.settings import Settings


class Replication(Plan):
    def __init__(self, config: Mapping[str, object]) -> None:
        settings = Settings.from_config(config)
        self._configured = Configured(
            seed=settings.seed,
            replications=settings.replications,
            bank_archive=settings.bank_archive,
        )
        self._bank_files = [file.absolute() for file in bank.source_files(settings.bank_archive)]
        if settings.bank_archive is not None:  # so that a receipt names it from any folder
            archive = str(Path(settings.bank_archive).absolute())
            settings = settings.model_copy(update={"bank_archive": archive})
        super().__init__(settings)
        for study in self.group("studies"):
            for note in study.notes:
                events.note(note)

    def bank_counts(self) -> Job:
        counts = [f"results/bank/{sample}_counts.csv" for sample in bank.SAMPLES]
        return self._job(
            "bank_counts",
            "replication.bank",
            bank.Archive(folder=self.settings.bank_archive),
            outputs={"samples": ["results/bank/samples.json"], "counts": counts},
            uses=self._bank_files,
        )

    def test_bank(self) -> Job:
        return self._job(
            "test_bank",
            "replication.bank_tests",
            inputs={"samples": self.bank_counts().made("samples")},
            outputs={"tests": ["results/bank/tests.csv"]},
        )

    def claims(self) -> Job:
        summaries = made_by(self.aggregate(study.name) for study in self.group("papers"))
        return self._job(
            "claims",
            "replication.claims.job",
            inputs={"summaries": summaries, "samples": self.bank_counts().made("samples")},
            outputs={"claims": ["tables/claims.csv"]},
            uses=published_files(),
            made_from=self._made_from,
        )

    def judge(self) -> Job:
        outputs = {"cells": ["tables/audit.csv"], "tables": ["tables/audit_tables.csv"]}
        return self._of_audit("judge", "replication.judging", inputs={}, outputs=outputs)

    def audit_summary(self) -> Job:
        return self._of_audit(
            "audit_summary",
            "replication.documents.audit_summary",
            self._configured,
            inputs={"claims": self.claims().made()},
            outputs={"markdown": ["tables/audit.md"]},
        )

    def audit_report(self) -> Job:
        return self._of_audit(
            "audit_report",
            "replication.documents.report",
            self._exhibits,
            inputs={"outputs": self._outputs, "claims": self.claims().made()},
            outputs={"page": ["results/report.html"], "record": ["results/provenance.json"]},
            uses=sorted(PACKAGE.glob("common/display/templates/*")),
        )

    def article(self) -> Job:
        return self._of_audit(
            "article",
            "replication.documents.article",
            self._exhibits,
            inputs={"outputs": self._outputs, "claims": self.claims().made()},
            outputs={"pdf": ["results/replication.pdf"], "findings": ["results/findings.md"]},
            packages=(*DRAWING, "typst"),
        )

    def publish(self) -> Job:
        return self._job(
            "publish",
            "replication.documents.publish",
            inputs={"documents": self.article().made("pdf", "findings")},
            outputs={"copies": ["docs/replication.pdf", "docs/findings.md"]},
        )

    def audit(self) -> Job:
        return self._of_audit(
            "audit",
            "replication.gate",
            inputs={"cells": self.judge().made("cells"), "page": self.audit_report().made("page")},
            outputs={"passed": ["results/audit_passed.txt"]},
        )

    def _of_audit(
        self,
        name: str,
        module: str,
        settings: Declared | None = None,
        *,
        inputs: dict[str, list[Input]],
        outputs: dict[str, list[str]],
        uses: list[Path] | None = None,
        packages: tuple[str, ...] = NUMERICAL,
    ) -> Job:
        """A job that holds our tables against the printed values."""
        judged = [
            table
            for table in made_by(self._tables, "csv")
            if "/table_" in table.path or table.path.removeprefix("tables/") in EXPERIMENTS
        ]
        return self._job(
            name,
            module,
            settings,
            kind="audit",
            inputs={"judged": judged, **inputs},
            outputs=outputs,
            uses=[*published_files(), RECORD, *(uses or [])],
            packages=packages,
            made_from=self._made_from,
        )

    @cached_property
    def _exhibits(self) -> ReportSettings:
        papers = self.group("papers")
        return ReportSettings(
            configured=self._configured,
            tables=[
                t for study in papers for t in study.tables.values() if t.folder in PAPER_NAMES
            ],
            figures=[figure for study in papers for figure in study.figures.values()],
        )

    @cached_property
    def _outputs(self) -> list[Input]:
        """All that the default run writes under tables/ and figures/, but for the claims."""
        places = [(figure.folder, figure.name) for figure in self._exhibits.figures]
        return [
            *made_by([*self._tables, self.judge(), self.audit_summary()]),
            *made_by(self.figure_data(*place) for place in places),
            *made_by((self.plot(*place) for place in places), "png", "pdf"),
        ]

    @cached_property
    def _tables(self) -> list[Job]:
        tables = (table for study in self.group("papers") for table in study.tables.values())
        return [self.tabulate(table.folder, table.name) for table in tables]

    @property
    def _made_from(self) -> str:
        n, seed = self.settings.replications, self.settings.seed
        return f"From a run with {n:,} replications and the master seed {seed}."
