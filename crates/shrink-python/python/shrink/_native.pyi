from typing import IO, Any, TypeAlias, TypedDict, final, type_check_only

import numpy as np
from numpy.typing import NDArray

from ._arguments import Request, Settings
from ._places import Local, NativeSource
from ._stored import Given, Piece

__all__ = [
    "VERSION",
    "DamagedError",
    "Error",
    "Interruption",
    "append_columns",
    "append_file",
    "compare",
    "compress_columns",
    "compress_file",
    "compress_series",
    "crossings",
    "decompress_file",
    "decompress_npy",
    "decompress_series",
    "describe",
    "extents",
    "info",
    "is_moment",
    "join",
    "plan_columns",
    "plan_file",
    "read_table",
    "repack",
    "row_count",
    "segments",
    "split",
    "stats",
    "trim",
    "verify",
]

VERSION: str

class Error(ValueError): ...
class DamagedError(Error): ...

@final
class Interruption:
    def watch(self) -> None: ...
    def set(self) -> None: ...

# A user's file, or the header and the values of a `.npy` file.
_Input: TypeAlias = Local | tuple[bytes, NDArray[np.uint8]]
_Output: TypeAlias = str | IO[bytes]
# The JSON of `shrink info`, and NumPy's name for each column's type.
_Described: TypeAlias = tuple[str, list[str]]
# The first new row, the row after the last, and notices.
_Appended: TypeAlias = tuple[int, int, list[str]]
# The JSON of a plan, the arguments that would change each column, notices and warnings.
_Planned: TypeAlias = tuple[str, list[list[str]], list[str], list[str]]
# The type and the zone of an answer's times, and notices.
_Subject: TypeAlias = tuple[tuple[str, str | None] | None, list[str]]

@type_check_only
class _Compressed(TypedDict):
    # Empty if there was an output.
    file: bytes
    info: _Described
    notices: list[str]
    warnings: list[str]

def compress_series(series: Given, shape: tuple[int, ...], fortran_order: bool, settings: Settings) -> _Compressed: ...
def compress_columns(
    columns: list[Given], rows: int, description: dict[str, Any], output: _Output, settings: Settings
) -> _Compressed: ...
def compress_file(input: _Input, output: _Output | None, settings: Settings) -> _Compressed: ...
def plan_file(input: _Input, settings: Settings) -> _Planned: ...
def plan_columns(columns: list[Given], rows: int, description: dict[str, Any], settings: Settings) -> _Planned: ...
def decompress_series(source: NativeSource, error: list[str]) -> tuple[NDArray[Any], list[int], bool] | None: ...
def decompress_npy(source: NativeSource, error: list[str]) -> tuple[NDArray[np.uint8], list[str]]: ...
def decompress_file(
    source: NativeSource,
    output: _Output,
    request: Request,
    names: tuple[str, str],
    format: str | None,
    style: tuple[bool, bool],
) -> tuple[list[str], list[str]]: ...
def describe(source: NativeSource, dates: str | None) -> dict[str, Any]: ...
def read_table(source: NativeSource, request: Request) -> tuple[list[list[Piece]], list[str], list[str]]: ...
def is_moment(text: str) -> bool: ...
def info(source: NativeSource) -> _Described: ...
def row_count(source: NativeSource) -> int: ...
def segments(source: NativeSource, column: int) -> list[tuple[int, int, float, float]]: ...
def extents(source: NativeSource) -> list[tuple[int, int] | None]: ...
def verify(source: NativeSource) -> None: ...
def compare(source: NativeSource, original: _Input) -> str: ...
def stats(source: NativeSource, request: Request, every: str | None) -> tuple[_Subject, list[tuple[Any, ...]]]: ...
def crossings(
    source: NativeSource, request: Request, above: float | None, below: float | None
) -> tuple[_Subject, list[tuple[Any, ...]]]: ...
def append_file(path: str, more: _Input, settings: Settings) -> _Appended: ...
def append_columns(path: str, columns: list[Given], rows: int, description: dict[str, Any]) -> _Appended: ...
def repack(path: str) -> None: ...
def trim(source: NativeSource, output: _Output, error: list[str]) -> _Described: ...
def split(source: NativeSource, base: _Output, residuals: _Output, error: list[str]) -> _Described: ...
def join(base: NativeSource, residuals: _Input, output: _Output) -> _Described: ...
