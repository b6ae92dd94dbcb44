"""Lattices: the points that indices stand for, and the index of a value."""

import math
from dataclasses import dataclass

from .arithmetic import I64_MAX, I64_MIN, bits_of_f64, clamp, round_within
from .block import Block
from .cursor import require
from .lossy_lattices import Geometric, Mirrored, MirroredIntegers
from .ordinals import Float, Integer, NumberType


def narrowed(point: float) -> float:
    return Float(32).to_f64(Float(32).nearest(point))


@dataclass(frozen=True)
class Integers:
    """Cells of whole ordinals."""

    step: int
    phase: int
    centre: int


@dataclass(frozen=True)
class Linear:
    """Equal steps."""

    step: float
    offset: float
    divisor: float
    is_f32: bool = False

    def place(self, index: float) -> float:
        return (index * self.step + self.offset) / self.divisor

    def point(self, index: int) -> float:
        return narrowed(self.place(index)) if self.is_f32 else self.place(index)

    def index(self, value: float) -> int:
        return round_within((value * self.divisor - self.offset) * (1 / self.step) + 1e-9, -(2**50), 2**50)


@dataclass(frozen=True)
class Digits:
    """Decimals with a fixed number of significant digits."""

    digits: int
    places: int
    is_f32: bool

    @property
    def least_mantissa(self) -> int:
        return int(10 ** (self.digits - 1))

    def point(self, index: int) -> float:
        decade_size = 9 * self.least_mantissa
        decade = max(0, (abs(index) - self.least_mantissa) // decade_size)
        point = math.copysign((abs(index) - decade_size * decade) / float(10 ** (self.places - decade)), index)
        return narrowed(point) if self.is_f32 else point

    def index(self, value: float) -> int:
        least, places = self.least_mantissa, self.places
        exponent = (bits_of_f64(abs(value)) >> 52) - 1023
        decade = clamp(math.floor(exponent * math.log10(2)) + places + 1 - self.digits, 0, places)
        mantissa = abs(value) * float(10 ** (places - decade))
        if mantissa >= 10 * least and decade < places:
            decade, mantissa = decade + 1, mantissa * 0.1
        size = round(min(mantissa + decade * 9 * least, (10 + 9 * places) * least - 1))
        return -size if value < 0 else size


@dataclass(frozen=True)
class AllFloats:
    """Every f64, or every f32."""

    floats: Float

    def point(self, index: int) -> float:
        return self.floats.to_f64(index)

    def index(self, value: float) -> int:
        return self.floats.nearest(value)


Lattice = Integers | Linear | Digits | AllFloats | Mirrored | MirroredIntegers | Geometric

PLACES, STEPPED_PLACES, KIND_COUNT = 32, 78, 124


def read_lattice(block: Block, number_type: NumberType) -> Lattice:
    kind = block.byte()
    if kind == 1:
        return Integers(1, 0, 0)
    if kind in {8, 9}:
        exponent, step = block.signed(), block.unsigned()
        twice_edge, point = (block.signed(), block.signed()) if kind == 8 else (step, step)
        if isinstance(number_type, Integer):
            return MirroredIntegers(step, (twice_edge + 1) // 2, point, -number_type.bias)
        return Mirrored.of(exponent, step, twice_edge, point)
    if kind == 10:
        return Geometric(block.signed(), block.byte(), block.unsigned(), block.unsigned())
    if PLACES <= kind < KIND_COUNT:
        step, offset = (block.unsigned(), block.unsigned()) if kind >= STEPPED_PLACES else (1, 0)
        places = (kind - PLACES) % (STEPPED_PLACES - PLACES) // 2
        return Linear(float(step), float(offset), float(10**places), kind % 2 == 1)
    return read_format1_lattice(kind, block)


def read_format1_lattice(kind: int, block: Block) -> Lattice:
    is_f32 = kind % 2 == 1
    if kind == 0:
        return Integers(block.signed(), block.signed(), block.signed())
    if kind in {2, 3}:
        return Linear(block.f64(), block.f64(), block.f64(), is_f32)
    if kind in {4, 5}:
        return Digits(block.byte(), block.byte(), is_f32)
    require(kind in {6, 7}, f"lattice kind {kind} is unknown")
    return AllFloats(Float(32 if is_f32 else 64))


def ordinal_at(lattice: Lattice, index: int, number_type: NumberType) -> int:
    if isinstance(lattice, Integers):
        return number_type.settle(clamp(index * lattice.step + lattice.phase + lattice.centre, I64_MIN, I64_MAX))
    if isinstance(lattice, MirroredIntegers):
        return number_type.settle(clamp(lattice.ordinal(index), I64_MIN, I64_MAX))
    return number_type.nearest(lattice.point(index))


def index_of(lattice: Lattice, ordinal: int, number_type: NumberType) -> int:
    if isinstance(lattice, Integers):
        return (ordinal - lattice.phase) // lattice.step
    if isinstance(lattice, MirroredIntegers):
        return lattice.index(ordinal)
    return lattice.index(number_type.to_f64(ordinal))
