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
from ._native import Error

# Small batches are gathered up to this size, since each row group costs memory until the file is complete.
_GROUP_BYTES = 1 << 24


def stream(data: Any) -> pa.RecordBatchReader:
    try:
        return pa.RecordBatchReader.from_stream(data)
    except pa.ArrowInvalid as error:
        raise TypeError(f"expected a table, not the one column of a {type(data).__name__}") from error


def from_pandas(frame: Any, schema: pa.Schema) -> pa.Table:
    """The levels of the index become columns, unless they are row numbers that the `schema` lacks."""
    is_counter = frame.index.names == [None] and frame.index.dtype.kind in "iu"
    return pa.Table.from_pandas(frame, preserve_index=not is_counter or "__index_level_0__" in schema.names)


def to_pandas(data: Any) -> Any:
    """Keeps Arrow's types, since NumPy's would turn integers with nulls into floats."""
    import pandas as pd

    table = stream(data).read_all()
    table = _conform(table, pa.schema([field.with_type(_storable(field)) for field in table.schema]))
    return table.to_pandas(types_mapper=pd.ArrowDtype, ignore_metadata=True)


@contextlib.contextmanager
def as_parquet(data: Any, schema: pa.Schema | None = None) -> Iterator[str]:
    """Gives the path of a Parquet file. With a `schema`, the columns are matched by name and cast to its types."""
    reader = stream(data)
    if schema is None:
        schema = pa.schema([field.with_type(_storable(field)) for field in reader.schema], reader.schema.metadata)
    if sorted(reader.schema.names) != sorted(schema.names):
        raise Error(f"the new rows have the columns {reader.schema.names}, but the file has {schema.names}")
    with _places.temporary_path() as path:
        categorical = [field.name for field in schema if pa.types.is_dictionary(field.type)]
        with pq.ParquetWriter(path, schema, use_dictionary=categorical, write_statistics=False) as writer:
            for group in _groups(reader):
                writer.write_table(_conform(group, schema))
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


def _storable(field: pa.Field) -> pa.DataType:
    """Not every version of pyarrow writes Polars' views of strings to Parquet."""
    kind = field.type
    if pa.types.is_nested(kind) or pa.types.is_float16(kind):
        raise TypeError(f"column {field.name!r} of type {kind} cannot be stored: flatten it, cast it or drop it")
    if pa.types.is_dictionary(kind):
        return pa.dictionary(kind.index_type, _storable(field.with_type(kind.value_type)), kind.ordered)
    return {"string_view": pa.large_string(), "binary_view": pa.large_binary()}.get(str(kind), kind)


def _conform(table: pa.Table, schema: pa.Schema) -> pa.Table:
    if table.schema.names != schema.names:
        table = table.select(schema.names)
    columns = []
    for column, field in zip(table.columns, schema, strict=True):
        fault = f"column {field.name!r} is {field.type} in the file, which cannot hold"
        if column.null_count and not field.nullable:
            raise Error(f"{fault} missing values")
        try:
            columns.append(column if column.type == field.type else _cast(column, field.type))
        except (pa.ArrowInvalid, pa.ArrowNotImplementedError, ValueError) as error:
            raise Error(f"{fault} these values of {column.type}: {error}") from None
    return pa.Table.from_arrays(columns, schema=schema)


def _cast(column: pa.ChunkedArray, kind: pa.DataType) -> pa.ChunkedArray:
    """Arrow's own cast would also round floats, spell numbers and drop time zones."""
    if column.null_count == len(column):
        return pa.chunked_array([pa.nulls(len(column), kind)])
    if _family(column.type) != _family(kind):
        raise ValueError("they are of another kind")
    if pa.types.is_dictionary(kind):
        parts = [part if pa.types.is_dictionary(part.type) else part.dictionary_encode() for part in column.chunks]
        rebuilt = [
            pa.DictionaryArray.from_arrays(
                part.indices.cast(kind.index_type), part.dictionary.cast(kind.value_type), ordered=kind.ordered
            )
            for part in parts
        ]
        return pa.chunked_array(rebuilt, kind)
    cast = column.cast(kind)
    if pa.types.is_float32(kind) and pa.types.is_float64(column.type):
        before, after = column.to_numpy(), cast.to_numpy()
        if ((before != after) & (before == before)).any():
            raise ValueError("they would be rounded")
    return cast


def _family(kind: pa.DataType) -> str:
    kind = kind.value_type if pa.types.is_dictionary(kind) else kind
    if pa.types.is_integer(kind) or pa.types.is_floating(kind):
        return "number"
    if pa.types.is_timestamp(kind):
        return "instant" if kind.tz else "wall time"
    # Such as "string" for large_string and string_view, or "time" for time32[ms].
    return (
        str(kind).removeprefix("large_").partition("[")[0].partition("(")[0].removesuffix("_view").rstrip("0123456789")
    )
