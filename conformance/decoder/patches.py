"""Corrections to single rows, and to all rows that have one index."""

from .arithmetic import wrap
from .block import Block
from .ordinals import NumberType
from .streams import read_counted, read_stream


def read_patches(block: Block, ordinals: list[int], number_type: NumberType) -> list[int]:
    """The ordinals with their corrections."""
    skips = read_counted(block)
    patched = list(ordinals)
    row = -1
    for skipped, correction in zip(skips, read_stream(block, len(skips)), strict=True):
        row += skipped + 1
        patched[row] = number_type.settle(wrap(patched[row] + correction))
    return patched


def read_shifts(block: Block, indices: list[int], ordinals: list[int], number_type: NumberType) -> list[int]:
    """The ordinals, each with the shift of its index."""
    shifts = dict(zip(sorted(set(indices)), read_counted(block), strict=True))
    pairs = zip(indices, ordinals, strict=True)
    return [number_type.settle(wrap(ordinal + shifts[index])) for index, ordinal in pairs]
