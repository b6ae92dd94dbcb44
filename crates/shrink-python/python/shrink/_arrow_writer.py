"""Arrow streams as input.

A stream can be read only once, and bounds take several passes over the rows. So it is saved as a temporary Parquet
file, which the library then compresses or appends as it does for the command, with the same types kept.
"""

from __future__ import annotations

import contextlib
from collections.abc import Iterator
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from . import _places

# Small batches are gathered up to this size, since each row group costs memory until the file is complete.
_GROUP_BYTES = 1 << 24


def stream(data: Any) -> pa.RecordBatchReader:
    try:
        return pa.RecordBatchReader.from_stream(data)
    except pa.ArrowInvalid as error:
        raise TypeError(f"expected a table, not the one column of a {type(data).__name__}") from error


def from_pandas(frame: Any, names: list[str]) -> pa.Table:
    """The levels of the index become columns, unless they are row numbers that the file's `names` lack."""
    is_counter = frame.index.names == [None] and frame.index.dtype.kind in "iu"
    return pa.Table.from_pandas(frame, preserve_index=not is_counter or "__index_level_0__" in names)


def to_pandas(data: Any) -> Any:
    """Keeps Arrow's types, since NumPy's would turn integers with nulls into floats."""
    import pandas as pd

    table = stream(data).read_all()
    table = _recast(table, _storable_schema(table.schema))
    return table.to_pandas(types_mapper=pd.ArrowDtype, ignore_metadata=True)


@contextlib.contextmanager
def as_parquet(data: Any) -> Iterator[str]:
    """Gives the path of a Parquet file."""
    reader = stream(data)
    schema = _storable_schema(reader.schema)
    with _places.temporary_path() as path:
        categorical = [field.name for field in schema if pa.types.is_dictionary(field.type)]
        with pq.ParquetWriter(path, schema, use_dictionary=categorical, write_statistics=False) as writer:
            for group in _groups(reader):
                writer.write_table(_recast(group, schema))
        yield path


def _groups(reader: pa.RecordBatchReader) -> Iterator[pa.Table]:
    batches = []
    size = 0
    for batch in reader:
        batches.append(batch)
        size += batch.get_total_buffer_size()
        if size >= _GROUP_BYTES:
            yield pa.Table.from_batches(batches)
            batches = []
            size = 0
    if batches:
        yield pa.Table.from_batches(batches)


def _storable_schema(schema: pa.Schema) -> pa.Schema:
    return pa.schema([field.with_type(_storable(field)) for field in schema], schema.metadata)


def _storable(field: pa.Field) -> pa.DataType:
    """Not every version of pyarrow writes Polars' views of strings to Parquet."""
    kind = field.type
    if pa.types.is_nested(kind) or pa.types.is_float16(kind):
        raise TypeError(f"column {field.name!r} of type {kind} cannot be stored: flatten it, cast it or drop it")
    if pa.types.is_dictionary(kind):
        return pa.dictionary(kind.index_type, _storable(field.with_type(kind.value_type)), kind.ordered)
    return {"string_view": pa.large_string(), "binary_view": pa.large_binary()}.get(str(kind), kind)


def _recast(table: pa.Table, schema: pa.Schema) -> pa.Table:
    """Gives the same values the `schema` that `_storable_schema` made of the table's."""
    pairs = zip(table.columns, schema.types, strict=True)
    columns = [column if column.type == kind else _cast(column, kind) for column, kind in pairs]
    return pa.Table.from_arrays(columns, schema=schema)


def _cast(column: pa.ChunkedArray, kind: pa.DataType) -> pa.ChunkedArray:
    if not pa.types.is_dictionary(kind):
        return column.cast(kind)
    rebuilt = [
        pa.DictionaryArray.from_arrays(part.indices, part.dictionary.cast(kind.value_type), ordered=kind.ordered)
        for part in column.chunks
    ]
    return pa.chunked_array(rebuilt, kind)
