"""Values in lanes: how rows are laid out, and the states that read the lanes' shared words."""

from dataclasses import dataclass
from itertools import chain
from typing import TypeVar

from .block import Block
from .cursor import Cursor, require

Item = TypeVar("Item")


@dataclass(frozen=True)
class Layout:
    """The lanes of so many rows."""

    lanes: int
    least: int
    span: int
    rows: int

    @property
    def steps(self) -> int:
        return -(-self.rows // self.lanes)

    def cut(self, items: list[Item]) -> list[list[Item]]:
        """One item for each row, as each lane's, with the last item as padding."""
        padded = items + items[-1:] * (self.lanes * self.steps - self.rows)
        return [padded[start : start + self.steps] for start in range(0, len(padded), self.steps)]

    def join(self, low_bits: list[list[int]]) -> list[int]:
        """The rows' values, from the low 32 bits in each lane."""
        offsets = [(bits - self.least) % 2**32 for bits in chain.from_iterable(low_bits)]
        require(max(offsets) <= self.span, "a value lies outside its layout's range")
        return [self.least + offset for offset in offsets[: self.rows]]


def read_layout(block: Block, rows: int) -> Layout:
    layout = Layout(block.byte(), block.signed(), block.unsigned(), rows)
    require(layout.lanes in {8, 16, 32}, "the number of lanes is unknown")
    return layout


class States:
    """A 32-bit state for each lane."""

    def __init__(self, data: bytes, lanes: int) -> None:
        self.words = Cursor(data)
        highs = [self.words.little_endian(2) for _ in range(lanes)]
        self.states = [high << 16 | self.words.little_endian(2) for high in highs]

    def refill(self) -> None:
        for lane, state in enumerate(self.states):
            if state < 2**16:
                self.states[lane] = state << 16 | self.words.little_endian(2)

    def take(self, counts: list[int]) -> list[int]:
        """So many low bits of each state."""
        bits = [state % (1 << count) for state, count in zip(self.states, counts, strict=True)]
        self.states = [state >> count for state, count in zip(self.states, counts, strict=True)]
        return bits

    def finish(self) -> None:
        require(all(state == 2**16 for state in self.states), "a lane does not end in its first state")
        self.words.finish()
