"""Decodes every level of every column of a chunk."""

import math
from dataclasses import dataclass

from .arithmetic import bits_of_f64, wrap
from .directory import AS_WRITTEN, SERIES_PER_KEY, SUCCESSORS, Chunk, Entry, Guide, Summary
from .header import DataType, Field, Header
from .keys import group_rows, read_bundle, read_successors
from .levels import decode_levels
from .ordinals import Integer, NumberType

Groups = list[list[int]]


@dataclass(frozen=True)
class Column:
    """`levels` has the ordinals of all rows at the base, then at each layer."""

    data_type: DataType
    levels: list[list[int]]
    missing: list[bool]


def value_of(number_type: NumberType, ordinal: int) -> float:
    """An integer stays one, so it is exact."""
    return ordinal + number_type.bias if isinstance(number_type, Integer) else number_type.to_f64(ordinal)


def estimate(guide: Guide, earlier: dict[int, Column], row: int) -> float:
    total = guide.offset
    for number, weight in guide.terms:
        source = earlier[number]
        total += weight * source.data_type.number_type.to_f64(source.levels[1][row])
    return total


def decode_column(field: Field, entry: Entry, rows: int, groups: Groups, earlier: dict[int, Column]) -> Column:
    """In the type that it was stored with."""
    data_type = entry.stored_type or field.data_type
    number_type = data_type.number_type
    blocks = [(extent.codec, extent.data) for _, extent in entry.levels]
    if entry.order == SUCCESSORS:
        bias = number_type.bias if isinstance(number_type, Integer) else 0
        keys = [key % 2**64 - bias if bias else key for key in read_successors(*blocks[1], rows)]
        return Column(data_type, [keys, keys], [False] * rows)

    # Each series is some rows and their blocks.
    if entry.order == SERIES_PER_KEY:
        bundles = [read_bundle(codec, data, len(groups)) for codec, data in blocks]
        series = [(own, [bundle[number] for bundle in bundles]) for number, own in enumerate(groups)]
    else:
        series = [(list(range(rows)) if entry.order == AS_WRITTEN else [row for own in groups for row in own], blocks)]

    column = Column(data_type, [[0] * rows for _ in blocks], [False] * rows)
    for own_rows, own_blocks in series:
        estimates = [estimate(entry.guide, earlier, row) for row in own_rows] if entry.guide and blocks[1:] else None
        levels, holes = decode_levels(own_blocks, len(own_rows), number_type, estimates)
        for place, row in enumerate(own_rows):
            column.missing[row] = place in holes and holes[place] is None
            for whole, own in zip(column.levels, levels, strict=True):
                whole[row] = own[place]
    if entry.layer_is_base:
        column.levels[0] = column.levels[1]
    return column


def widened(column: Column, wider: DataType) -> Column:
    stored, number_type = column.data_type, wider.number_type

    def convert(ordinal: int, is_missing: bool) -> int:
        value = value_of(stored.number_type, ordinal) * (wider.ticks // stored.ticks)
        if is_missing:
            return number_type.missing()
        if isinstance(number_type, Integer):
            return int(value) - number_type.bias
        return number_type.flip(wrap(bits_of_f64(float(value))))

    return Column(wider, [list(map(convert, level, column.missing)) for level in column.levels], column.missing)


def decode_columns(header: Header, chunk: Chunk) -> tuple[list[Column], Groups]:
    """The columns in their fields' types, and the groups of the key or the stride."""
    groups = group_rows(row % header.stride for row in range(chunk.rows)) if header.stride else []
    stored: dict[int, Column] = {}
    for number in sorted(range(len(header.fields)), key=lambda number: number != header.key):
        column = decode_column(header.fields[number], chunk.entries[number], chunk.rows, groups, stored)
        stored[number] = column
        if number == header.key:
            groups = group_rows(zip(column.levels[1], column.missing, strict=True))
    columns = [
        widened(stored[number], field.data_type) if entry.stored_type else stored[number]
        for number, (field, entry) in enumerate(zip(header.fields, chunk.entries, strict=True))
    ]
    return columns, groups


def summary_of(field: Field, column: Column) -> Summary:
    """For an entry that stores none."""
    number_type = column.data_type.number_type
    rows = zip(column.levels[-1], column.missing, strict=True)
    present = [value_of(number_type, ordinal) for ordinal, is_missing in rows if not is_missing]
    finite = [value for value in present if math.isfinite(value)]
    is_float = not isinstance(number_type, Integer)
    fills = [number_type.to_f64(number_type.nearest(fill)) if is_float else fill for fill in field.fills]
    readings = [value for value in finite if value not in fills]
    counts = (len(column.missing) - len(present), len(present) - len(finite), len(finite) - len(readings))
    return Summary(counts, (min(readings), max(readings)) if readings else None)
