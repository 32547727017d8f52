"""P-values as Parquet: a row for each replication of each test. `pandas.read_parquet` opens it."""

import itertools
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from poissonness.common.files import damaged, writing
from poissonness.studies.array_file import Numbers
from poissonness.studies.records import Tested, Where

_NAMES = ["experiment", "case", "setting", "test"]
_OF_STUDY = pa.schema(
    [(name, pa.dictionary(pa.int32(), pa.string())) for name in _NAMES]
    + [("replication", pa.int64()), ("statistic", pa.float64()), ("pvalue", pa.float64())]
)
_OF_SHARD = _OF_STUDY.append(pa.field("too_small", pa.int8())).append(pa.field("tail", pa.int8()))


def write_pvalues(path: Path, found: Iterable[Tested], first_replication: int) -> None:
    """A row group for each test of each case, so that they can be read one at a time."""
    _write(path, _OF_SHARD, (_table(tested, first_replication) for tested in found))


def read_pvalues(path: Path, case: str | None = None) -> Iterator[Tested]:
    """Of one case or of all. A whole study's file lacks the last two columns."""
    for table in _row_groups(path, case):
        where = Where(**{name: table[name][0].as_py() for name in _NAMES})
        too_small, tails = (
            _values(table[name]) if name in table.column_names else np.zeros(len(table), np.int8)
            for name in ("too_small", "tail")
        )
        statistics, pvalues = _values(table["statistic"]), _values(table["pvalue"])
        yield Tested(where, statistics, pvalues, too_small > 0, tails)


@dataclass(frozen=True)
class PvalueFiles:
    """Gives a case's p-values from these files, whose shards are in order."""

    paths: Sequence[Path]

    def __call__(self, case: str) -> Iterator[Tested]:
        return (tested for path in self.paths for tested in read_pvalues(path, case))


def as_table(found: Iterable[Tested]) -> pa.Table:
    """With the columns of a whole study's file, and the shards of each test together."""
    shards: dict[Where, list[pa.Table]] = defaultdict(list)
    for tested in found:
        earlier = shards[tested.where]
        earlier.append(_table(tested, sum(map(len, earlier))).select(_OF_STUDY.names))
    return pa.concat_tables(itertools.chain([_OF_STUDY.empty_table()], *shards.values()))


def run(*, pvalues: list[Path], output: Path) -> None:
    """Join all of a study's files."""
    tables = (table.select(_OF_STUDY.names) for path in pvalues for table in _row_groups(path))
    _write(output, _OF_STUDY, tables)


def _write(path: Path, schema: pa.Schema, tables: Iterable[pa.Table]) -> None:
    options = {"use_dictionary": [*_NAMES, "too_small", "tail"], "write_page_checksum": True}
    with writing(path) as stream, pq.ParquetWriter(stream, schema, **options) as writer:
        for table in tables:
            writer.write_table(table, row_group_size=len(table))


def _row_groups(path: Path, case: str | None = None) -> Iterator[pa.Table]:
    try:
        with pq.ParquetFile(path, page_checksum_verification=True) as file:
            for index in range(file.num_row_groups):
                read = partial(file.read_row_group, index, use_threads=False)
                if case is None or read(["case"])["case"][0].as_py() == case:
                    yield read()
    except (OSError, ValueError, pa.ArrowException) as error:
        raise damaged(path) from error


def _table(tested: Tested, first: int) -> pa.Table:
    n = len(tested.pvalues)
    zeros = _column(np.zeros(n, np.int32))
    names = [pa.DictionaryArray.from_arrays(zeros, _text(getattr(tested.where, x))) for x in _NAMES]
    numbers = np.arange(first, first + n), tested.statistics, tested.pvalues
    flags = tested.too_small.astype(np.int8), tested.tails
    columns = [*names, *map(_column, numbers), *map(_column, flags)]
    return pa.Table.from_arrays(columns, schema=_OF_SHARD)


# These stand in for `to_numpy` and `pa.array`, whose import of pandas doubles a short job's time.
def _values(column: pa.ChunkedArray) -> Numbers:
    return np.concatenate([np.from_dlpack(chunk) for chunk in column.chunks])


def _column(values: Numbers) -> pa.Array:
    data = pa.py_buffer(np.ascontiguousarray(values))
    return pa.Array.from_buffers(pa.from_numpy_dtype(values.dtype), len(values), [None, data])


def _text(name: str) -> pa.Array:
    data = name.encode()
    ends = np.array([0, len(data)], np.int32)
    return pa.StringArray.from_buffers(1, pa.py_buffer(ends), pa.py_buffer(data))
