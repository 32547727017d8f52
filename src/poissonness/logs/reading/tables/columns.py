"""One column of a table, which is an Arrow array of text or of the type that its source gave it."""

from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from poissonness.common.arrays import Ints, Mask
from poissonness.logs.reading.tables.zones import zone_offsets
from poissonness.logs.units import SECOND_US

Column = Any  # a pyarrow.ChunkedArray


def text_column(cells: Any) -> Column:
    return pa.chunked_array([pa.array(cells, pa.string())])


def plain_layout(column: Column) -> Column:
    """Arrow cannot filter its views of text, nor take rows from them."""
    kind = column.type
    if pa.types.is_dictionary(kind) and pa.types.is_string_view(kind.value_type):
        return column.cast(pa.dictionary(kind.index_type, pa.string()))
    if pa.types.is_dictionary(kind) and not pa.types.is_large_string(kind.value_type):
        return column.cast(kind.value_type)  # categories of numbers or times are read as those
    if pa.types.is_string_view(kind):
        return column.cast(pa.string())
    return column.cast(pa.binary()) if pa.types.is_binary_view(kind) else column


def as_text(column: Column) -> Column:
    if pa.types.is_timestamp(column.type) and column.type.tz:
        # Arrow's own cast needs the system's database of time zones.
        utc = microseconds(column)
        local = utc + zone_offsets(column.type.tz, utc)
        column = pa.chunked_array([pa.array(local, pa.timestamp("us"), as_mask(column.is_null()))])
    elif pa.types.is_duration(column.type):
        seconds = pa.array(microseconds(column) / SECOND_US, mask=as_mask(column.is_null()))
        seconds = pa.chunked_array([seconds.cast(pa.decimal128(20, 6)).cast(pa.string())])
        column = pc.replace_substring_regex(seconds, r"\.?0*$", "s", max_replacements=1)
    elif pa.types.is_float64(column.type):  # Arrow writes 20240401080006 with an exponent
        whole = pc.and_(pc.equal(pc.floor(column), column), pc.less(pc.abs(column), 2.0**63))
        digits = column.cast(pa.int64(), safe=False).cast(pa.string())
        column = pc.if_else(whole, digits, column.cast(pa.string()))
    if not pa.types.is_string(column.type):
        try:
            column = column.cast(pa.string())
        except pa.ArrowException:  # lists, records and raw bytes, which no test can use
            column = text_column([f"<{column.type}>"] * len(column))
    return pc.utf8_trim_whitespace(column.fill_null("") if column.null_count else column)


def microseconds(column: Column) -> Ints:
    """Of durations, or of time stamps since 1970 in UTC. A missing one is 0."""
    is_stamp = pa.types.is_timestamp(column.type)
    exact = pa.timestamp("us", column.type.tz) if is_stamp else pa.duration("us")
    return np.asarray(column.cast(exact, safe=False).cast(pa.int64()).fill_null(0).to_numpy())


def as_mask(flags: Column) -> Mask:
    return np.array(flags.to_numpy(zero_copy_only=False), dtype=bool)


def distinct(text: Column) -> tuple[list[str], Ints]:
    """The different cells, and each row's index among them. Logs repeat themselves a lot."""
    values = pc.unique(text)
    return values.to_pylist(), pc.index_in(text, values).to_numpy(zero_copy_only=False)


def codes(text: Column) -> Ints:
    """A number from 0 for each different cell, in the order of their first rows."""
    return np.asarray(pc.index_in(text, pc.unique(text)).to_numpy(zero_copy_only=False), np.int64)
