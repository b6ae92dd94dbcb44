from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._arguments import NativeSource
from ._arrays import Settings
from ._columns import Given, Piece
from ._frame_reader import Request
from ._inspect import Info

__all__ = [
    "VERSION",
    "DamagedError",
    "Error",
    "chunks",
    "compress_npy",
    "compress_series",
    "decompress_npy",
    "decompress_series",
    "describe",
    "info",
    "read_table",
    "segments",
    "write_table",
]

VERSION: str

class Error(ValueError): ...
class DamagedError(Error): ...

def compress_series(
    values: NDArray[Any], dtype: str, shape: tuple[int, ...], fortran_order: bool, settings: Settings
) -> bytes: ...
def compress_npy(header: bytes, memory: NDArray[np.uint8], settings: Settings) -> bytes: ...
def decompress_series(source: NativeSource, error: str | None) -> tuple[NDArray[Any], list[int], bool] | None: ...
def decompress_npy(source: NativeSource, error: str | None) -> tuple[NDArray[np.uint8], list[str]]: ...
def info(source: NativeSource) -> Info: ...
def segments(source: NativeSource, column: int) -> list[tuple[int, int, float, float]]: ...
def chunks(source: NativeSource) -> list[tuple[int, int, tuple[int, int] | None]]: ...
def describe(
    source: NativeSource, dates: str | None
) -> tuple[list[tuple[str, str, str | None]], int | None, bytes]: ...
def read_table(source: NativeSource, request: Request) -> tuple[list[list[Piece]], list[str]]: ...
def write_table(
    path: str, columns: list[Given], rows: int, mode: str, base_error: str | None, description: bytes
) -> None: ...
