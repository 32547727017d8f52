"""The whole workflow's plan: that of the studies, with the jobs of the bank data and the audit."""

from collections.abc import Mapping
from functools import cached_property

from poissonness.files import PACKAGE
from poissonness.papers import bank
from poissonness.papers.findings import EXPERIMENTS
from poissonness.papers.on_record import RECORD
from poissonness.papers.printed import published_files
from poissonness.papers.settings import Configured, ReportSettings
from poissonness.runner import events
from poissonness.runner.digest import files_digest
from poissonness.runner.ledger import Job
from poissonness.runner.plan import Plan, job, summary_of
from poissonness.runner.settings import Settings
from poissonness.study.numbering import PAPER_NAMES


class Replication(Plan):
    def __init__(self, config: Mapping[str, object]) -> None:
        settings = Settings.from_config(config)
        self.bank_files = bank.source_files(settings.bank_archive)
        super().__init__(settings, self.test_bank())
        for study in self.group("studies"):
            for note in study.notes:
                events.note(note)
        self._configured = Configured(
            seed=settings.seed,
            replications=settings.replications,
            bank_archive=settings.bank_archive,
        )

    def bank_counts(self) -> Job:
        after = [files_digest(self.bank_files), *(path.name for path in self.bank_files)]
        return job("bank_counts", "papers.bank", after=after)

    def test_bank(self) -> Job:
        return job("test_bank", "papers.bank_tests", after=[self.bank_counts().fingerprint])

    def summaries(self) -> list[str]:
        return [summary_of(study) for study in self.group("papers")]

    def judged_files(self) -> list[str]:
        """Our tables, and what they are held against."""
        ours = [p for p in self.outputs("papers") if p.endswith(".csv") and "/table_" in p]
        theirs = [*published_files(), RECORD]
        return [*ours, *(f"tables/{name}" for name in EXPERIMENTS), *map(str, theirs)]

    def judge(self) -> Job:
        return self._of_audit("judge", "papers.judging")

    def claims(self) -> Job:
        after = [self.aggregate(study.name).fingerprint for study in self.group("papers")]
        after.append(self.bank_counts().fingerprint)
        return job("claims", "papers.claims", after=after, made_from=self._made_from)

    def audit_summary(self) -> Job:
        return self._of_audit("audit_summary", "papers.markdown", self._configured, self.claims())

    def audit_report(self) -> Job:
        papers = self.group("papers")
        tables = [t for study in papers for t in study.tables.values() if t.folder in PAPER_NAMES]
        figures = [figure for study in papers for figure in study.figures.values()]
        report = ReportSettings(configured=self._configured, tables=tables, figures=figures)
        jobs = [self.judge(), self.audit_summary(), *(self.plot(f.folder, f.name) for f in figures)]
        templates = files_digest(sorted(PACKAGE.glob("display/templates/*.html")))
        after = [templates, *(earlier.fingerprint for earlier in jobs)]
        return job("audit_report", "papers.report", report, after=after, made_from=self._made_from)

    def audit(self) -> Job:
        return self._of_audit("audit", "papers.gate")

    def _of_audit(
        self, name: str, module: str, settings: Configured | None = None, *earlier: Job
    ) -> Job:
        after = [*self._of_judged_files, *(each.fingerprint for each in earlier)]
        return job(name, module, settings, after=after, made_from=self._made_from)

    @cached_property
    def _of_judged_files(self) -> list[str]:
        tables = (table for study in self.group("papers") for table in study.tables.values())
        ours = (self.tabulate(table.folder, table.name).fingerprint for table in tables)
        return [files_digest([*published_files(), RECORD]), *ours]

    @property
    def _made_from(self) -> str:
        n, seed = self.settings.replications, self.settings.seed
        return f"From a run with {n:,} replications and the master seed {seed}."
