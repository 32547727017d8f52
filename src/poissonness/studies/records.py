"""What `transform` hands to `test`, and `test` to `aggregate`."""

from collections.abc import Iterable, Iterator
from enum import StrEnum
from pathlib import Path
from typing import NamedTuple

from poissonness.studies.array_file import Numbers, read_arrays, write_arrays


class Kind(StrEnum):
    STATISTICS = "statistics"  # a row for each replication: the test's numbers, then the size
    PVALUES = "pvalues"  # one for each replication
    MEASURE = "measure"  # a number for each replication, whose mean is a quantity
    ECDF = "ecdf"  # the sum of the transformed samples' ecdfs
    TOO_SMALL = "too_small"  # how many samples could not be tested


class Where(NamedTuple):
    """The part of a study that some numbers belong to."""

    experiment: str
    setting: str
    case: str
    test: str = ""


class Measured(NamedTuple):
    """What an experiment found in some replications."""

    kind: Kind
    values: Numbers
    test: str = ""
    quantity: str = ""


class Record(NamedTuple):
    kind: Kind
    where: Where
    values: Numbers
    quantity: str = ""


def write_records(path: Path, records: Iterable[Record]) -> None:
    write_arrays(path, (((r.kind, *r.where, r.quantity), r.values) for r in records))


def read_records(path: Path) -> Iterator[Record]:
    for (kind, *where, quantity), values in read_arrays(path):
        yield Record(Kind(kind), Where(*where), values, quantity)
