"""The functions for pandas, Arrow and Dask. They import those only when called, since all are optional."""

from __future__ import annotations

import sys
from collections.abc import Hashable, Iterable, Sequence
from typing import TYPE_CHECKING, Any, Protocol

from . import _arguments, _calls, _native, _places
from ._arguments import Bound, Dates, FrameBounds, Key, Keys, Level, Missing, Mode, Request, Rows, Time, TimeColumns
from ._places import NativeSource, Path, Source, StorageOptions, Target
from ._stored import Stored

if TYPE_CHECKING:
    import dask.dataframe as dd
    import pandas as pd
    import pyarrow as pa


class ArrowStream(Protocol):
    """A table that Arrow can read, such as one of pyarrow, Polars or DuckDB."""

    def __arrow_c_stream__(self, requested_schema: Any = None) -> object: ...


def is_pandas(given: object, kind: str = "DataFrame") -> bool:
    """Does not import pandas to find out."""
    pandas = sys.modules.get("pandas")
    return pandas is not None and isinstance(given, getattr(pandas, kind))


def is_arrow(given: object) -> bool:
    return hasattr(given, "__arrow_c_stream__") and not is_pandas(given) and not is_pandas(given, "Series")


def write(
    path: Target,
    frame: pd.DataFrame | ArrowStream,
    error: FrameBounds = (),
    *,
    mode: Mode | None = None,
    base_error: Bound | None = None,
    missing: Missing = None,
    find_fills: bool = True,
    key: Key = True,
    time: TimeColumns = True,
    like: Source | None = None,
    storage_options: StorageOptions = None,
) -> None:
    """Write a pandas frame, with its index, types and missing values, or any table that Arrow can read.

    Args:
        path: A path, an fsspec URL or a binary file object. An old file is replaced once the new one is complete.
        frame: A pandas frame, or anything that has `__arrow_c_stream__`. Its columns hold numbers, booleans, times,
            dates, durations, periods, decimals, strings or categories.
        error: Bounds as for `compress`. They reach the columns that hold readings, which `plan` shows. A dictionary
            gives bounds by column, and leaves the others exact. The index is exact.
        mode: As for `compress`.
        base_error: As for `compress`.
        missing: As for `compress`.
        find_fills: As for `compress`.
        key: The column that tells which sensor a row belongs to. True looks for one, and False does not.
        time: The column that tells a row's time, or several from the year to the second. True and False are as for
            `key`. The columns come back as they were written, whichever tell the time.
        like: As for `compress`.
        storage_options: As for `decompress`.

    Raises:
        TypeError: A column's type cannot be stored.
        shrink.Error: A bound is not valid, or names no column of numbers.

    Warns:
        UserWarning: As for `compress`, and for each of the frame's `attrs` that JSON cannot hold.
    """
    settings = _arguments.settings(error, mode, base_error, missing, find_fills, key, time, like, storage_options)
    if is_arrow(frame):
        _arguments.require("pyarrow", "arrow")
        from . import _arrow_writer

        with _arrow_writer.as_parquet(frame) as rows, _places.target(path, storage_options) as output:
            done = _calls.run(_native.compress_file, rows, output, settings)
        _calls.remark(done["notices"])
        _calls.warn(done["warnings"])
        return
    _arguments.require("pandas")
    import pandas as pd

    from . import _frame_writer

    if not isinstance(frame, pd.DataFrame):
        raise TypeError(f"expected a pandas DataFrame or an Arrow table, not {type(frame).__name__}")
    _calls.warn(_frame_writer.write(path, frame, error, settings, storage_options))


def _open(
    source: NativeSource, error: Level, rows: Rows, start: Time, end: Time, zone: str | None, dates: Dates, keys: Keys
) -> tuple[Stored, Request]:
    stored = Stored.open(source, dates)
    request = _arguments.request(error, _arguments.row_range(rows, lambda: stored.rows), zone, dates, keys)
    return stored, stored.between(request, start, end)


def read(
    source: Source,
    error: Level = None,
    *,
    columns: Sequence[Hashable] | None = None,
    rows: Rows = None,
    start: Time = None,
    end: Time = None,
    zone: str | None = None,
    dates: Dates = None,
    keys: Keys = None,
    max_decoded: int | None = None,
    storage_options: StorageOptions = None,
) -> pd.DataFrame:
    """Read a pandas frame, fetching only the blocks that it needs.

    A file that was not made from a pandas frame is indexed by its time, if it was text or has that as timestamps.

    Args:
        source: As for `decompress`.
        error: As for `decompress`.
        columns: The labels of the columns to read, in this order. The index is always read.
        rows: A slice, a range or a pair of row numbers, which excludes its end.
        start: The earliest time to read. One without a zone is in the file's: if the clocks show it twice it is the
            earlier, and if they skip it, it moves on by the gap. With no timestamps in the file, a number is a
            value of the index.
        end: The first time not to read.
        zone: The zone of `start` and `end`, in place of the file's.
        dates: How to read the dates of a text file, where they could be day-first or month-first.
        keys: Only the rows with these values in one column, as in `{"sensor": ["a", "b"]}`.
        max_decoded: As for `decompress`.
        storage_options: As for `decompress`.

    Raises:
        shrink.DamagedError: The file is damaged, or is not in this format.
        shrink.Error: The file has no such column, accuracy or times.
    """
    _arguments.require("pandas")
    from ._frame_reader import Table

    native = _places.source(source, storage_options, max_decoded)
    stored, request = _open(native, error, rows, start, end, zone, dates, keys)
    outcome = Table.of(stored).read(request, columns)
    _calls.warn(outcome.notices)
    return outcome.frame


def salvage(
    source: Source,
    error: Level = None,
    *,
    columns: Sequence[Hashable] | None = None,
    dates: Dates = None,
    max_decoded: int | None = None,
    storage_options: StorageOptions = None,
) -> tuple[pd.DataFrame, list[str]]:
    """Read what is intact of a file that is damaged or cut short. The arguments are those of `read`.

    Returns:
        The frame, and a sentence for each loss: rows that are left out, or that are coarser than was asked.

    Raises:
        shrink.DamagedError: Not even the header can be found.
    """
    _arguments.require("pandas")
    from ._frame_reader import Table

    with _places.damaged(source, storage_options, max_decoded) as native:
        stored, request = _open(native, error, None, None, None, None, dates, None)
        outcome = Table.of(stored).read(request, columns)
    _calls.warn(outcome.notices)
    return outcome.frame, outcome.losses


def read_arrow(
    source: Source,
    error: Level = None,
    *,
    columns: Sequence[Hashable] | None = None,
    rows: Rows = None,
    start: Time = None,
    end: Time = None,
    zone: str | None = None,
    dates: Dates = None,
    keys: Keys = None,
    max_decoded: int | None = None,
    storage_options: StorageOptions = None,
) -> pa.RecordBatchReader:
    """Stream Arrow record batches, one for each chunk, for pyarrow, Polars or DuckDB. It does not need pandas.

    The arguments are those of `read`, but the levels of an index are columns like the others, which `columns` has to
    name. NaN becomes null where the source had no nulls of its own, as when pandas writes Parquet.

    Returns:
        A reader that decodes each chunk when it is asked for it, and can be gone through once.

    Raises:
        shrink.DamagedError: The file is not in this format. Damage to a chunk shows when that is read.
        shrink.Error: The file has no such column or times.
    """
    _arguments.require("pyarrow", "arrow")
    from . import _arrow_reader

    native = _places.source(source, storage_options, max_decoded)
    stored, request = _open(native, error, rows, start, end, zone, dates, keys)
    return _arrow_reader.read(stored, request, columns)


def write_dask(
    folder: Path,
    frame: dd.DataFrame,
    error: FrameBounds = (),
    *,
    mode: Mode | None = None,
    base_error: Bound | None = None,
    missing: Missing = None,
    find_fills: bool = True,
    key: Key = True,
    time: TimeColumns = True,
    like: Source | None = None,
    storage_options: StorageOptions = None,
) -> list[str]:
    """Compute a Dask frame, and write each partition to a file as `write` does, with the same arguments.

    A relative bound is of each partition's own range, so it also holds for the whole frame's. If a partition fails,
    the files that were written by then are removed.

    Args:
        folder: A path that every worker sees, or an fsspec URL. It is made if need be.
        frame: The Dask frame.

    Returns:
        The paths or URLs of the files, in order.

    Raises:
        FileExistsError: The folder has `.shrink` files, which would be read as part of the frame.
    """
    _arguments.require("dask")
    from . import _dask

    settings = _arguments.settings(error, mode, base_error, missing, find_fills, key, time, like, storage_options)
    return _dask.write(folder, frame, error, settings, storage_options)


def read_dask(
    paths: Source | Iterable[Source],
    error: Level = None,
    *,
    columns: Sequence[Hashable] | None = None,
    dates: Dates = None,
    max_decoded: int | None = None,
    storage_options: StorageOptions = None,
) -> dd.DataFrame:
    """Open files as a Dask frame with a partition for each chunk. The other arguments are those of `read`.

    Columns that the computation does not use are not read. A column of integers in one file and of floats in another
    is read as floats.

    Args:
        paths: A file, a folder of `.shrink` files or a glob pattern, as a path or an fsspec URL; bytes or a file
            object; or a list of these.

    Raises:
        FileNotFoundError: A path matches no file.
        shrink.Error: The files do not have the same columns.
    """
    _arguments.require("dask")
    from . import _dask

    request = Request(error=_arguments.levels(error), dates=dates)
    labels = None if columns is None else _arguments.labels(columns)
    return _dask.read(paths, request, labels, max_decoded, storage_options)
