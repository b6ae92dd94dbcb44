"""Times the package beside the Rust library, pcodec and pysz, on one thread each, and prints a Markdown table.

The contenders take turns, and each one's best round counts. Every result is decoded and checked against its bound.
"""

import argparse
import os
import subprocess
import tempfile
import time
from collections import defaultdict
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from pcodec import ChunkConfig, standalone
from pysz import sz, szConfig, szErrorBoundMode

import shrink

Values = NDArray[np.float64]

LIBRARY = ["cargo", "run", "--quiet", "--release", "--package", "shrink-python", "--example", "time_library"]


class Codec(NamedTuple):
    name: str
    compress: Callable[[], Any]
    decompress: Callable[[Any], Values]


class Round(NamedTuple):
    compress: float
    decompress: float
    size: int


def codecs(values: Values, bound: float) -> list[Codec]:
    ours = Codec("shrink, Python", lambda: shrink.compress(values, bound), shrink.decompress)
    if bound == 0:
        return [
            ours,
            Codec("pcodec", lambda: standalone.simple_compress(values, ChunkConfig()), standalone.simple_decompress),
        ]
    config = szConfig()
    config.errorBoundMode, config.absErrorBound = szErrorBoundMode.ABS, bound
    # Just under twice the bound, so that a tie cannot miss it.
    step = 2 * bound * (1 - 1e-6)
    rounded = Codec(
        "rounding, then pcodec",
        lambda: standalone.simple_compress(np.rint(values / step).astype(np.int64), ChunkConfig()),
        lambda data: standalone.simple_decompress(data) * step,
    )
    sz3 = Codec(
        "pysz", lambda: sz.compress(values, config)[0], lambda data: sz.decompress(data, np.float64, values.shape)[0]
    )
    return [ours, rounded, sz3]


def run(codec: Codec, values: Values, bound: float) -> Round:
    start = time.perf_counter()
    data = codec.compress()
    compressed = time.perf_counter()
    decoded = codec.decompress(data)
    done = time.perf_counter()
    if not np.abs(decoded - values).max() <= bound:
        raise SystemExit(f"{codec.name} missed the bound {bound}")
    return Round(compressed - start, done - compressed, len(data))


def compare(values: Values, file: Path, bound: float, count: int) -> None:
    contenders = codecs(values, bound)
    rounds: dict[str, list[Round]] = defaultdict(list)
    command = [*LIBRARY, str(file), str(bound)]
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True, cwd=Path(__file__).parent
    ) as library:
        assert library.stdin
        assert library.stdout
        for _ in range(count):
            print(file=library.stdin, flush=True)
            compress, decompress = map(float, library.stdout.readline().split())
            rounds["shrink, Rust"].append(Round(compress, decompress, 0))
            for codec in contenders:
                rounds[codec.name].append(run(codec, values, bound))
    best = {name: np.min(results, axis=0) for name, results in rounds.items()}
    for name, (*seconds, size) in best.items():
        speeds = [
            f"{values.nbytes / own / 1e6:.0f} ({rust / own:.2f})"
            for own, rust in zip(seconds, best["shrink, Rust"], strict=False)
        ]
        print(f"| {bound:g} | {name} | {f'{values.nbytes / size:.2f}' if size else ''} | {' | '.join(speeds)} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("series", nargs="?", help="a .npy file of finite values [default: a generated random walk]")
    parser.add_argument("--bound", type=float, default=0.01)
    parser.add_argument("--rounds", type=int, default=7)
    arguments = parser.parse_args()
    os.environ.update(RAYON_NUM_THREADS="1", OMP_NUM_THREADS="1")
    if arguments.series:
        values = np.load(arguments.series).astype(np.float64).ravel()
    else:
        values = np.random.default_rng(0).normal(0, 0.02, 20_000_000).cumsum().round(3)
    print(f"{len(values):,} float64 values; speeds in MB/s, and over the Rust library's\n")
    print("| bound | codec | ratio | compress | decompress |\n|---|---|---|---|---|")
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "values")
        values.tofile(file)
        for bound in (0.0, arguments.bound):
            compare(values, file, bound, arguments.rounds)


if __name__ == "__main__":
    main()
