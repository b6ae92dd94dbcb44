"""The fine indices that a coarse index leaves possible."""

import sys
from bisect import bisect_left, bisect_right
from dataclasses import dataclass

from .arithmetic import I64_MAX, I64_MIN, clamp
from .cursor import FormatError
from .lattices import Integers, Lattice, Linear
from .lossy_lattices import Mirrored, MirroredIntegers


@dataclass(frozen=True)
class Cell:
    """The indices from `first` to `first + span`."""

    first: int
    span: int

    def ranks_in(self, dictionary: list[int]) -> "Cell":
        first = bisect_left(dictionary, self.first)
        return Cell(first, max(0, bisect_right(dictionary, self.first + self.span) - 1 - first))


def first_index(coarse: Lattice, fine: Lattice, index: int) -> int:
    if isinstance(coarse, Integers | MirroredIntegers):
        least = index * coarse.step + coarse.phase if isinstance(coarse, Integers) else coarse.lower_edge(index)
        if isinstance(fine, Integers):
            return clamp(-(-(least - fine.phase) // fine.step), I64_MIN, I64_MAX)
        if isinstance(fine, MirroredIntegers):
            near = fine.index(clamp(least, I64_MIN, I64_MAX))
            return min(near + (fine.ordinal(near) < least), I64_MAX)
    elif isinstance(coarse, Linear | Mirrored) and not isinstance(fine, Integers | MirroredIntegers):
        edge = coarse.place(index - 0.5) if isinstance(coarse, Linear) else coarse.lower_edge(index)
        edge = clamp(edge, -sys.float_info.max, sys.float_info.max)
        near = fine.index(edge)
        return near + (fine.point(near) < edge)
    raise FormatError("a lattice cannot refine the one before")


def cell_of(coarse: Lattice, fine: Lattice, index: int) -> Cell:
    first, end = first_index(coarse, fine, index), first_index(coarse, fine, index + 1)
    last = end if end == I64_MAX else end - 1
    return Cell(first, max(0, last - first))
