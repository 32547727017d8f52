"""Parquet files."""

import pyarrow as pa

from poissonness.common.errors import InputError
from poissonness.logs.reading.formats.base import Format
from poissonness.logs.reading.notes import Notes
from poissonness.logs.reading.source import Source, check_size
from poissonness.logs.reading.tables.table import Table, typed_table


class Parquet(Format):
    label = "Parquet"

    def recognises(self, data: bytes) -> bool:
        return data.startswith(b"PAR1")

    def read(self, data: bytes, source: Source, notes: Notes) -> Table:
        import pyarrow.parquet

        try:
            file = pyarrow.parquet.ParquetFile(pa.BufferReader(data))
            check_size(8 * file.metadata.num_rows * file.metadata.num_columns)
            groups = map(file.metadata.row_group, range(file.num_row_groups))
            check_size(sum(group.total_byte_size for group in groups))
            table = file.read()
        except (pa.ArrowException, OSError) as error:
            raise InputError(f"the Parquet file is damaged: {error}") from error
        return typed_table(table.column_names, table.columns, notes, "row")
