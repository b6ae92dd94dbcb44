"""Corrections to single rows, to all rows that have one index, and to those beyond a limit."""

from .arithmetic import wrap
from .block import Block
from .decimals import decimal
from .ordinals import Float, NumberType
from .streams import read_counted, read_stream

HAS_LOW, HAS_HIGH = 1, 2
ORDINAL = 23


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


def read_last_patches(block: Block, ordinals: list[int], number_type: NumberType) -> list[int]:
    """In format 2, a block without patches just ends."""
    return read_patches(block, ordinals, number_type) if block.at < len(block.data) else ordinals


def read_limits(block: Block, flags: int, ordinals: list[int], number_type: NumberType) -> list[int]:
    """The ordinals, each moved within the limits that the flags announce."""
    # Floats compare as numbers, so that -0.0 is not below 0.0.
    size = number_type.to_f64 if isinstance(number_type, Float) else int
    for flag, keep in ((HAS_LOW, max), (HAS_HIGH, min)):
        if flags & flag:
            places, digits = block.unsigned(), block.signed()
            limit = number_type.settle(digits) if places == ORDINAL else number_type.nearest(decimal(digits, -places))
            ordinals = [keep(ordinal, limit, key=size) for ordinal in ordinals]
    return ordinals
