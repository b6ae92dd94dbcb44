"""Decodes every level of every column of a chunk."""

from dataclasses import dataclass

from .directory import Chunk, Entry, Guide
from .header import Field
from .levels import decode_levels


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
    estimates = (
        [estimate(entry.guide, earlier, row) for row in range(rows)] if entry.guide and entry.levels[1:] else None
    )
    blocks = [(extent.codec, extent.data) for _, extent in entry.levels]
    levels, holes = decode_levels(blocks, rows, field.number_type, estimates)
    missing = [row in holes and holes[row] is None for row in range(rows)]
    return Column(field, [error for error, _ in entry.levels], levels, missing)


def decode_columns(fields: list[Field], chunk: Chunk) -> list[Column]:
    columns: list[Column] = []
    for field, entry in zip(fields, chunk.entries, strict=True):
        columns.append(decode_column(field, entry, chunk.rows, columns))
    return columns
