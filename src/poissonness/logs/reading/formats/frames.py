"""Data that are already in memory: a pandas, Polars or Arrow table, or one column or array."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import pyarrow as pa

from poissonness.common.errors import InputError
from poissonness.logs.reading.notes import Notes
from poissonness.logs.reading.tables.table import Table, typed_table

_UNNAMED = "values"


def read_frame(data: Any, notes: Notes) -> Table:
    named = _columns(data)
    if len({len(column) for _, column in named}) > 1:
        raise InputError("the data's columns are not all of one length")
    return typed_table([name for name, _ in named], [column for _, column in named], notes, "row")


def _columns(data: Any) -> list[tuple[str, Any]]:
    if hasattr(data, "iloc"):
        return _of_pandas(data)
    if hasattr(data, "collect"):  # a lazy frame of Polars
        data = data.collect()
    if hasattr(data, "to_arrow"):  # Polars
        name, data = getattr(data, "name", None), data.to_arrow()
        if not isinstance(data, pa.Table):
            return [(name or _UNNAMED, _as_column(data))]
    if isinstance(data, pa.Table | pa.RecordBatch):
        return list(zip(data.column_names, map(_as_column, data.columns), strict=True))
    if isinstance(data, Mapping):
        return [(str(name), _as_column(values)) for name, values in data.items()]
    if isinstance(data, np.ndarray) and data.dtype.names:
        return [(name, _as_column(data[name])) for name in data.dtype.names]
    if isinstance(data, np.ndarray) and data.ndim == 2:
        return [(f"column {at}", _as_column(values)) for at, values in enumerate(data.T, 1)]
    return [(str(getattr(data, "name", None) or _UNNAMED), _as_column(data))]


def _of_pandas(data: Any) -> list[tuple[str, Any]]:
    """An index counts as a column if it has a name or holds times."""
    frame = data.to_frame(_UNNAMED if data.name is None else data.name) if data.ndim == 1 else data
    levels = [frame.index.get_level_values(at) for at in range(frame.index.nlevels)]
    columns = [
        (str(level.name or "index"), _as_column(level))
        for level in levels
        if level.name not in frame.columns and (level.name or not _holds_row_labels(level))
    ]
    for at, name in enumerate(frame.columns):
        words = name if isinstance(name, tuple) else (name,)
        columns.append((" ".join(map(str, words)).strip(), _as_column(frame.iloc[:, at])))
    return columns


def _holds_row_labels(index: Any) -> bool:
    return not any(word in index.inferred_type for word in ("date", "time", "period"))


def _as_column(values: Any) -> Any:
    if isinstance(values, pa.Array | pa.ChunkedArray):
        return values if isinstance(values, pa.ChunkedArray) else pa.chunked_array([values])
    if not hasattr(values, "__len__") or isinstance(values, bytes | str | set):
        raise InputError(
            "data must be a path, a list of paths, a table, a column or an array; "
            f"got {type(values).__name__}"
        )
    if (dtype := str(getattr(values, "dtype", "object"))) == "category":
        return _as_column(values.astype(object))
    if dtype.startswith("period"):
        values = getattr(values, "dt", values).to_timestamp()
    try:
        array = pa.array(values, from_pandas=True)
    except (pa.ArrowException, TypeError, OverflowError):  # mixed types: read them as text
        array = None
    # Arrow would put every time on the first one's offset from UTC.
    if array is None or (dtype == "object" and getattr(array.type, "tz", None)):
        array = pa.array([None if value is None else str(value) for value in values])
    return array if isinstance(array, pa.ChunkedArray) else pa.chunked_array([array])
