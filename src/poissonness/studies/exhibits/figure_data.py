"""The numbers behind one figure, as tidy CSV."""

from pathlib import Path

from poissonness.studies.exhibits.figures import AnyNumbers
from poissonness.studies.exhibits.labels import Labels
from poissonness.studies.exhibits.tidy import write_csv
from poissonness.studies.processes.declared import Declared


class FigureData(Declared):
    numbers: AnyNumbers
    labels: Labels


def run(job: FigureData, *, sources: list[Path], csv: Path) -> None:
    write_csv(csv, job.numbers.columns, job.numbers.rows(sources, job.labels))
