"""A chunk's directory with the blocks that it lists, in both formats."""

import zlib
from dataclasses import dataclass

from .arithmetic import f32_from_bits
from .body import Body
from .cursor import Cursor, require
from .header import DataType, Field, Header, read_type
from .packed import Fields

AS_WRITTEN, GROUPED, SERIES_PER_KEY, SUCCESSORS = range(4)


@dataclass
class Extent:
    """A block that has passed its checksum."""

    codec: int = 0
    data: bytes = b""


@dataclass(frozen=True)
class Guide:
    """An offset, and the number and weight of some earlier columns."""

    offset: float
    terms: list[tuple[int, float]]


@dataclass(frozen=True)
class Summary:
    """The rows that are missing, not finite and fill values, and the least and the greatest of the others."""

    counts: tuple[int, int, int]
    extremes: tuple[float, float] | None


@dataclass(frozen=True)
class Entry:
    """One column of a chunk. `levels` pairs each block with its measured error."""

    summary: Summary | None
    guide: Guide | None
    levels: list[tuple[float, Extent]]
    dictionary: Extent | None
    notes: Extent | None
    order: int = AS_WRITTEN
    layer_is_base: bool = False
    stored_type: DataType | None = None


@dataclass(frozen=True)
class Chunk:
    """Some rows of every column."""

    first_row: int
    rows: int
    entries: list[Entry]
    notes: Extent | None


def checked_block(file: Cursor, length: int, checksum: int) -> bytes:
    data = file.take(length)
    require(checksum == zlib.crc32(data), "a block fails its checksum")
    return data


def read_format1_chunk(body: Body, file: Cursor) -> Chunk:
    """`body` stands after its tag, and `file` after the frame."""

    def extent() -> Extent:
        return Extent(body.byte(), checked_block(file, body.unsigned(), body.little_endian(4)))

    def scalar() -> float:
        return body.signed() if body.flag() else body.f64()

    def entry() -> Entry:
        _rows, counts = body.unsigned(), (body.unsigned(), body.unsigned(), 0)
        summary, _sum = Summary(counts, body.optional(lambda: (scalar(), scalar()))), body.f64()
        require(body.byte() == 0, "a column's flags are unknown")
        guide = body.optional(lambda: Guide(body.f64(), body.items(lambda: (body.unsigned(), body.f32()))))
        levels = body.items(lambda: (body.f64(), extent()))
        return Entry(summary, guide, levels, body.optional(extent), body.optional(extent))

    chunk = Chunk(body.unsigned(), body.unsigned(), body.items(entry), body.optional(extent))
    body.finish()
    return chunk


def read_summary(fields: Fields) -> Summary:
    flags = fields.unsigned()
    require(flags < 8, "a summary's flags are unknown")
    counts = (fields.unsigned(), fields.unsigned(), fields.unsigned()) if flags & 4 else (0, 0, 0)
    if flags & 3 == 0:
        return Summary(counts, None)
    extremes = (fields.real(), fields.real()) if flags & 1 else (fields.signed(), fields.signed())
    _sum = fields.real()
    return Summary(counts, extremes)


def read_guide(fields: Fields) -> Guide:
    offset, count = fields.real(), fields.unsigned()
    return Guide(offset, [(fields.unsigned(), f32_from_bits(fields.little_endian(4))) for _ in range(count)])


def read_entry(fields: Fields, field: Field) -> Entry:
    """Its blocks are left to be filled in."""
    flags = fields.unsigned()
    require(flags < 512, "an entry's flags are unknown")
    layer_is_base = bool(flags & 32)
    stored_type = read_type(fields) if flags & 128 else None
    _carried_error = fields.real() if flags & 256 else 0.0
    summary = read_summary(fields) if flags & 4 else None
    guide = read_guide(fields) if flags & 8 else None
    base_errors = [] if layer_is_base else [fields.real()]
    errors = [fields.real() if flags & 64 else 0.0 for _ in range(max(len(field.bounds), layer_is_base))]
    levels = [(error, Extent()) for error in (base_errors or errors[:1]) + errors]
    dictionary, notes = Extent() if field.data_type.is_text else None, Extent() if flags & 16 else None
    return Entry(summary, guide, levels, dictionary, notes, flags & 3, layer_is_base, stored_type)


def read_chunk(header: Header, body: Fields, file: Cursor) -> Chunk:
    """`body` stands after its tag, and `file` after the frame."""
    fields = body.unpacked()
    first_row, (rows, has_notes) = fields.unsigned(), divmod(fields.unsigned(), 2)
    entries = [read_entry(fields, field) for field in header.fields]
    chunk = Chunk(first_row, rows, entries, Extent() if has_notes else None)

    listed = [[*(extent for _, extent in entry.levels), entry.dictionary, entry.notes] for entry in entries]
    extents = [extent for some in [*listed, [chunk.notes]] for extent in some if extent is not None]
    for extent in extents:
        extent.codec = fields.byte()
    for extent, (length, is_outside) in [(extent, divmod(fields.unsigned(), 2)) for extent in extents]:
        extent.data = checked_block(file, length, fields.little_endian(4)) if is_outside else fields.take(length)
    fields.finish()
    return chunk
