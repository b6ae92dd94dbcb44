"""Decodes every level of every column of a chunk."""

from dataclasses import dataclass

from .base import read_holes, read_lines
from .block import Block
from .cursor import require
from .directory import Chunk, Entry, Guide
from .header import Field
from .layers import Layers

EMPTY, FAST = 0, 1


@dataclass(frozen=True)
class Column:
    """`levels` has the ordinals of all rows at the base, then at each layer."""

    field: Field
    errors: list[float]
    levels: list[list[int]]
    missing: list[bool]

    def within(self, bound: float) -> list[int]:
        """The level that a reader takes for a bound above 0."""
        return next(level for level, error in zip(self.levels, self.errors, strict=True) if error <= bound)


def estimate(guide: Guide, earlier: list[Column], row: int) -> float:
    total = guide.offset
    for number, weight in guide.terms:
        source = earlier[number]
        total += weight * source.field.number_type.to_f64(source.levels[1][row])
    return total


def decode_column(field: Field, entry: Entry, rows: int, earlier: list[Column]) -> Column:
    number_type = field.number_type
    base, *layer_extents = (extent for _, extent in entry.levels)
    require(all(extent.codec in {EMPTY, FAST} for _, extent in entry.levels), "a block is not in the fast mode")

    block = Block(base.data)
    holes = read_holes(block)
    ordinals = read_lines(block, rows, number_type) if base.codec == FAST else [number_type.nearest(0.0)] * rows
    block.finish()
    for row, ordinal in holes.items():
        ordinals[row] = number_type.missing() if ordinal is None else number_type.settle(ordinal)
    levels = [ordinals]

    other_rows = [row for row in range(rows) if row not in holes]
    estimates = [estimate(entry.guide, earlier, row) for row in other_rows] if entry.guide and layer_extents else None
    layers = Layers(len(other_rows), number_type, estimates)
    for extent in layer_extents:
        block, ordinals = Block(extent.data), list(ordinals)
        if extent.codec == FAST:
            for row, ordinal in zip(other_rows, layers.read_layer(block), strict=True):
                ordinals[row] = ordinal
        block.finish()
        levels.append(ordinals)
    missing = [row in holes and holes[row] is None for row in range(rows)]
    return Column(field, [error for error, _ in entry.levels], levels, missing)


def decode_columns(fields: list[Field], chunk: Chunk) -> list[Column]:
    columns: list[Column] = []
    for field, entry in zip(fields, chunk.entries, strict=True):
        columns.append(decode_column(field, entry, chunk.rows, columns))
    return columns
