"""Looking inside a file without decoding its layers."""

from typing import TypedDict

import numpy as np
from numpy.typing import NDArray

from . import _arguments, _native
from ._arguments import Source

_SEGMENT = np.dtype([("start", np.int64), ("stop", np.int64), ("origin", np.float64), ("slope", np.float64)])


class LevelInfo(TypedDict):
    """The base or a layer: the bound asked for (none for the base), the error measured, and its own size."""

    bound: float | None
    error: float
    bytes: int


class ColumnInfo(TypedDict):
    """A column. One that is always exact has no base. `side_bytes` hold its strings, or the spelling of a text file."""

    name: str
    dtype: str
    zone: str | None
    always_exact: bool
    missing: int
    base: LevelInfo | None
    layers: list[LevelInfo]
    side_bytes: int


class Info(TypedDict):
    """A file. It has a shape if it was made from an array."""

    rows: int
    chunks: int
    bytes: int
    mode: str
    shape: list[int] | None
    columns: list[ColumnInfo]


def info(source: Source) -> Info:
    """Return the rows, columns, bounds, achieved errors and sizes of a file, given its path or its bytes."""
    return _native.info(_arguments.source(source))


def segments(source: Source, column: str | int | None = None) -> NDArray[np.void]:
    """Return the lines of a column's base.

    Args:
        source: The path or the bytes of a file.
        column: The column's name, which in a matrix is its number. It may be left out if only one column has a base.

    Returns:
        A structured array with the fields `start`, `stop`, `origin` and `slope`. For `start <= row < stop`, the line
        is `origin + slope * (row - start)`. Decoding the base rounds that to a short decimal.

    Raises:
        shrink.Error: There is no such column with a base, or there are several.
    """
    native = _arguments.source(source)
    names = {at: one["name"] for at, one in enumerate(_native.info(native)["columns"]) if not one["always_exact"]}
    found = [at for at, name in names.items() if column is None or name == str(column)]
    if len(found) != 1:
        raise _native.Error(f"column={column!r} does not pick one of the columns with a base: {list(names.values())}")
    return np.array(_native.segments(native, found[0]), _SEGMENT)
