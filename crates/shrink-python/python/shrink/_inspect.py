"""Looking inside a file without decoding its layers."""

import json
import math
from typing import Any, TypedDict

import numpy as np
from numpy.typing import NDArray

from . import _calls, _native, _places
from ._places import NativeSource, Source, StorageOptions

_SEGMENT = np.dtype([("start", np.int64), ("stop", np.int64), ("origin", np.float64), ("slope", np.float64)])


class LevelInfo(TypedDict):
    """The base or a layer: the bound asked for (none for the base), the error measured, and its size and share."""

    bound: float | None
    error: float
    bytes: int
    share: float


class ColumnInfo(TypedDict):
    """A column, with NumPy's name for its type as `dtype`.

    One that is always exact has no base. If it is `pointwise`, its bounds are fractions of each value. `fills` stand
    for no reading, and are exact; `key_fills` do so for only some keys. `side_bytes` hold its strings, or the spelling
    of a text file.
    """

    name: str
    dtype: str
    type: str
    unit: str | None
    zone: str | None
    always_exact: bool
    pointwise: bool
    missing: int
    fills: list[float]
    key_fills: list[float]
    fill_rows: int
    base: LevelInfo | None
    layers: list[LevelInfo]
    side_bytes: int


class Info(TypedDict):
    """A file. It has a shape if it was made from an array, and `text` tells how a text file was read."""

    source: str
    text: dict[str, Any] | None
    time: list[str]
    key: str | None
    fortran_order: bool
    rows: int
    chunks: int
    bytes: int
    mode: str
    shape: list[int] | None
    columns: list[ColumnInfo]


def info(source: Source, *, storage_options: StorageOptions = None) -> Info:
    """Return the rows, columns, bounds, achieved errors and sizes of a file, as `shrink info --json` does.

    Args:
        source: As for `decompress`.
        storage_options: As for `decompress`.

    Raises:
        shrink.DamagedError: The file is damaged, or is not in this format.
    """
    return contents(_places.source(source, storage_options))


def contents(source: NativeSource) -> Info:
    return parse(_calls.run(_native.info, source))


def parse(described: tuple[str, list[str]]) -> Info:
    """Takes the library's JSON, and NumPy's name for the type of each column."""
    text, dtypes = described
    parsed: Info = json.loads(text)
    for column, dtype in zip(parsed["columns"], dtypes, strict=True):
        column["dtype"] = dtype
        # JSON has null for an infinite error.
        for level in filter(None, [column["base"], *column["layers"]]):
            level["error"] = math.inf if level["error"] is None else level["error"]
    return parsed


def segments(
    source: Source, column: str | int | None = None, *, storage_options: StorageOptions = None
) -> NDArray[np.void]:
    """Return the lines of a column's base.

    Args:
        source: As for `decompress`.
        column: The column's name, which in a matrix is its number. It may be left out if only one column has a base.
        storage_options: As for `decompress`.

    Returns:
        A structured array with the fields `start`, `stop`, `origin` and `slope`. For `start <= row < stop`, the line
        is `origin + slope * (row - start)`. Decoding the base rounds that, and keeps it in range.

    Raises:
        shrink.Error: There is no such column with a base, or there are several.
    """
    native = _places.source(source, storage_options)
    names = {at: one["name"] for at, one in enumerate(contents(native)["columns"]) if not one["always_exact"]}
    found = [at for at, name in names.items() if column is None or name == str(column)]
    if len(found) != 1:
        raise _native.Error(f"column={column!r} does not pick one of the columns with a base: {list(names.values())}")
    return np.array(_native.segments(native, found[0]), _SEGMENT)
