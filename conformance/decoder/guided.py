"""Indices that are coded against an estimate from other columns."""

import math
from bisect import bisect_left

from .arithmetic import wrap
from .block import Block
from .lattices import Lattice, index_of
from .ordinals import NumberType
from .streams import read_counted, read_stream


def read_guided(block: Block, lattice: Lattice, number_type: NumberType, estimates: list[float]) -> list[int]:
    entries = read_counted(block)
    indices = []
    last_finite = 0.0
    for estimate, miss in zip(estimates, read_stream(block, len(estimates)), strict=True):
        if math.isfinite(estimate):
            last_finite = estimate
        guess = index_of(lattice, number_type.nearest(last_finite), number_type)
        indices.append(entries[nearest_rank(entries, guess) + miss] if entries else wrap(guess + miss))
    return indices


def nearest_rank(entries: list[int], guess: int) -> int:
    above = bisect_left(entries, guess)
    return min(max(above - 1, 0), min(above, len(entries) - 1), key=lambda rank: abs(entries[rank] - guess))
