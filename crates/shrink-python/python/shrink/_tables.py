"""The functions for pandas and Dask. They import those only when called, since both are optional."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from importlib.util import find_spec
from typing import TYPE_CHECKING

from . import _arguments
from ._arguments import Bound, Dates, FrameBounds, Level, Mode, Path, Source

if TYPE_CHECKING:
    import dask.dataframe as dd
    import pandas as pd

    from ._frame_reader import Rows, Time


def _require(extra: str) -> None:
    if find_spec(extra) is None:
        raise ModuleNotFoundError(f"this needs {extra}: install shrink-ts[{extra}]", name=extra)


def write(
    path: Path, frame: pd.DataFrame, error: FrameBounds = 0.0, *, mode: Mode = "fast", base_error: Bound | None = None
) -> None:
    """Write a pandas frame, with its index, types and missing values.

    Args:
        path: The file. One that exists is replaced once the new one is complete.
        frame: Columns of numbers, booleans, times, durations, strings or categories, labelled by strings or integers.
        error: Bounds as for `compress`. They apply to the float columns, and to an integer column if it is the only
            one of numbers. A dictionary gives bounds by column, and leaves the others exact. The index is exact.
        mode: As for `compress`.
        base_error: As for `compress`.

    Raises:
        TypeError: A column's type cannot be stored.
        shrink.Error: A bound is not valid, or names no column of numbers.
    """
    _require("pandas")
    from . import _frame_writer

    _frame_writer.write(path, frame, error, mode, base_error, keep_row_numbers=False)


def read(
    source: Source,
    error: Level = None,
    *,
    columns: Sequence[Hashable] | None = None,
    rows: Rows | None = None,
    start: Time | None = None,
    end: Time | None = None,
    dates: Dates = None,
    max_decoded: int | None = None,
) -> pd.DataFrame:
    """Read a pandas frame, fetching only the blocks that it needs.

    A file that `write` did not make is indexed by its first column of timestamps, if it has one.

    Args:
        source: The path or the bytes of a file.
        error: As for `decompress`.
        columns: The labels of the columns to read, in this order. The index is always read.
        rows: A slice, a range or a pair of row numbers, which excludes its end.
        start: The earliest time to read. One without a zone is in the file's. With no timestamps in the file, it is
            a value of the index.
        end: The first time not to read.
        dates: How to read the dates of a text file, where they could be day-first or month-first.
        max_decoded: As for `decompress`.

    Raises:
        shrink.DamagedError: The file is damaged, or is not in this format.
        shrink.Error: The file has no such column, accuracy or times.
    """
    _require("pandas")
    from . import _frame_reader

    table = _frame_reader.Table.open(_arguments.source(source, max_decoded), dates)
    frame, notices = table.read(error, columns, table.row_range(rows), start, end)
    _arguments.warn(notices)
    return frame


def write_dask(
    folder: Path, frame: dd.DataFrame, error: FrameBounds = 0.0, *, mode: Mode = "fast", base_error: Bound | None = None
) -> list[str]:
    """Compute a Dask frame, and write each partition to a file as `write` does.

    A relative bound is of each partition's own range, so it also holds for the whole frame's. If a partition fails,
    the files that were written by then are removed.

    Args:
        folder: Made if need be. Every worker must see it under this path.
        frame: The Dask frame.
        error: As for `write`.
        mode: As for `compress`.
        base_error: As for `compress`.

    Returns:
        The paths of the files, in order.

    Raises:
        FileExistsError: The folder has `.shrink` files, which would be read as part of the frame.
    """
    _require("dask")
    from . import _dask

    return _dask.write(folder, frame, error, mode, base_error)


def read_dask(
    paths: Path | Iterable[Path],
    error: Level = None,
    *,
    columns: Sequence[Hashable] | None = None,
    dates: Dates = None,
    max_decoded: int | None = None,
) -> dd.DataFrame:
    """Open files as a Dask frame with a partition for each chunk.

    Columns that the computation does not use are not read.

    Args:
        paths: A file, a folder of `.shrink` files or a glob pattern, or a list of these.
        error: As for `decompress`.
        columns: As for `read`.
        dates: As for `read`.
        max_decoded: As for `decompress`.

    Raises:
        FileNotFoundError: A path matches no file.
        shrink.Error: The files do not have the same columns.
    """
    _require("dask")
    from . import _dask

    return _dask.read(paths, error, columns, dates, max_decoded)
