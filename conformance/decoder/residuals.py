"""Residuals in lanes: interleaved rANS under contexts of the residuals before."""

from dataclasses import dataclass

from .arithmetic import bits_of_f32, clamp, f32
from .block import Block
from .lanes import Layout, States
from .tables import read_tables


@dataclass
class Memory:
    """What a lane knows of its residuals so far."""

    recent: int
    held: int = 0
    was_negative: bool = False
    was_zero: bool = False


class Contexts:
    """The stored settings."""

    def __init__(self, block: Block) -> None:
        coarseness, self.floor = divmod(block.byte(), 64)
        self.shift = 20 + coarseness
        self.inertia, self.first_step = divmod(block.byte(), 16)
        self.by_zero, self.recent_cuts = divmod(block.little_endian(2), 2**15)
        self.by_sign, self.held_cuts = divmod(block.little_endian(2), 2**15)
        self.recents = self.recent_cuts.bit_count() + 1
        self.helds = self.held_cuts.bit_count() + 1
        self.count = self.recents * self.helds * (1 + self.by_sign) * (1 + self.by_zero)

    def class_of(self, level: int, cuts: int) -> int:
        return (cuts % (1 << (level >> self.shift))).bit_count()

    def number(self, memory: Memory) -> int:
        flags = memory.was_zero * self.by_zero * (1 + self.by_sign) + memory.was_negative * self.by_sign
        held = flags * self.helds + self.class_of(memory.held, self.held_cuts)
        return held * self.recents + self.class_of(memory.recent, self.recent_cuts)

    def learn(self, memory: Memory, residual: int) -> None:
        level = clamp(bits_of_f32(f32(abs(residual))) - (252 + self.floor << 22), 0, (16 << self.shift) - 1)
        memory.recent += level - memory.recent >> self.inertia
        memory.was_zero = residual == 0
        if residual != 0:
            memory.held, memory.was_negative = level, residual < 0


def read_residuals(
    block: Block, layout: Layout, classes: list[list[int]] | None = None, class_count: int = 0
) -> list[list[int]]:
    """The residuals of each lane, with those that pad the last. `classes` are in lanes too."""
    settings = block.byte()
    mantissa, precision, few_raw_bits = settings & 3, 9 + (settings >> 2 & 3), settings >> 4 & 7
    if settings < 128 or classes is None:
        classes, class_count = layout.cut([0] * layout.rows), 1
    contexts = Contexts(block)
    tables = read_tables(block.section(), contexts.count * class_count, precision, mantissa)
    states = States(block.section(), layout.lanes)
    memories = [Memory(contexts.first_step << contexts.shift) for _ in range(layout.lanes)]

    residuals: list[list[int]] = [[] for _ in memories]
    for step in range(layout.steps):
        slots = []
        for lane, low_bits in enumerate(states.take([precision] * layout.lanes)):
            slot = tables[classes[lane][step] * contexts.count + contexts.number(memories[lane])][low_bits]
            states.states[lane] = states.states[lane] * slot.frequency + slot.place
            slots.append(slot)
        if any(slot.raw_bits > few_raw_bits for slot in slots):
            states.refill()
        highs = [0] * layout.lanes
        if any(slot.raw_bits > 16 for slot in slots):
            highs = states.take([max(slot.raw_bits - 16, 0) for slot in slots])
            states.refill()
        lows = states.take([min(slot.raw_bits, 16) for slot in slots])
        states.refill()
        for lane, slot in enumerate(slots):
            residuals[lane].append((slot.head << slot.raw_bits) + (highs[lane] << 16) + lows[lane])
            contexts.learn(memories[lane], residuals[lane][-1])
    states.finish()
    return residuals
