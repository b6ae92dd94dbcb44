"""Frames, and the encoding of their bodies."""

import zlib
from collections.abc import Callable
from typing import TypeVar

from .arithmetic import f32_from_bits, f64_from_bits
from .cursor import Cursor, require, unzigzag

Item = TypeVar("Item")


class Body(Cursor):
    """Bytes in bincode's standard encoding."""

    def unsigned(self) -> int:
        first = self.byte()
        return first if first < 251 else self.little_endian(2 << first - 251)

    def signed(self) -> int:
        return unzigzag(self.unsigned())

    def flag(self) -> bool:
        byte = self.byte()
        require(byte <= 1, "a bool is neither 0 nor 1")
        return byte == 1

    def f32(self) -> float:
        return f32_from_bits(self.little_endian(4))

    def f64(self) -> float:
        return f64_from_bits(self.little_endian(8))

    def optional(self, read: Callable[[], Item]) -> Item | None:
        return read() if self.flag() else None

    def items(self, read: Callable[[], Item]) -> list[Item]:
        return [read() for _ in range(self.unsigned())]

    def byte_string(self) -> bytes:
        return self.take(self.unsigned())

    def string(self) -> str:
        return self.byte_string().decode()


def read_frame(file: Cursor) -> Body:
    length = file.take(4)
    body = file.take(int.from_bytes(length, "little"))
    require(file.little_endian(4) == zlib.crc32(length + body), "a frame fails its checksum")
    return Body(body)
