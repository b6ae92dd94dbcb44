"""A whole file, read from its start as from a pipe."""

from functools import reduce
from operator import xor

from .body import read_frame
from .cursor import Cursor, require
from .directory import Chunk, read_chunk, read_format1_chunk
from .header import Header, read_format1_header, read_header
from .packed import Fields

DIRECTORY, INDEX = 0, 1
MAGIC = b"\x89SHR"


def without_scrap(data: bytes, state: bytes) -> bytes:
    """What counts of a file in which an append may have been interrupted."""
    require(reduce(xor, state) == 0, "the state fails its check")
    offset, gap = int.from_bytes(state[:6], "little"), state[6]
    if gap == 0:
        return data[:offset] if offset else data
    journal = Cursor(data[offset + 2**gap :])
    return data[:offset] + journal.take(journal.little_endian(8))


def read_file(data: bytes) -> tuple[Header, list[Chunk]]:
    file = Cursor(data)
    require(file.take(4) == MAGIC, "this is no SHRINK file")
    version = file.byte()
    require(version in {1, 2}, f"version {version} is unknown")
    file.data = without_scrap(data, file.take(8))
    header_body = read_frame(file)
    header = read_format1_header(header_body) if version == 1 else read_header(Fields(header_body.data))

    chunks: list[Chunk] = []
    seen: list[tuple[int, int]] = []
    while True:
        start, body = file.at, read_frame(file)
        tag = body.unsigned()
        if tag != DIRECTORY:
            break
        chunks.append(
            read_format1_chunk(body, file) if version == 1 else read_chunk(header, Fields(body.data[1:]), file)
        )
        require(chunks[-1].first_row == sum(rows for rows, _ in seen), "a chunk is out of place")
        seen.append((chunks[-1].rows, file.at - start))

    require(tag == INDEX, f"record tag {tag} is unknown")
    require(body.items(lambda: (body.unsigned(), body.unsigned())) == seen, "the index does not match the chunks")
    size = len(header_body.data)
    has_spare = len(seen) >= 2 and size <= 2**24 and sum(length for _, length in seen) >= 256 * size
    require(body.byte_string() == (header_body.data if has_spare else b""), "the spare header is not as it should be")
    body.finish()
    require(file.at - start == file.little_endian(4), "the final length is not the index's")
    file.finish()
    return header, chunks
