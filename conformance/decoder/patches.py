"""Corrections to single rows."""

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
