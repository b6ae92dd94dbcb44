"""Lists what a file decodes to, in the form of the `.expected` files."""

import zlib
from collections.abc import Iterator

from .arithmetic import bits_of_f64
from .columns import Column, Groups, decode_columns, summary_of
from .container import read_file
from .directory import Entry, Extent
from .header import Field
from .side import read_dictionary, read_notes

SHOWN_VALUES = 3


def digest(data: bytes) -> str:
    return f"{zlib.crc32(data):08x}"


def list_notes(extent: Extent | None, groups: Groups) -> Iterator[str]:
    if extent is not None:
        notes = read_notes(extent, groups)
        for stream in notes.streams:
            yield "notes stream " + digest(b"".join(value.to_bytes(8, "little", signed=True) for value in stream))
        yield "notes bytes " + digest(notes.data)


def level_for_bound(version: int, field: Field, entry: Entry, number: int) -> int:
    """The level that a reader takes for the field's bound with this number, counted from 1."""
    if field.is_pointwise or field.has_key_shares:
        return number
    meeting = [level for level, (error, _) in enumerate(entry.levels) if error <= field.bounds[number - 1]]
    return min(level for level in meeting if level > 0 or version == 1)


def list_summary(field: Field, entry: Entry, column: Column) -> str:
    summary = entry.summary or summary_of(field, column)
    extremes = [
        str(end) if isinstance(end, int) else f"{bits_of_f64(end + 0.0):016x}" for end in summary.extremes or ()
    ]
    return " ".join(["summary", *map(str, summary.counts), *extremes])


def list_column(version: int, field: Field, entry: Entry, column: Column, groups: Groups) -> Iterator[str]:
    number_type = field.data_type.number_type
    levels = {} if field.always_exact else {"base": 0}
    levels |= {f"bound {at}": level_for_bound(version, field, entry, at) for at in range(1, len(field.bounds))}
    for name, level in (levels | {"finest": -1}).items():
        values = [number_type.bits(it).to_bytes(number_type.width // 8, "little") for it in column.levels[level]]
        yield " ".join([name, digest(b"".join(values)), *(value[::-1].hex() for value in values[:SHOWN_VALUES])])
    if version > 1:
        yield list_summary(field, entry, column)
    if any(column.missing):
        yield "missing " + digest(bytes(column.missing))
    if entry.dictionary is not None:
        yield "dictionary " + digest(b"".join(text.encode() + b"\xff" for text in read_dictionary(entry.dictionary)))
    yield from list_notes(entry.notes, groups)


def listing(data: bytes) -> Iterator[str]:
    header, chunks = read_file(data)
    for chunk in chunks:
        columns, groups = decode_columns(header, chunk)
        yield f"rows {chunk.first_row}..{chunk.first_row + chunk.rows}"
        yield from (f"  {line}" for line in list_notes(chunk.notes, groups))
        for number, (field, entry, column) in enumerate(zip(header.fields, chunk.entries, columns, strict=True)):
            yield f"  column {number} {field.name}".rstrip()
            yield from (f"    {line}" for line in list_column(header.version, field, entry, column, groups))
