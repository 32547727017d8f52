"""The numbers behind one figure, as tidy CSV."""

from pathlib import Path

from poissonness.studies.exhibits.figures import AnyNumbers
from poissonness.studies.exhibits.labels import Labels
from poissonness.studies.exhibits.tidy import write_csv


def run(numbers: AnyNumbers, labels: Labels, *, sources: list[Path], output: Path) -> None:
    write_csv(output, numbers.columns, numbers.rows(sources, labels))
