"""Integer streams, with a function for each tag."""

from itertools import accumulate

from .adaptive import AdaptiveIntegers
from .arithmetic import wrap
from .block import Block
from .cursor import Bits, require, unzigzag
from .format1_residuals import read_format1_residuals
from .lanes import read_layout
from .predictor import Track, read_predictor
from .residuals import read_residuals
from .short import read_short

FIRST_SHORT_TAG = 64


def read_stream(block: Block, count: int) -> list[int]:
    if count == 0:
        return []
    tag = block.byte()
    require(tag < len(READERS) or tag >= FIRST_SHORT_TAG, f"stream tag {tag} is unknown")
    body = read_short(block, tag, count) if tag >= FIRST_SHORT_TAG else READERS[tag](block, count)
    values = [wrap(value) for value in body]
    require(len(values) == count, "a stream has the wrong length")
    return values


def read_counted(block: Block) -> list[int]:
    """A count, and a stream of that many."""
    return read_stream(block, block.unsigned())


def constant(block: Block, count: int) -> list[int]:
    return [block.signed()] * count


def format1_serial(block: Block, count: int) -> list[int]:
    predictor, first, recent = read_predictor(block), block.signed(), 16 * block.unsigned()
    integers, track = AdaptiveIntegers(block.section()), Track(predictor, first)
    for _ in range(count - 1):
        expected = (recent + 8) // 16
        residual = integers.integer(expected, expected)
        track.feed_mirrored(residual)
        recent = (3 * recent + 16 * residual.bit_length()) // 4
    return [first, *track.values]


def format1_lanes(block: Block, count: int) -> list[int]:
    lane_count, is_wide, least, predictor = block.byte(), block.unsigned(), block.signed(), read_predictor(block)
    low_bits = []
    seeds = read_stream(block, lane_count)
    for seed, residuals in zip(seeds, read_format1_residuals(block, lane_count, count), strict=True):
        track = Track(predictor, seed, bits=32)
        for residual in residuals:
            track.feed_mirrored(unzigzag(residual))
        low_bits += track.values
    if not is_wide:
        return [least + (bits - least) % 2**32 for bits in low_bits[:count]]
    return with_carries(least, low_bits[:count], read_stream(block, count))


def long(block: Block, count: int) -> list[int]:
    layout, predictor = read_layout(block, count), read_predictor(block)
    tracks = [Track(predictor, seed, bits=32) for seed in read_stream(block, layout.lanes)]
    for track, residuals in zip(tracks, read_residuals(block, layout), strict=True):
        for residual in residuals:
            track.feed_mirrored(residual)
    return layout.join([track.values for track in tracks])


def returns(block: Block, count: int) -> list[int]:
    layout = read_layout(block, count)
    seeds = read_stream(block, layout.lanes)
    return layout.join([returning_lane(*lane) for lane in zip(seeds, read_residuals(block, layout), strict=True)])


def returning_lane(seed: int, residuals: list[int]) -> list[int]:
    previous = last_left = left_before = wrap(seed, 32)
    direction = 1
    values = []
    for residual in residuals:
        step = residual - (residual > 0) + (residual < 0)
        value = {-1: last_left, 1: left_before}.get(residual, wrap(previous + direction * step, 32))
        if value != previous:
            direction = -1 if wrap(value - previous, 32) < 0 else 1
            left_before = left_before if value == last_left else last_left
            last_left, previous = previous, value
        values.append(value)
    return values


def wide(block: Block, count: int) -> list[int]:
    return with_carries(block.signed(), read_stream(block, count), read_stream(block, count))


def with_carries(start: int, low_bits: list[int], carries: list[int]) -> list[int]:
    values = [start]
    for bits, carry in zip(low_bits, carries, strict=True):
        values.append(values[-1] + wrap(bits - values[-1], 32) + (carry << 32))
    return values[1:]


def zeros(_block: Block, count: int) -> list[int]:
    return [0] * count


def listed(block: Block, count: int) -> list[int]:
    return [block.signed() for _ in range(count)]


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


READERS = [
    constant,
    format1_serial,
    format1_lanes,
    scaled,
    differences,
    ranks,
    runs,
    copies,
    split,
    channels,
    long,
    returns,
    wide,
    zeros,
    listed,
]
