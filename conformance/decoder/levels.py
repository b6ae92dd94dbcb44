"""A base and its layers, to the values at each."""

from .base import Holes, read_base, read_format1_base
from .block import Block
from .cursor import require
from .layers import Layers
from .ordinals import NumberType

EMPTY, FAST, FAST2 = 0, 1, 4


def decode_levels(
    blocks: list[tuple[int, bytes]], rows: int, number_type: NumberType, estimates: list[float] | None
) -> tuple[list[list[int]], Holes]:
    """The ordinals of all rows at the base and then at each layer, and the holes. A block comes with its codec."""
    require(all(codec in {EMPTY, FAST, FAST2} for codec, _ in blocks), "a block is not in the fast mode")
    (base_codec, base), *layer_blocks = blocks
    block = Block(base)
    if base_codec == FAST2:
        holes, ordinals = read_base(block, rows, number_type)
    else:
        holes, ordinals = read_format1_base(block, rows, number_type, has_lines=base_codec == FAST)
    block.finish()
    for row, ordinal in holes.items():
        ordinals[row] = number_type.missing() if ordinal is None else number_type.settle(ordinal)
    levels = [ordinals]

    other_rows = [row for row in range(rows) if row not in holes]
    layers = Layers(len(other_rows), number_type, estimates and [estimates[row] for row in other_rows])
    for codec, data in layer_blocks:
        block, ordinals = Block(data), list(ordinals)
        if codec != EMPTY:
            decoded = layers.read_layer(block) if codec == FAST2 else layers.read_format1_layer(block)
            for row, ordinal in zip(other_rows, decoded, strict=True):
                ordinals[row] = ordinal
        block.finish()
        levels.append(ordinals)
    return levels, holes
