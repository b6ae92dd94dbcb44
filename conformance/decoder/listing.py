"""Lists what a file decodes to, in the form of the `.expected` files."""

import zlib
from collections.abc import Iterator

from .columns import Column, decode_columns
from .container import read_file
from .directory import Entry, Extent
from .side import read_dictionary, read_notes

SHOWN_VALUES = 3


def digest(data: bytes) -> str:
    return f"{zlib.crc32(data):08x}"


def list_notes(extent: Extent | None) -> Iterator[str]:
    if extent is not None:
        notes = read_notes(extent.data)
        for stream in notes.streams:
            yield "notes stream " + digest(b"".join(value.to_bytes(8, "little", signed=True) for value in stream))
        yield "notes bytes " + digest(notes.data)


def list_column(column: Column, entry: Entry) -> Iterator[str]:
    field = column.field
    levels = {} if field.always_exact else {"base": column.levels[0]}
    levels |= {f"bound {number}": column.within(bound) for number, bound in enumerate(field.bounds[:-1], start=1)}
    for name, ordinals in (levels | {"finest": column.levels[-1]}).items():
        values = [
            field.number_type.bits(ordinal).to_bytes(field.number_type.width // 8, "little") for ordinal in ordinals
        ]
        yield " ".join([name, digest(b"".join(values)), *(value[::-1].hex() for value in values[:SHOWN_VALUES])])
    if any(column.missing):
        yield "missing " + digest(bytes(column.missing))
    if entry.dictionary is not None:
        yield "dictionary " + digest(
            b"".join(text.encode() + b"\xff" for text in read_dictionary(entry.dictionary.data))
        )
    yield from list_notes(entry.notes)


def listing(data: bytes) -> Iterator[str]:
    header, chunks = read_file(data)
    for chunk in chunks:
        yield f"rows {chunk.first_row}..{chunk.first_row + chunk.rows}"
        yield from (f"  {line}" for line in list_notes(chunk.notes))
        for number, (column, entry) in enumerate(zip(decode_columns(header.fields, chunk), chunk.entries, strict=True)):
            yield f"  column {number} {column.field.name}".rstrip()
            yield from (f"    {line}" for line in list_column(column, entry))
