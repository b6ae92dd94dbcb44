"""The frequency tables of format 1's residuals in lanes."""

from dataclasses import dataclass

from .adaptive import AdaptiveIntegers
from .cursor import require

FIRST_ROOT_CONTEXT, COUNT_CONTEXT = 10, 11


@dataclass(frozen=True)
class Slot:
    """One of a table's 2^P slots."""

    token: int
    frequency: int
    place: int


def read_tables(data: bytes, contexts: int, precision: int) -> list[list[Slot]]:
    integers = AdaptiveIntegers(data)
    tables = []
    tokens = 0
    for _ in range(contexts):
        tokens += integers.integer(COUNT_CONTEXT)
        tables.append(slots(read_roots(integers, tokens), 1 << precision))
    return tables


def read_roots(integers: AdaptiveIntegers, tokens: int) -> list[int]:
    roots: list[int] = []
    for token in range(tokens):
        expected = roots[max(token - 2, 0)] if roots else 0
        context = min(9, expected.bit_length()) if roots else FIRST_ROOT_CONTEXT
        roots.append(expected + integers.integer(context))
    return roots


def slots(roots: list[int], size: int) -> list[Slot]:
    squares = {token: root * root for token, root in enumerate(roots) if root != 0}
    require(len(squares) <= size, "a table has more tokens than slots")
    total = sum(squares.values())
    rough = [max(1, (square * (size - len(squares)) + total // 2) // total) for square in squares.values()]
    scaled = [frequency * size // sum(rough) for frequency in rough]
    frequencies = [frequency + (at < size - sum(scaled)) for at, frequency in enumerate(scaled)]
    return [
        Slot(token, frequency, place)
        for token, frequency in zip(squares, frequencies, strict=True)
        for place in range(frequency)
    ]
