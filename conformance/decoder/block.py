"""The fields of a block."""

from .arithmetic import f64_from_bits
from .cursor import Cursor, FormatError, unzigzag


class Block(Cursor):
    """The bytes of a base, a layer or an integer stream."""

    def unsigned(self) -> int:
        number = 0
        for place in range(10):
            byte = self.byte()
            number |= (byte & 127) << 7 * place
            if byte < 128:
                return number
        raise FormatError("a uint has more than ten bytes")

    def signed(self) -> int:
        return unzigzag(self.unsigned())

    def f64(self) -> float:
        return f64_from_bits(int.from_bytes(self.unsigned().to_bytes(8, "little"), "big"))

    def section(self) -> bytes:
        return self.take(self.unsigned())
