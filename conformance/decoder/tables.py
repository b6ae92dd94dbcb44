"""The frequency tables of residuals in lanes."""

from dataclasses import dataclass
from itertools import accumulate, pairwise

from .arithmetic import log2
from .cursor import Bits, require, unzigzag


@dataclass(frozen=True)
class Slot:
    """One of a table's 2^P slots."""

    head: int
    raw_bits: int
    frequency: int
    place: int


class Golomb:
    """An Exp-Golomb code that adapts its order."""

    def __init__(self, bits: Bits) -> None:
        self.bits = bits
        self.recent = 32

    def number(self) -> int:
        order = log2(self.recent // 4 | 1)
        length = order
        while not self.bits.take(1):
            length += 1
        code = (1 << length) + self.bits.take(length) - (1 << order)
        self.recent = self.recent // 2 + 2 * code
        return unzigzag(code)


def read_tables(data: bytes, contexts: int, precision: int, mantissa: int) -> list[list[Slot]]:
    bits = Bits(data)
    lengths, gaps = Golomb(bits), Golomb(bits)
    tables = []
    tokens = 0
    for _ in range(contexts):
        tokens += lengths.number()
        require(0 <= tokens <= 256, "a table has too many tokens")
        differences = Golomb(bits)
        roots: list[int] = []
        while len(roots) < tokens:
            if roots[-3:] == [0, 0, 0]:
                roots += [0] * gaps.number()
            roots.append((roots[max(len(roots) - 2, 0)] if roots else 0) + differences.number())
        tables.append(slots(roots, 1 << precision, mantissa))
    return tables


def slots(roots: list[int], size: int, mantissa: int) -> list[Slot]:
    weights = {token: root * root for token, root in enumerate(roots) if root != 0}
    total = sum(weights.values())
    excesses = [max(0, weight * size - total) for weight in weights.values()]
    whole = sum(excesses)
    given = [0] + [(part * (size - len(weights)) + whole // 2) // whole for part in accumulate(excesses)]
    table: list[Slot] = []
    for token, (before, after) in zip(weights, pairwise(given), strict=True):
        raw_bits = max(0, (token >> mantissa + 1) - 1)
        head = (token >> 1) - (raw_bits << mantissa)
        frequency = 1 + after - before
        table += [Slot(~head if token & 1 else head, raw_bits, frequency, place) for place in range(frequency)]
    return table
