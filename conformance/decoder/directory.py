"""A chunk's directory, with the blocks that it lists."""

import zlib
from dataclasses import dataclass

from .body import Body
from .cursor import Cursor, require


@dataclass(frozen=True)
class Extent:
    """A block that has passed its checksum."""

    codec: int
    data: bytes


@dataclass(frozen=True)
class Guide:
    """An offset, and the number and weight of some earlier columns."""

    offset: float
    terms: list[tuple[int, float]]


@dataclass(frozen=True)
class Entry:
    """One column of a chunk. `levels` pairs each block with its measured error."""

    guide: Guide | None
    levels: list[tuple[float, Extent]]
    dictionary: Extent | None
    notes: Extent | None


@dataclass(frozen=True)
class Chunk:
    """Some rows of every column."""

    first_row: int
    rows: int
    entries: list[Entry]
    notes: Extent | None


def read_chunk(body: Body, file: Cursor) -> Chunk:
    """`body` stands after its tag, and `file` after the frame."""

    def extent() -> Extent:
        codec, data = body.byte(), file.take(body.unsigned())
        require(body.little_endian(4) == zlib.crc32(data), "a block fails its checksum")
        return Extent(codec, data)

    def scalar() -> float:
        return body.signed() if body.flag() else body.f64()

    def entry() -> Entry:
        _rows, _missing, _non_finite = body.unsigned(), body.unsigned(), body.unsigned()
        _range, _sum = body.optional(lambda: (scalar(), scalar())), body.f64()
        require(body.byte() == 0, "a column's flags are unknown")
        guide = body.optional(lambda: Guide(body.f64(), body.items(lambda: (body.unsigned(), body.f32()))))
        return Entry(guide, body.items(lambda: (body.f64(), extent())), body.optional(extent), body.optional(extent))

    chunk = Chunk(body.unsigned(), body.unsigned(), body.items(entry), body.optional(extent))
    body.finish()
    return chunk
