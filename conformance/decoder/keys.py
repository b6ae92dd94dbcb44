"""Rows grouped by a key: the groups, bundles of their blocks, and the key column's own code."""

from collections.abc import Hashable, Iterable

from .block import Block
from .cursor import require
from .packed import Fields
from .streams import read_stream

MOST_SUCCESSORS = 32
UNLISTED = -1


def group_rows(keys: Iterable[Hashable]) -> list[list[int]]:
    """The rows of each key, in the order in which the keys first appear."""
    groups: dict[Hashable, list[int]] = {}
    for row, key in enumerate(keys):
        groups.setdefault(key, []).append(row)
    return list(groups.values())


def read_bundle(codec: int, data: bytes, keys: int) -> list[tuple[int, bytes]]:
    require(codec == 0, "a bundle's codec is unknown")
    fields = Fields(data).unpacked()
    codecs = fields.take(keys)
    blocks = [fields.take(length) for length in [fields.unsigned() for _ in range(keys)]]
    fields.finish()
    return list(zip(codecs, blocks, strict=True))


def whole_stream(data: bytes, count: int) -> list[int]:
    block = Block(data)
    values = read_stream(block, count)
    block.finish()
    return values


def read_successors(codec: int, data: bytes, rows: int) -> list[int]:
    """Each row's key, as an i64."""
    require(codec == 0, "the keys' codec is unknown")
    fields = Fields(data)
    count = fields.unsigned()
    keys = whole_stream(fields.section(), count)
    ranks = whole_stream(fields.section(), rows)
    jumps = iter(whole_stream(fields.section(), ranks.count(UNLISTED)))
    fields.finish()

    # Each item is a group and its count.
    lists: list[list[list[int]]] = [[] for _ in keys]
    values, group = [], 0
    for stored_rank in ranks:
        successors, rank = lists[group], stored_rank
        if rank == UNLISTED:
            successors[MOST_SUCCESSORS - 1 :] = [[group + next(jumps), 0]]
            rank = len(successors) - 1
        item = successors.pop(rank)
        item[1] += 1
        while rank > 0 and successors[rank - 1][1] <= item[1]:
            rank -= 1
        successors.insert(rank, item)
        group = item[0]
        values.append(keys[group])
    return values
