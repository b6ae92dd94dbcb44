"""The types of columns. The decoder holds each value as its ordinal, so that Python cannot alter a NaN."""

import math
import sys
from dataclasses import dataclass

from .arithmetic import bits_of_f32, bits_of_f64, clamp, f32, f32_from_bits, f64_from_bits, round_within, wrap

F32_MAX = f32_from_bits(0x7F7FFFFF)


@dataclass(frozen=True)
class Integer:
    """An integer type."""

    width: int
    is_signed: bool

    @property
    def edges(self) -> tuple[int, int]:
        least = -(1 << self.width - 1) if self.is_signed else 0
        return least, least + (1 << self.width) - 1

    @property
    def bias(self) -> int:
        return 1 << 63 if self.width == 64 and not self.is_signed else 0

    def missing(self) -> int:
        return -self.bias

    def settle(self, ordinal: int) -> int:
        """The ordinal of the value that any i64 stands for."""
        return clamp(ordinal + self.bias, *self.edges) - self.bias

    def nearest(self, number: float) -> int:
        return round_within(number, *self.edges) - self.bias

    def to_f64(self, ordinal: int) -> float:
        return float(ordinal + self.bias)

    def bits(self, ordinal: int) -> int:
        return (ordinal + self.bias) % (1 << self.width)


@dataclass(frozen=True)
class Float:
    """f32 or f64."""

    width: int

    def flip(self, signed: int) -> int:
        """Turns bits, read as a signed integer, into the ordinal, and back."""
        return signed ^ (1 << self.width - 1) - 1 if signed < 0 else signed

    def missing(self) -> int:
        return 0x7FF8 << 48 if self.width == 64 else 0x7FC0 << 16

    def settle(self, ordinal: int) -> int:
        """The ordinal of the value that any i64 stands for."""
        return wrap(ordinal, self.width)

    def nearest(self, number: float) -> int:
        largest = sys.float_info.max if self.width == 64 else F32_MAX
        finite = -largest if math.isnan(number) else clamp(number, -largest, largest)
        return self.flip(wrap(bits_of_f64(finite) if self.width == 64 else bits_of_f32(f32(finite)), self.width))

    def to_f64(self, ordinal: int) -> float:
        return f64_from_bits(self.bits(ordinal)) if self.width == 64 else f32_from_bits(self.bits(ordinal))

    def bits(self, ordinal: int) -> int:
        return self.flip(self.settle(ordinal)) % (1 << self.width)


NumberType = Integer | Float
