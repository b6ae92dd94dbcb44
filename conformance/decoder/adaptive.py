"""Adaptive integers, and the binary decoder under them."""

from collections import defaultdict
from dataclasses import dataclass

from .arithmetic import clamp, log2, wrap

EVEN = 32768
RAISE, LOWER_AGAIN, LOWER, SIGN, SECOND_BIT = 0, 8, 16, 17, 18


class BinaryDecoder:
    """Arithmetic decoding of bits whose chances are in 65536ths."""

    def __init__(self, data: bytes) -> None:
        self.rest = iter(data[4:])
        self.low, self.high = 0, 2**32 - 1
        self.point = int.from_bytes(data[:4].ljust(4, b"\0"), "big")

    def bit(self, chance: int) -> bool:
        middle = self.low + ((self.high - self.low) * chance >> 16)
        bit = self.point <= middle
        if bit:
            self.high = middle
        else:
            self.low = middle + 1
        while self.low >> 24 == self.high >> 24:
            self.low = (self.low << 8) % 2**32
            self.high = (self.high << 8 | 255) % 2**32
            self.point = (self.point << 8 | next(self.rest, 0)) % 2**32
        return bit


@dataclass
class LearningChance:
    """Moves toward each bit, by less as it sees more."""

    chance: int = EVEN
    seen: int = 0

    def learn(self, bit: bool) -> None:
        self.chance += ((65472 if bit else 64) - self.chance) >> log2(self.seen + 2)
        self.seen = min(self.seen + 1, 62)


class AdaptiveIntegers:
    """The integers of one section."""

    def __init__(self, data: bytes) -> None:
        self.decoder = BinaryDecoder(data)
        self.chances: defaultdict[tuple[int, int], LearningChance] = defaultdict(LearningChance)

    def bit(self, context: int, number: int) -> bool:
        learner = self.chances[context, number]
        bit = self.decoder.bit(learner.chance)
        learner.learn(bit)
        return bit

    def length(self, context: int, expected: int) -> int:
        length = expected
        if expected > 0 and self.bit(context, LOWER):
            length -= 1
            while length > 0 and self.bit(context, LOWER_AGAIN + min(expected - length, 7)):
                length -= 1
        else:
            while length < 64 and self.bit(context, RAISE + min(length - expected, 7)):
                length += 1
        return length

    def integer(self, context: int, expected: int = 0) -> int:
        length = self.length(context, expected)
        if length == 0:
            return 0
        is_negative = self.bit(context, SIGN)
        size = 1
        if length > 1:
            size = 2 + self.bit(context, SECOND_BIT + clamp(length + 3 - expected, 0, 7))
        for _ in range(length - 2):
            size = 2 * size + self.decoder.bit(EVEN)
        return wrap(-size if is_negative else size)
