"""Short streams: a range decoder, and the adaptive model of residuals on top of it."""

from dataclasses import dataclass

from .arithmetic import clamp, log2, wrap
from .block import Block
from .predictor import Predictor, Track, read_predictor

# First chances, in 256ths.
ZERO = [[112, 56, 32, 12, 12], [112, 96, 96, 96, 96], [176] * 5]
SHORTER = [128, 72, 80, 96, 72]
STILL_SHORTER = [120, 128, 128, 144]
LONGER = [[72, 72, 96, 144], [120, 88, 88, 144], [136, 96, 88, 144], [136, 96, 88, 144], [160, 112, 88, 144]]
SIGN = [128, 128]
SECOND_BIT = [120, 112, 100, 84]

PREVIOUS, LEVEL, STORED = 1, 2, 3


@dataclass
class Chance:
    """Of a one, in 65536ths."""

    of_one: int
    weight: int = 12

    def learn(self, bit: bool) -> None:
        self.of_one += ((65504 if bit else 32) - self.of_one) * (32768 // (self.weight + 1)) >> 15
        self.weight = min(self.weight + 1, 160)


def chances(firsts: list[int]) -> list[Chance]:
    return [Chance(256 * first) for first in firsts]


class RangeDecoder:
    """Looks ahead in a block, and takes its own bytes off it at the end."""

    def __init__(self, block: Block) -> None:
        self.block = block
        self.moved = 0
        self.range = 2**64 - 1
        self.point = self.word(0) << 32 | self.word(4)

    def word(self, offset: int) -> int:
        start = self.block.at + offset
        return int.from_bytes(self.block.data[start : start + 4].ljust(4, b"\0"), "big")

    def keep(self, offset: int, size: int) -> None:
        self.point -= offset
        self.range = size
        if size < 2**32:
            self.point = self.point << 32 | self.word(self.moved + 8)
            self.range <<= 32
            self.moved += 4

    def bit(self, chance: Chance) -> bool:
        ones = (self.range >> 16) * chance.of_one
        bit = self.point < ones
        if bit:
            self.keep(0, ones)
        else:
            self.keep(ones, self.range - ones)
        chance.learn(bit)
        return bit

    def raw(self, count: int) -> int:
        share = self.range >> count
        bits = self.point // share
        self.keep(bits * share, share)
        return bits

    def finish(self) -> None:
        self.block.take(self.moved + (72 - log2(self.range)) // 8)


class Model:
    """The residuals of one stream."""

    def __init__(self, decoder: RangeDecoder, first_length: int) -> None:
        self.decoder = decoder
        self.recent = 64 * first_length
        self.zeros = 0
        self.zero = [chances(firsts) for firsts in ZERO]
        self.shorter = chances(SHORTER)
        self.still_shorter = chances(STILL_SHORTER)
        self.longer = [chances(firsts) for firsts in LONGER]
        self.sign = chances(SIGN)
        self.second_bit = chances(SECOND_BIT)

    def length(self, expected: int, scale: int) -> int:
        length = expected
        if expected > 1 and self.decoder.bit(self.shorter[scale]):
            length -= 1
            while length > 1 and self.decoder.bit(self.still_shorter[min(expected - 1 - length, 3)]):
                length -= 1
        else:
            while length < 64 and self.decoder.bit(self.longer[scale][min(length - expected, 3)]):
                length += 1
        return length

    def residual(self) -> int:
        expected = (self.recent + 32) // 64
        scale = expected - 1 if expected < 4 else 3 + (self.recent >= 64 * expected)
        if self.decoder.bit(self.zero[self.zeros][scale]):
            self.zeros = min(self.zeros + 1, 2)
            return 0
        length = self.length(expected, scale)
        is_negative = self.decoder.bit(self.sign[min(self.zeros, 1)])
        size = 1 if length == 1 else 2 + self.decoder.bit(self.second_bit[clamp(length + 1 - expected, 0, 3)])
        while size.bit_length() < length:
            count = min(length - size.bit_length(), 24)
            size = size << count | self.decoder.raw(count)
        self.zeros = 0
        self.recent = (7 * self.recent + 64 * length) // 8
        return wrap(-size if is_negative else size)


def read_short(block: Block, tag: int, count: int) -> list[int]:
    kind, length = divmod(tag, 64)
    predictor = read_predictor(block) if kind == STORED else Predictor(1, 0, [])
    start = block.signed()
    given = [] if kind == LEVEL else [start]
    track = Track(Predictor(0, start, []) if kind == LEVEL else predictor, start)
    decoder = RangeDecoder(block)
    model = Model(decoder, length + 1)
    for _ in range(count - len(given)):
        track.feed_mirrored(model.residual())
    decoder.finish()
    return given + track.values
