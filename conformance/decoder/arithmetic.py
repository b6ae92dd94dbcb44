"""Fixed-width integers and floats, which Python lacks."""

import ctypes
import math
import struct
from typing import TypeVar

I64_MIN = -(2**63)
I64_MAX = 2**63 - 1

Number = TypeVar("Number", int, float)


def clamp(value: Number, least: Number, greatest: Number) -> Number:
    return max(least, min(value, greatest))


def wrap(value: int, bits: int = 64) -> int:
    """The signed integer with the same low bits."""
    half = 1 << bits - 1
    return (value + half) % (2 * half) - half


def log2(value: int) -> int:
    """Rounds down."""
    return value.bit_length() - 1


def round_within(value: float, least: int, greatest: int) -> int:
    """Rounds ties to even."""
    return clamp(round(clamp(value, -1e30, 1e30)), least, greatest)


def f32(value: float) -> float:
    """The nearest f32. An f64 has enough bits that a sum or product of two f32 may be rounded twice."""
    return ctypes.c_float(value).value


def f32_from_integer(value: int) -> float:
    """Rounds once, where going through an f64 would round twice."""
    excess = max(0, value.bit_length() - 53)
    is_inexact = value % 2**excess != 0
    return f32(math.ldexp(value >> excess | is_inexact, excess))


def f64_from_bits(bits: int) -> float:
    return float(struct.unpack("<d", struct.pack("<Q", bits))[0])


def f32_from_bits(bits: int) -> float:
    return float(struct.unpack("<f", struct.pack("<I", bits))[0])


def bits_of_f64(value: float) -> int:
    return int.from_bytes(struct.pack("<d", value), "little")


def bits_of_f32(value: float) -> int:
    return int.from_bytes(struct.pack("<f", value), "little")
