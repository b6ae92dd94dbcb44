"""Linear prediction from earlier rows."""

from dataclasses import dataclass

from .arithmetic import I64_MAX, I64_MIN, f32, f32_from_integer, round_within, wrap
from .block import Block
from .cursor import require

MAX_LAG = 16384


@dataclass(frozen=True)
class Predictor:
    """The stored fields."""

    anchor: int
    drift: int
    taps: list[tuple[int, float]]


def read_predictor(block: Block) -> Predictor:
    anchor, drift, count = block.unsigned(), block.signed(), block.unsigned()
    require(anchor <= MAX_LAG and count <= 32, "a predictor is too large")
    taps = [(block.unsigned(), f32_from_integer(block.signed()) / 65536) for _ in range(count)]
    require(all(1 <= lag <= MAX_LAG for lag, _ in taps), "a lag is out of range")
    return Predictor(anchor, drift, taps)


class Track:
    """A predictor that runs along one sequence, in integers of 32 or 64 bits."""

    def __init__(self, predictor: Predictor, seed: int, bits: int = 64) -> None:
        self.predictor, self.seed, self.bits = predictor, seed, bits
        self.values: list[int] = []
        self.changes: list[float] = []
        self.sign = 1

    def start(self) -> int:
        anchor, drift = self.predictor.anchor, self.predictor.drift
        if anchor == 0:
            return drift
        if len(self.values) >= anchor:
            return drift + self.values[-anchor]
        return drift + (self.values[-1] if self.values else self.seed)

    def predict(self) -> int:
        total = 0.0
        for lag, weight in self.predictor.taps:
            change = self.changes[-lag] if lag <= len(self.changes) else 0.0
            total = f32(total + f32(weight * change))
        edges = (-(2**30), 2**30) if self.bits == 32 else (I64_MIN, I64_MAX)
        return wrap(self.start() + round_within(total, *edges), self.bits)

    def feed(self, value: int) -> None:
        is_anchored = len(self.values) >= self.predictor.anchor
        self.changes.append(f32_from_integer(wrap(value - self.start(), self.bits)) if is_anchored else 0.0)
        self.values.append(value)

    def feed_mirrored(self, residual: int) -> None:
        self.feed(wrap(self.predict() + self.sign * residual, self.bits))
        if residual < 0:
            self.sign = -self.sign
