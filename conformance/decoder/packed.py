"""The fields of format 2's headers and directories, and bytes in a general compressor."""

import bz2
import lzma
import math
import zlib

from .arithmetic import bits_of_f64, clamp, f32_from_bits, f64_from_bits
from .cursor import Cursor, require, unzigzag

STORED, DEFLATE, BZIP2, LZMA = range(4)


class Fields(Cursor):
    """Bytes that hold the compact fields."""

    def unsigned(self) -> int:
        number, shift = 0, 0
        while (byte := self.byte()) >= 128:
            number |= byte - 128 << shift
            shift += 7
        return number | byte << shift

    def signed(self) -> int:
        return unzigzag(self.unsigned())

    def real(self) -> float:
        match self.byte():
            case 0:
                return 0.0
            case 1:
                return math.inf
            case 2:
                return f32_from_bits(self.little_endian(4))
            case 3:
                return f64_from_bits(self.little_endian(8))
            case tag:
                places, is_corrected = divmod(tag - 4, 2)
                require(places <= 15, "a real has too many places")
                bits = bits_of_f64(float(self.signed()) / float(10**places))
                return f64_from_bits((bits + (self.signed() if is_corrected else 0)) % 2**64)

    def text(self) -> str:
        return self.take(self.data.index(255, self.at) + 1 - self.at)[:-1].decode()

    def section(self) -> bytes:
        return self.take(self.unsigned())

    def rest(self) -> bytes:
        return self.take(len(self.data) - self.at)

    def unpacked(self) -> "Fields":
        """What the rest of these bytes stand for."""
        length, method = divmod(self.unsigned(), 4)
        data = self.rest()
        if method == STORED:
            return Fields(data)
        if method == LZMA:
            window = clamp(length, 2**12, 2**23)
            options = {"id": lzma.FILTER_LZMA1, "lc": 3, "lp": 0, "pb": data[0], "dict_size": window}
            data = lzma.LZMADecompressor(lzma.FORMAT_RAW, filters=[options]).decompress(data[1:], max_length=length)
        else:
            data = zlib.decompress(data, wbits=-15) if method == DEFLATE else bz2.decompress(data)
        require(len(data) == length, "packed bytes have another length than stated")
        return Fields(data)
