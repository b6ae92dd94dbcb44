"""Dictionaries and notes."""

import zlib
from dataclasses import dataclass

from .block import Block
from .body import Body
from .cursor import require
from .streams import read_stream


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


def read_dictionary(data: bytes) -> list[str]:
    body = Body(data)
    count, is_relative, spelled = body.unsigned(), body.flag(), Body(inflate_rest(body))
    entries: list[bytes] = []
    for _ in range(count):
        stored = spelled.byte_string()
        previous = entries[-1] if is_relative and entries else b""
        sums = bytes((byte + before) % 256 for byte, before in zip(stored, previous, strict=False))
        entries.append(sums + stored[len(sums) :])
    spelled.finish()
    return [entry.decode() for entry in entries]


def read_notes(data: bytes) -> Notes:
    body = Body(data)

    def stream() -> list[int]:
        count, block = body.unsigned(), Block(body.byte_string())
        values = read_stream(block, count)
        block.finish()
        return values

    return Notes(body.items(stream), inflate_rest(body))
