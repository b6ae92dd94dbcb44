"""A file to Arrow's record batches, one for each chunk."""

from __future__ import annotations

import base64
import os
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
import pyarrow as pa

from . import _arguments, _calls, _native
from ._arguments import ALL_ROWS, Request
from ._native import Error
from ._stored import TEXT, Heading, Piece, Stored

_MAX_DECIMAL128_DIGITS = 38
_ARROW_SCHEMA_KEY = b"ARROW:schema"


@dataclass(frozen=True)
class Column:
    """A stored column, and the Arrow type to give it."""

    heading: Heading
    type: pa.DataType
    # Whether NaN stands for a missing value, as it does in pandas and NumPy.
    is_nan_null: bool = False
    # Those that a dictionary starts with, to keep their order.
    categories: tuple[str, ...] = ()

    def array(self, piece: Piece) -> pa.Array:
        values, missing, dictionary = piece
        if pa.types.is_null(self.type):
            return pa.nulls(len(values))
        if self.heading.stored == TEXT:
            return self._text(values, missing, dictionary)
        if self.is_nan_null and values.dtype.kind == "f":
            missing = np.isnan(values)
        plain = pa.array(values.view(bool) if self.heading.stored == "bool" else values, mask=missing)
        return plain.view(_plain_type(self.heading)).cast(self.type)

    def _text(self, ids: Any, missing: Any, dictionary: list[str]) -> pa.Array:
        if not pa.types.is_dictionary(self.type):
            return pa.array(dictionary, self._text_type()).take(pa.array(ids, mask=missing)).cast(self.type)
        places = {category: place for place, category in enumerate(self.categories)}
        codes = np.zeros(len(dictionary) + 1, np.int32)
        for at in np.flatnonzero(np.bincount(ids if missing is None else ids[~missing])):
            codes[at] = places.setdefault(dictionary[at], len(places))
        indices = pa.array(codes.take(ids, mode="clip"), mask=missing)
        return pa.DictionaryArray.from_arrays(indices, pa.array(list(places), pa.string()), ordered=self.type.ordered)

    def _text_type(self) -> pa.DataType:
        return pa.large_string() if self.type in (pa.large_string(), pa.large_binary()) else pa.string()


def _plain_type(heading: Heading) -> pa.DataType:
    if heading.stored == TEXT:
        return pa.string()
    plain = pa.from_numpy_dtype(np.dtype(heading.stored))
    return plain if heading.zone is None else pa.timestamp(plain.unit, heading.zone)


def of_frame(heading: Heading) -> Column:
    """For a column of a frame, or of any source that says no more than the column's type."""
    note = heading.note
    dtype, _, parameter = note.get("dtype", "").removesuffix("]").partition("[")
    if "categories" in note and heading.stored == TEXT:
        categories = tuple(note.get("spellings", note["categories"]))
        return Column(heading, pa.dictionary(pa.int32(), pa.string(), note["ordered"]), categories=categories)
    match dtype:
        case "date":
            return Column(heading, pa.date32())
        case "time":
            return Column(heading, pa.time64(parameter))
        case "timedelta64":
            return Column(heading, pa.duration(parameter))
        case "decimal":
            digits = note["digits"] + note["places"]
            decimal = pa.decimal128 if digits <= _MAX_DECIMAL128_DIGITS else pa.decimal256
            return Column(heading, decimal(digits, note["places"]))
    return Column(heading, _plain_type(heading), is_nan_null=not dtype)


def _parquet_schema(parquet: bytes) -> tuple[pa.Schema, dict[bytes, bytes]]:
    """Returns the schema and the metadata of a Parquet file."""
    import pyarrow.parquet as pq

    file = pq.ParquetFile(pa.BufferReader(parquet))
    schema = file.schema_arrow
    metadata = file.metadata.metadata or {}
    if _ARROW_SCHEMA_KEY in metadata:
        # Parquet has no timestamps in seconds.
        original = pa.ipc.read_schema(pa.py_buffer(base64.b64decode(metadata[_ARROW_SCHEMA_KEY])))
        for at, field in enumerate(original if len(original) == len(schema) else []):
            if pa.types.is_timestamp(field.type) and field.type.unit == "s":
                schema = schema.set(at, schema.field(at).with_type(field.type))
    return schema, metadata


def _of_parquet(headings: list[Heading], parquet: bytes) -> tuple[list[Column], dict[bytes, bytes]]:
    schema, metadata = _parquet_schema(parquet)
    columns = []
    for heading, field in zip(headings, schema, strict=True):
        kind = getattr(field.type, "storage_type", field.type)
        if pa.types.is_dictionary(kind):
            # Appended rows may bring more categories than the source's type of index counts.
            kind = pa.dictionary(pa.int32(), pa.string(), kind.ordered)
        elif pa.types.is_timestamp(kind) and kind.unit != "s":
            kind = _plain_type(heading)
        columns.append(Column(heading._replace(name=field.name), kind, categories=tuple(heading.dictionary)))
    return columns, {key: value for key, value in metadata.items() if key != _ARROW_SCHEMA_KEY}


def read(stored: Stored, request: Request, labels: Iterable[Hashable] | None) -> pa.RecordBatchReader:
    columns = [of_frame(heading) for heading in stored.headings]
    metadata: dict[bytes, bytes] = {}
    if stored.parquet is not None:
        columns, metadata = _of_parquet(stored.headings, stored.parquet)
    numbers = list(range(len(columns)))
    if labels is not None:
        names = [heading.name for heading in stored.headings]
        numbers = [_arguments.position(str(label), names) for label in _arguments.labels(labels)]
        metadata = {}
    if not numbers:
        raise Error("columns is empty: name at least one")
    chosen = [columns[at] for at in numbers]
    schema = pa.schema([(column.heading.name, column.type) for column in chosen], metadata or None)
    request = request._replace(numbers=numbers)
    # A bad level, time or key should fail here, and not inside the program that takes the batches.
    _native.read_table(stored.source, request._replace(rows=(0, 0)))
    return pa.RecordBatchReader.from_batches(schema, _batches(stored, request, chosen, schema, _identity(stored)))


def _identity(stored: Stored) -> int | None:
    """Tells a local file from one that has replaced it. Appending does not change it, nor the rows that were there."""
    return os.stat(stored.source.place).st_ino if isinstance(stored.source.place, str) else None


def _batches(
    stored: Stored, request: Request, columns: list[Column], schema: pa.Schema, identity: int | None
) -> Iterator[pa.RecordBatch]:
    """Opens the file anew for each chunk, so that no lock is held while the caller works."""
    first, stop = request.rows or (ALL_ROWS.start, ALL_ROWS.stop)
    said: set[str] = set()
    for chunk_first, chunk_stop in pairwise([0, *stored.chunk_ends]):
        rows = max(first, chunk_first), min(stop, chunk_stop)
        if rows[0] >= rows[1]:
            continue
        pieces, notices, _ = _calls.run(_native.read_table, stored.source, request._replace(rows=rows))
        if _identity(stored) != identity:
            raise Error(f"{stored.source.name!r} was replaced while it was being read")
        _calls.warn(notice for notice in notices if notice not in said)
        said.update(notices)
        for row in zip(*pieces, strict=True):
            arrays = [column.array(piece) for column, piece in zip(columns, row, strict=True)]
            yield pa.RecordBatch.from_arrays(arrays, schema=schema)
