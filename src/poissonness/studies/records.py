"""What `transform` hands to `test`, and `test` to `aggregate`."""

import json
from collections.abc import Iterable, Iterator
from enum import StrEnum
from pathlib import Path
from typing import NamedTuple

import numpy as np

from poissonness.common.arrays import Floats, Mask
from poissonness.common.files import damaged
from poissonness.studies.array_file import NamedArray, Numbers, read_arrays, write_arrays

# A smaller sample cannot be tested. It passes, and is counted.
FEWEST_VALUES = 2


class Kind(StrEnum):
    STATISTICS = "statistics"  # a row for each replication: the test's numbers, then the size
    MEASURE = "measure"  # a number for each replication, whose mean is a quantity
    ECDF = "ecdf"  # the sum of the transformed samples' ecdfs
    # Only in the .records files of earlier releases:
    PVALUES = "pvalues"  # one for each replication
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
    error: BaseException | None = None  # the first that a user's test raised


class Record(NamedTuple):
    kind: Kind
    where: Where
    values: Numbers
    quantity: str = ""


class Tested(NamedTuple):
    """One test of some replications of a case."""

    where: Where
    statistics: Floats  # for a test that has several parts, those of its first
    pvalues: Floats  # NaN where a user's test failed
    too_small: Mask
    tails: Numbers  # 1 or -1 for each value of a statistic that rejects in both tails, and else 0


def write_records(path: Path, records: Iterable[Record]) -> None:
    write_arrays(path, (((r.kind, *r.where, r.quantity), r.values) for r in records))


def read_records(path: Path, leave_out: str = "") -> Iterator[Record]:
    """From an .npz file, but for those of one kind, or from an earlier release's .records file."""
    arrays = _version_1(path) if path.suffix == ".records" else read_arrays(path, leave_out)
    for (kind, *where, quantity), values in arrays:
        yield Record(Kind(kind), Where(*where), values, quantity)


def _version_1(path: Path) -> Iterator[NamedArray]:
    """Each array has a JSON line, with its names, type and shape, and then its bytes."""
    try:
        with path.open("rb") as stream:
            if stream.readline(100) != b"poissonness records 1\n":
                raise ValueError("its first line is wrong")
            while (line := stream.readline(10_000)) != b"end\n":
                names, dtype, shape = json.loads(line)
                array = np.empty(shape, dtype)
                if stream.readinto(array.data) != array.nbytes:
                    raise ValueError("it ends early")
                yield tuple(names), array
    except (OSError, ValueError, TypeError) as error:
        raise damaged(path) from error
