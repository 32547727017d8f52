"""What the audit's jobs are told."""

from poissonness.processes.declared import Declared
from poissonness.study.exhibits import FigureExhibit, TableExhibit


class Configured(Declared):
    """The keys of the configuration that change a result."""

    seed: int
    replications: int
    bank_archive: str | None


class ReportSettings(Declared):
    configured: Configured
    tables: list[TableExhibit]
    figures: list[FigureExhibit]
