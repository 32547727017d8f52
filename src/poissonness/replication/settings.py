"""What the audit's jobs are told."""

from poissonness.studies.exhibits.exhibit import FigureExhibit, TableExhibit
from poissonness.studies.processes.declared import Declared


class Configured(Declared):
    """The keys of the configuration that change a result."""

    seed: int
    replications: int
    bank_archive: str | None


class ReportSettings(Declared):
    configured: Configured
    tables: list[TableExhibit]
    figures: list[FigureExhibit]
