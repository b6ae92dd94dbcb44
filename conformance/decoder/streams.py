"""Integer streams, with a function for each tag."""

from itertools import accumulate

from .adaptive import AdaptiveIntegers
from .arithmetic import wrap
from .block import Block
from .cursor import Bits, require, unzigzag
from .predictor import Track, read_predictor
from .residuals import read_residuals


def read_stream(block: Block, count: int) -> list[int]:
    if count == 0:
        return []
    tag = block.byte()
    require(tag < len(READERS), f"stream tag {tag} is unknown")
    values = [wrap(value) for value in READERS[tag](block, count)]
    require(len(values) == count, "a stream has the wrong length")
    return values


def read_counted(block: Block) -> list[int]:
    """A count, and a stream of that many."""
    return read_stream(block, block.unsigned())


def constant(block: Block, count: int) -> list[int]:
    return [block.signed()] * count


def serial(block: Block, count: int) -> list[int]:
    predictor, first, recent = read_predictor(block), block.signed(), 16 * block.unsigned()
    integers, track = AdaptiveIntegers(block.section()), Track(predictor, first)
    for _ in range(count - 1):
        expected = (recent + 8) // 16
        residual = integers.integer(expected, expected)
        track.feed_mirrored(residual)
        recent = (3 * recent + 16 * residual.bit_length()) // 4
    return [first, *track.values]


def lanes(block: Block, count: int) -> list[int]:
    lane_count, is_wide, least, predictor = block.byte(), block.unsigned(), block.signed(), read_predictor(block)
    low_bits = []
    for seed, residuals in zip(read_stream(block, lane_count), read_residuals(block, lane_count, count), strict=True):
        track = Track(predictor, seed, bits=32)
        for residual in residuals:
            track.feed_mirrored(unzigzag(residual))
        low_bits += track.values
    if not is_wide:
        return [least + (bits - least) % 2**32 for bits in low_bits[:count]]
    values = [least]
    for bits, carry in zip(low_bits[:count], read_stream(block, count), strict=True):
        values.append(values[-1] + wrap(bits - values[-1], 32) + (carry << 32))
    return values[1:]


def scaled(block: Block, count: int) -> list[int]:
    least, factor = block.signed(), block.unsigned()
    return [value * factor + least for value in read_stream(block, count)]


def differences(block: Block, count: int) -> list[int]:
    first = block.signed()
    return list(accumulate(read_stream(block, count - 1), initial=first))


def ranks(block: Block, count: int) -> list[int]:
    entries = read_counted(block)
    return [entries[rank] for rank in read_stream(block, count)]


def runs(block: Block, count: int) -> list[int]:
    run_count = block.unsigned()
    lengths = read_stream(block, run_count - 1)
    lengths.append(count - sum(lengths))
    return [value for value, length in zip(read_stream(block, run_count), lengths, strict=True) for _ in range(length)]


def copies(block: Block, _count: int) -> list[int]:
    copy_count, literal_count = block.unsigned(), block.unsigned()
    gaps, distances, lengths = (read_stream(block, copy_count) for _ in range(3))
    literals = iter(read_stream(block, literal_count))
    values: list[int] = []
    for gap, distance, length in zip(gaps, distances, lengths, strict=True):
        values += [next(literals) for _ in range(gap)]
        for _ in range(length):
            values.append(values[-distance])
    return [*values, *literals]


def split(block: Block, count: int) -> list[int]:
    shift, least = block.unsigned(), block.signed()
    bits = Bits(block.take((count * shift + 7) // 8))
    return [(value << shift) + bits.take(shift) + least for value in read_stream(block, count)]


def channels(block: Block, count: int) -> list[int]:
    channel_count = block.unsigned()
    values = [0] * count
    for channel in range(channel_count):
        values[channel::channel_count] = read_stream(block, len(values[channel::channel_count]))
    return values


READERS = [constant, serial, lanes, scaled, differences, ranks, runs, copies, split, channels]
