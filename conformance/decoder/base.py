"""The base block: holes and lines."""

from .block import Block
from .cursor import require
from .lattices import Linear
from .ordinals import NumberType
from .patches import read_patches
from .streams import read_counted, read_stream

Holes = dict[int, int | None]
"""The ordinal of each row that is a hole, or None if it is missing."""


def read_holes(block: Block) -> Holes:
    gaps = read_counted(block)
    lengths, flags = read_stream(block, len(gaps)), read_stream(block, len(gaps))
    ordinals = iter(read_stream(block, sum(flag != 0 for flag in flags)))
    holes: Holes = {}
    end = 0
    for gap, length, flag in zip(gaps, lengths, flags, strict=True):
        start, end = end + gap, end + gap + length
        holes |= dict.fromkeys(range(start, end), next(ordinals) if flag else None)
    return holes


def read_lines(block: Block, rows: int, number_type: NumberType) -> list[int]:
    """The ordinal of every row, patched."""
    unit, grid, count = Linear(block.f64(), block.f64(), block.f64()), block.unsigned(), block.unsigned()
    lengths, jumps, rises = (read_stream(block, count) for _ in range(3))
    require(sum(lengths) == rows, "the lines do not cover the rows")
    ordinals = []
    last = 0
    for length, jump, rise in zip(lengths, jumps, rises, strict=True):
        first, last = last + jump, last + jump + rise
        origin, slope = float(first) * grid, float(rise) * grid / max(length - 1, 1)
        ordinals += [number_type.nearest(unit.point(round(origin + slope * row))) for row in range(length)]
    return read_patches(block, ordinals, number_type)
