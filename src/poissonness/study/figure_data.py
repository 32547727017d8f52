"""The numbers behind one figure, as tidy CSV."""

from pathlib import Path

from poissonness.processes.declared import Declared
from poissonness.study.figures import AnyNumbers
from poissonness.study.labels import Labels
from poissonness.study.tidy import write_csv


class FigureData(Declared):
    numbers: AnyNumbers
    labels: Labels


def run(job: FigureData, *, sources: list[Path], csv: Path) -> None:
    write_csv(csv, job.numbers.columns, job.numbers.rows(sources, job.labels))
