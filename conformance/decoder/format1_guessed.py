"""Format 1's guessed refinement, which goes row by row."""

from itertools import chain

from .arithmetic import clamp, log2
from .block import Block
from .cells import Cell
from .cursor import Bits
from .format1_residuals import read_format1_residuals
from .guessed import spiral, width_class
from .predictor import Track, read_predictor


def format1_guessed(block: Block, coarse: list[int], cells: list[Cell]) -> list[int]:
    distances = recall_distances(coarse, reach=block.unsigned())
    track = Track(read_predictor(block), cells[0].first)
    bits = Bits(block.section())
    classes = classes_of(coarse, cells, distances)
    lanes = read_format1_residuals(block, block.byte(), len(classes), classes) if classes else []
    residuals = chain.from_iterable(lanes)
    for row, cell in enumerate(cells):
        number = next(residuals) if cell.span > 0 else 0
        shift = cell.span.bit_length() - 30
        if shift > 0 and number != 0:
            number = (number - 1 << shift) + bits.take(shift) + 1
        guess = track.values[-distances[row]] if distances[row] else track.predict()
        offset = clamp(guess - cell.first, 0, cell.span)
        if successor(coarse, row) < coarse[row]:
            track.feed(cell.first + cell.span - spiral(cell.span - offset, number, cell.span))
        else:
            track.feed(cell.first + spiral(offset, number, cell.span))
    return track.values


def successor(coarse: list[int], row: int) -> int:
    return coarse[min(row + 1, len(coarse) - 1)]


def recall_distances(coarse: list[int], reach: int) -> list[int]:
    """How far back each row is recalled from, or 0."""
    last_rows: dict[int, int] = {}
    distances = []
    for row, index in enumerate(coarse):
        last = last_rows.get(index % 2**12, row)
        distances.append(row - last if coarse[last] == index and row - last <= reach else 0)
        last_rows[index % 2**12] = row
    return distances


def situation(coarse: list[int], row: int, distance: int) -> int:
    jump = abs(coarse[row] - coarse[max(row - 1, 0)])
    if jump == 0:
        return int(successor(coarse, row) != coarse[row])
    if distance:
        return 2 + min(3, log2(max(distance - 1, 1)) // 2)
    return 6 + min(3, log2(jump))


def classes_of(coarse: list[int], cells: list[Cell], distances: list[int]) -> list[int]:
    """One for each row whose span is above 0."""
    known: dict[tuple[int, int], int] = {}
    classes = []
    for row, cell in enumerate(cells):
        if cell.span > 0:
            width = width_class(cell)
            classes.append(known.setdefault((width, situation(coarse, row, distances[row])), min(len(known), 63)))
    return classes
