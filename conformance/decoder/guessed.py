"""The refinement that codes each place by its distance from a guess, in lanes."""

from .arithmetic import clamp, log2, wrap
from .block import Block
from .cells import Cell
from .lanes import read_layout
from .predictor import Predictor, Track, read_predictor
from .residuals import read_residuals


def guessed(block: Block, coarse: list[int], cells: list[Cell]) -> list[int]:
    layout = read_layout(block, len(cells))
    least_width, widths, recalls = block.unsigned(), block.unsigned(), block.unsigned()
    predictor = Predictor(1, 0, []) if recalls else read_predictor(block)
    situation_count = 8 if recalls else 12
    lanes = [Lane(*lane, recalls=recalls == 1) for lane in zip(layout.cut(coarse), layout.cut(cells), strict=True)]
    classes = [
        [
            clamp(width_class(cell) - least_width, 0, widths - 1) * situation_count + lane.situation(step)
            for step, cell in enumerate(lane.cells)
        ]
        for lane in lanes
    ]
    residuals = read_residuals(block, layout, classes, widths * situation_count)
    return layout.join([lane.indices(predictor, own) for lane, own in zip(lanes, residuals, strict=True)])


class Lane:
    """One lane's rows, and what their coarse indices say about them."""

    def __init__(self, coarse: list[int], cells: list[Cell], recalls: bool) -> None:
        self.cells, self.recalls = cells, recalls
        # The move into each row, and last that out of the last row.
        self.moves = [0, *(wrap(coarse[step] - coarse[step - 1], 32) for step in range(1, len(coarse))), 0]
        self.ages = ages(coarse) if recalls else [0] * len(coarse)

    def situation(self, step: int) -> int:
        move, next_move, age = self.moves[step], self.moves[step + 1], self.ages[step]
        size = min(abs(move), 3)
        if not self.recalls:
            return size + (0 if next_move == 0 else 4 if (move < 0) == (next_move < 0) else 8)
        if size == 0:
            return 0 if next_move == 0 else 4
        return 5 + (age > 4) + (age > 32) if age else size

    def indices(self, predictor: Predictor, residuals: list[int]) -> list[int]:
        track = Track(predictor, self.cells[0].first + self.cells[0].span // 2, bits=32)
        for step, (cell, residual) in enumerate(zip(self.cells, residuals, strict=True)):
            guess = track.values[-self.ages[step]] if self.ages[step] else track.predict()
            origin, direction = (cell.first + cell.span, -1) if self.moves[step + 1] < 0 else (cell.first, 1)
            centre = clamp(wrap((guess - origin) * direction, 32), 0, cell.span)
            number = 2 * residual if residual >= 0 else -2 * residual - 1
            track.feed(wrap(origin + direction * spiral(centre, number, cell.span), 32))
        return track.values


def ages(coarse: list[int]) -> list[int]:
    """How many steps back each row is recalled from, or 0."""
    marks = [2**19] * 512
    found = []
    for step, index in enumerate(coarse):
        mark = (index >> 9 << 20) + step
        age = (mark - marks[index % 512]) % 2**32
        marks[index % 512] = mark
        found.append(age if age <= 512 else 0)
    return found


def width_class(cell: Cell) -> int:
    return cell.span if cell.span < 4 else 2 + log2(cell.span)


def spiral(centre: int, number: int, span: int) -> int:
    """Item `number` of centre, centre + 1, centre - 1 and so on, within 0 to `span`."""
    if number > 2 * centre:
        return number
    if number > 2 * (span - centre):
        return span - number
    return centre + (number + 1) // 2 if number % 2 else centre - number // 2
