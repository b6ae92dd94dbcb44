"""Finds each row's index inside its cell, with a function for each method."""

from .arithmetic import log2
from .block import Block
from .cells import Cell
from .cursor import Bits, require
from .format1_guessed import format1_guessed
from .guessed import guessed
from .lanes import States, read_layout
from .streams import read_counted

# Repeats have a list of flags for the rows that are up to each of these far from their cell's last visit.
AGES = [1, 8, 64, 512]


def read_refinement(block: Block, coarse: list[int], cells: list[Cell]) -> list[int]:
    dictionary = read_counted(block)
    if dictionary:
        cells = [cell.ranks_in(dictionary) for cell in cells]
    method = block.byte()
    require(method < len(METHODS), f"refinement method {method} is unknown")
    found = METHODS[method](block, coarse, cells)
    return [dictionary[rank] for rank in found] if dictionary else found


class RawPlaces:
    """The two sections of bits."""

    def __init__(self, block: Block) -> None:
        self.low_bits, self.top_bits = Bits(block.section()), Bits(block.section())

    def index(self, cell: Cell) -> int:
        width = log2(cell.span | 1)
        place = self.low_bits.take(width)
        if place + 2**width <= cell.span:
            place += self.top_bits.take(1) << width
        return cell.first + place


def raw(block: Block, _coarse: list[int], cells: list[Cell]) -> list[int]:
    places = RawPlaces(block)
    return [places.index(cell) for cell in cells]


def repeats(block: Block, coarse: list[int], cells: list[Cell]) -> list[int]:
    flags = {age: iter(read_counted(block)) for age in AGES}
    places = RawPlaces(block)
    last_rows: dict[int, int] = {}
    indices: list[int] = []
    for row, cell in enumerate(cells):
        last = last_rows.get(coarse[row] % 1024)
        last_rows[coarse[row] % 1024] = row
        if last is not None and coarse[last] == coarse[row] and row - last <= AGES[-1]:
            is_repeat = next(flags[min(age for age in AGES if row - last <= age)])
            indices.append(indices[last] if is_repeat else places.index(cell))
        else:
            indices.append(places.index(cell))
    return indices


def raw_in_lanes(block: Block, _coarse: list[int], cells: list[Cell]) -> list[int]:
    layout = read_layout(block, len(cells))
    states = States(block.section(), layout.lanes)
    indices: list[list[int]] = [[] for _ in range(layout.lanes)]
    for step in zip(*layout.cut(cells), strict=True):
        widths = [log2(cell.span | 1) for cell in step]
        highs = states.take([max(width - 15, 0) for width in widths])
        states.refill()
        lows = states.take([min(width, 15) for width in widths])
        places = [high << 15 | low for high, low in zip(highs, lows, strict=True)]
        tops = states.take([int(places[lane] + 2 ** widths[lane] <= cell.span) for lane, cell in enumerate(step)])
        states.refill()
        for lane, cell in enumerate(step):
            indices[lane].append(cell.first + places[lane] + (tops[lane] << widths[lane]))
    states.finish()
    return layout.join(indices)


METHODS = [raw, format1_guessed, guessed, repeats, raw_in_lanes]
