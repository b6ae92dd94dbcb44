"""The lattices of format 2's lossy layers."""

import math
import sys
from dataclasses import dataclass

from .arithmetic import I64_MAX, I64_MIN, clamp
from .decimals import decade, decimal, in_units, power_of_ten


def signed(size: int, sign: float) -> int:
    return -size if sign < 0 else size


@dataclass(frozen=True)
class Mirrored:
    """Even cells of floats, mirrored at zero."""

    step: float
    edge: float
    inset: float
    divisor: float

    @classmethod
    def of(cls, exponent: int, step: int, twice_edge: int, point: int) -> "Mirrored":
        scale = power_of_ten(max(exponent, 0))
        return cls(step * scale, 0.5 * twice_edge * scale, (step - point) * scale, power_of_ten(max(-exponent, 0)))

    def point(self, index: int) -> float:
        return math.copysign((abs(index) * self.step - self.inset) / self.divisor, index) if index else 0.0

    def index(self, value: float) -> int:
        cell = (abs(value) * self.divisor - self.edge) * (1 / self.step) + 0.500000001
        return signed(round(clamp(cell, 0.0, 2.0**50)), value) if value else 0

    def lower_edge(self, index: int) -> float:
        cells = index - 1 if index > 0 else -index
        edge = clamp((cells * self.step + self.edge) / self.divisor, 5e-324, sys.float_info.max)
        return edge if index > 0 else math.nextafter(-edge, math.inf)


@dataclass(frozen=True)
class MirroredIntegers:
    """The same for integers, whose 0 has the ordinal `zero`."""

    step: int
    start: int
    first_point: int
    zero: int

    def ordinal(self, index: int) -> int:
        return self.zero + (signed((abs(index) - 1) * self.step + self.first_point, index) if index else 0)

    def index(self, ordinal: int) -> int:
        size = abs(ordinal - self.zero)
        cell = (size - self.start) // self.step + 1 if size >= max(self.start, 1) else 0
        return clamp(signed(cell, ordinal - self.zero), I64_MIN, I64_MAX)

    def lower_edge(self, index: int) -> int:
        least_size = max(1, (index - 1 if index > 0 else -index) * self.step + self.start)
        return self.zero + (least_size if index > 0 else 1 - least_size)


def level_of(size: float) -> float:
    mantissa, exponent = math.frexp(size)
    fraction = 2 * mantissa - 1
    return (exponent - 1) + fraction * (4 - fraction) / 3


def size_at(level: float) -> float:
    level = clamp(level, -1022.0, math.nextafter(1024.0, 0.0))
    whole = math.floor(level)
    return math.ldexp(1.0, whole) * (3 - math.sqrt(4 - 3 * (level - whole)))


@dataclass(frozen=True)
class Geometric:
    """Cells that widen with their distance from zero."""

    exponent: int
    digits: int
    knee: int
    density: int

    @property
    def origin(self) -> float:
        return 0.5 * self.knee * power_of_ten(self.exponent)

    @property
    def first_level(self) -> float:
        return level_of(self.origin + 0.5 * power_of_ten(self.exponent))

    def point(self, index: int) -> float:
        cell = abs(index) - self.knee - 1
        if cell < 0:
            return decimal(index, self.exponent)
        low, high = (size_at(self.first_level + edge / self.density) for edge in (cell, cell + 1))
        middle = min(0.5 * low + 0.5 * high + self.origin, sys.float_info.max)
        place = max(self.exponent, decade(middle) + 1 - self.digits)
        return decimal(signed(round(in_units(middle, place)), index), place)

    def index(self, value: float) -> int:
        units = in_units(abs(value), self.exponent)
        if units < self.knee + 0.5:
            return signed(round(units), value)
        level = level_of(abs(value) - self.origin) - self.first_level
        return signed(self.knee + 1 + int(max(level * self.density, 0.0)), value)
