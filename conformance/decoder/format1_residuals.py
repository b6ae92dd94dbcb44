"""Format 1's residuals in lanes: interleaved rANS under contexts of recent sizes."""

from dataclasses import dataclass

from .arithmetic import bits_of_f32, f32
from .block import Block
from .cursor import Cursor, require
from .format1_tables import read_tables


@dataclass(frozen=True)
class Ladder:
    """Sorts sizes into classes."""

    floor: int
    gain: int
    count: int

    def class_of(self, size: int) -> int:
        return min(self.count - 1, (max(size - self.floor, 0) * self.gain + 65535) >> 16)


@dataclass
class Lane:
    """What a lane carries from step to step."""

    state: int
    average: int
    last: int = 0

    def refill(self, words: Cursor) -> None:
        if self.state < 2**16:
            self.state = self.state << 16 | words.little_endian(2)

    def take_bits(self, count: int, words: Cursor) -> int:
        self.state, bits = divmod(self.state, 1 << count)
        self.refill(words)
        return bits

    def note(self, residual: int, inertia: int) -> None:
        self.last = (bits_of_f32(f32(min(residual, 2**30) + 1)) >> 15) - 32512
        self.average += (self.last - self.average) >> inertia


def read_format1_residuals(
    block: Block, lane_count: int, count: int, classes: list[int] | None = None
) -> list[list[int]]:
    """The residuals of each lane, with those that pad the last."""
    require(lane_count in {8, 16, 32}, "the number of lanes is unknown")
    mantissa, inertia = divmod(block.byte(), 16)
    recent, second = (Ladder(block.unsigned(), block.unsigned(), block.unsigned()) for _ in range(2))
    precision = block.byte()
    tables = read_tables(block.section(), recent.count * second.count, precision)
    words = Cursor(block.section())

    halves = [words.little_endian(2) for _ in range(2 * lane_count)]
    lanes = [Lane(halves[at] << 16 | halves[lane_count + at], recent.floor) for at in range(lane_count)]
    steps = -(-count // lane_count)

    def read_token(lane: Lane, row: int) -> int:
        second_class = second.class_of(lane.last) if classes is None else classes[min(row, count - 1)]
        table = tables[recent.class_of(lane.average) * second.count + second_class]
        slot = table[lane.state % (1 << precision)]
        lane.state = slot.frequency * (lane.state >> precision) + slot.place
        lane.refill(words)
        return slot.token

    residuals: list[list[int]] = [[] for _ in lanes]
    for step in range(steps):
        tokens = [read_token(lane, at * steps + step) for at, lane in enumerate(lanes)]
        widths = [max(0, (token >> mantissa + 1) - 1) for token in tokens]
        low = [lane.take_bits(min(widths[at], 16), words) for at, lane in enumerate(lanes)]
        high = [lane.take_bits(max(widths[at] - 16, 0), words) for at, lane in enumerate(lanes)]
        for at, (lane, token, width) in enumerate(zip(lanes, tokens, widths, strict=True)):
            size = ((token >> 1) - (width << mantissa) << width) + (high[at] << 16 | low[at])
            residuals[at].append(size << 1 | token & 1)
            lane.note(residuals[at][-1], inertia)

    require(all(lane.state == 2**16 for lane in lanes), "a lane does not end in its first state")
    words.finish()
    return residuals
