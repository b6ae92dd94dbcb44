"""Dictionaries and notes."""

import zlib
from dataclasses import dataclass

from .body import Body
from .cursor import require
from .directory import Extent
from .keys import whole_stream
from .packed import Fields

DEFLATED, PACKED = 0, 1


@dataclass(frozen=True)
class Notes:
    """What the writer of a file keeps beside the values."""

    streams: list[list[int]]
    data: bytes


def inflate_rest(body: Body) -> bytes:
    length, deflated = body.unsigned(), body.byte_string()
    body.finish()
    data = zlib.decompress(deflated, wbits=-15) if length else deflated
    require(len(data) == length, "deflated bytes have another length than stated")
    return data


def counted_entries(spelled: Body, count: int, is_relative: bool) -> list[str]:
    entries: list[bytes] = []
    for _ in range(count):
        stored = spelled.byte_string()
        previous = entries[-1] if is_relative and entries else b""
        sums = bytes((byte + before) % 256 for byte, before in zip(stored, previous, strict=False))
        entries.append(sums + stored[len(sums) :])
    spelled.finish()
    return [entry.decode() for entry in entries]


def read_dictionary(extent: Extent) -> list[str]:
    require(extent.codec in {DEFLATED, PACKED}, "a dictionary's codec is unknown")
    if extent.codec == DEFLATED:
        body = Body(extent.data)
        count, is_relative = body.unsigned(), body.flag()
        return counted_entries(Body(inflate_rest(body)), count, is_relative)
    fields = Fields(extent.data)
    count, relative = divmod(fields.unsigned(), 2)
    spelled = fields.unpacked()
    if relative:
        return counted_entries(Body(spelled.data), count, is_relative=True)
    entries = [spelled.text() for _ in range(count)]
    spelled.finish()
    return entries


def read_notes(extent: Extent, groups: list[list[int]]) -> Notes:
    require(extent.codec in {DEFLATED, PACKED}, "the codec of notes is unknown")
    if extent.codec == DEFLATED:
        body = Body(extent.data)
        stored = body.items(lambda: (body.unsigned(), body.byte_string()))
        return Notes([whole_stream(data, count) for count, data in stored], inflate_rest(body))
    fields = Fields(extent.data)

    def stream() -> list[int]:
        count, is_grouped = divmod(fields.unsigned(), 2)
        values = whole_stream(fields.section(), count)
        if not is_grouped:
            return values
        return [value for _, value in sorted(zip((row for own in groups for row in own), values, strict=True))]

    return Notes([stream() for _ in range(fields.unsigned())], fields.unpacked().data)
