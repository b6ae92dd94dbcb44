"""The base block: holes and lines."""

from .block import Block
from .cursor import require
from .decimals import power_of_ten
from .lattices import Linear
from .ordinals import NumberType
from .patches import read_last_patches, read_limits, read_patches
from .streams import read_counted, read_stream

HAS_HOLES, HAS_LINES = 4, 8
MOST_PLAIN_LINES = 4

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


def draw_lines(unit: Linear, grid: int, fields: list[list[int]], rows: int, number_type: NumberType) -> list[int]:
    """The ordinal of every row, from the lines' lengths, jumps and rises."""
    require(sum(fields[0]) == rows, "the lines do not cover the rows")
    ordinals = []
    last = 0
    for length, jump, rise in zip(*fields, strict=True):
        first, last = last + jump, last + jump + rise
        origin, slope = float(first) * grid, float(rise) * grid / max(length - 1, 1)
        ordinals += [number_type.nearest(unit.point(round(origin + slope * row))) for row in range(length)]
    return ordinals


def read_format1_base(block: Block, rows: int, number_type: NumberType, has_lines: bool) -> tuple[Holes, list[int]]:
    holes = read_holes(block)
    if not has_lines:
        return holes, [number_type.nearest(0.0)] * rows
    unit, grid, count = Linear(block.f64(), block.f64(), block.f64()), block.unsigned(), block.unsigned()
    fields = [read_stream(block, count) for _ in range(3)]
    return holes, read_patches(block, draw_lines(unit, grid, fields, rows, number_type), number_type)


def read_base(block: Block, rows: int, number_type: NumberType) -> tuple[Holes, list[int]]:
    flags = block.byte() if block.data else 0
    require(flags < 2 * HAS_LINES, "a base has unknown flags")
    holes = read_holes(block) if flags & HAS_HOLES else {}
    if not flags & HAS_LINES:
        return holes, [number_type.nearest(0.0)] * rows
    exponent, grid, count = block.signed(), block.unsigned(), block.unsigned()

    def field(size: int) -> list[int]:
        return [block.signed() for _ in range(size)] if count <= MOST_PLAIN_LINES else read_stream(block, size)

    lengths, jumps, rises = field(count - 1), field(count), field(count)
    _largest_error, _mean_drop, _drops, _means = block.unsigned(), block.signed(), field(count), field(count)
    unit = Linear(power_of_ten(max(exponent, 0)), 0.0, power_of_ten(max(-exponent, 0)))
    ordinals = draw_lines(unit, grid, [[*lengths, rows - sum(lengths)], jumps, rises], rows, number_type)
    return holes, read_last_patches(block, read_limits(block, flags, ordinals, number_type), number_type)
