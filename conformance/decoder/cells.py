"""The fine indices that a coarse index leaves possible."""

import sys
from bisect import bisect_left, bisect_right
from dataclasses import dataclass

from .arithmetic import I64_MAX, I64_MIN, clamp
from .cursor import FormatError
from .lattices import Integers, Lattice, Linear


@dataclass(frozen=True)
class Cell:
    """The indices from `first` to `first + span`."""

    first: int
    span: int

    def ranks_in(self, dictionary: list[int]) -> "Cell":
        first = bisect_left(dictionary, self.first)
        return Cell(first, max(0, bisect_right(dictionary, self.first + self.span) - 1 - first))


def first_index(coarse: Lattice, fine: Lattice, index: int) -> int:
    if isinstance(coarse, Integers) and isinstance(fine, Integers):
        return clamp(-(-(index * coarse.step + coarse.phase - fine.phase) // fine.step), I64_MIN, I64_MAX)
    if not isinstance(coarse, Linear) or isinstance(fine, Integers):
        raise FormatError("a lattice cannot refine the one before")
    edge = clamp(coarse.place(index - 0.5), -sys.float_info.max, sys.float_info.max)
    near = fine.index(edge)
    return near + (fine.point(near) < edge)


def cell_of(coarse: Lattice, fine: Lattice, index: int) -> Cell:
    first, end = first_index(coarse, fine, index), first_index(coarse, fine, index + 1)
    last = end if end == I64_MAX else end - 1
    return Cell(first, max(0, last - first))
