"""Reads bytes and bits in order."""


class FormatError(Exception):
    """The bytes are not what the documents allow."""


def require(condition: bool, fault: str) -> None:
    if not condition:
        raise FormatError(fault)


def unzigzag(number: int) -> int:
    return (number >> 1) ^ -(number & 1)


class Cursor:
    """A place in some bytes."""

    def __init__(self, data: bytes) -> None:
        self.data = data
        self.at = 0

    def take(self, count: int) -> bytes:
        require(self.at + count <= len(self.data), "the bytes end too soon")
        self.at += count
        return self.data[self.at - count : self.at]

    def little_endian(self, size: int) -> int:
        return int.from_bytes(self.take(size), "little")

    def byte(self) -> int:
        return self.little_endian(1)

    def finish(self) -> None:
        require(self.at == len(self.data), "bytes are left over")


class Bits:
    """Raw bits, lowest first."""

    def __init__(self, data: bytes) -> None:
        self.data = data
        self.at = 0

    def take(self, count: int) -> int:
        start, self.at = self.at, self.at + count
        require(self.at <= 8 * len(self.data), "the bits end too soon")
        window = int.from_bytes(self.data[start // 8 : (self.at + 7) // 8], "little")
        return (window >> start % 8) % (1 << count)
