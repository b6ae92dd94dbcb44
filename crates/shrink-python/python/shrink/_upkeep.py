"""Changing compressed files: more rows, and fewer layers."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Unpack

import numpy as np
from numpy.typing import NDArray

from . import _arguments, _arrays, _calls, _files, _inspect, _native, _places, _tables
from ._arguments import Level, Settings
from ._files import Dialect
from ._inspect import Info
from ._places import NativeSource, Source, StorageOptions, Target
from ._stored import Stored
from ._tables import ArrowStream

if TYPE_CHECKING:
    import pandas as pd


def append(
    path: Target,
    more: pd.DataFrame | ArrowStream | NDArray[Any] | Source,
    *,
    missing: float | str | list[float | str] | None = None,
    storage_options: StorageOptions = None,
    **dialect: Unpack[Dialect],
) -> range:
    """Add rows to a file, within the file's own bounds, as `shrink append` does: all of them or none.

    Args:
        path: A path, which is changed in place under a lock. A URL or a file object is read whole and written back,
            so only one program at a time may append to it.
        more: A pandas frame, an Arrow table or a NumPy array; or a file of the kind that was compressed, as a path, a
            URL, bytes or a file object. The columns of a frame or table are matched by name, and converted to the
            file's types where that changes no value.
        missing: For text, as for `compress_file`.
        storage_options: As for `decompress`.
        dialect: For text, as for `compress_file`.

    Returns:
        The numbers of the new rows.

    Raises:
        shrink.Error: The rows have other columns, or values that the file's types cannot hold.
    """
    settings = _files.with_dialect(Settings(), dialect, missing)
    with _places.in_place(path, storage_options) as file:
        if _tables.is_pandas(more) or _tables.is_arrow(more):
            first, stop, notices = _append_table(file, more, dialect.get("dates"))
        elif isinstance(more, np.ndarray | list | tuple):
            array = _arrays.storable(more)
            npy = _arrays.as_npy(np.ascontiguousarray(array))
            first, stop, notices = _calls.run(_native.append_file, file, npy, settings)
        else:
            other: Any = more
            with _places.whole(other, storage_options) as rows:
                first, stop, notices = _calls.run(_native.append_file, file, rows, settings)
    _calls.remark(notices)
    return range(first, stop)


def _append_table(file: str, table: Any, dates: Any) -> tuple[int, int, list[str]]:
    """The library converts the columns. It takes those of Arrow as Parquet, which keeps more of their types."""
    stored = Stored.open(NativeSource(file), dates)
    if stored.parquet is not None:
        _arguments.require("pyarrow", "arrow")
        from . import _arrow_writer

        if _tables.is_pandas(table):
            table = _arrow_writer.from_pandas(table, [heading.name for heading in stored.headings])
        with _arrow_writer.as_parquet(table) as rows:
            return _calls.run(_native.append_file, file, rows, Settings())
    _arguments.require("pandas")
    from . import _frame_writer

    if not _tables.is_pandas(table):
        _arguments.require("pyarrow", "arrow")
        from . import _arrow_writer

        table = _arrow_writer.to_pandas(table)
    return _frame_writer.append(file, table)


def repack(path: Target, *, storage_options: StorageOptions = None) -> None:
    """Make the rows that were last appended compact, in a file that is finished, as `shrink repack` does.

    The arguments are those of `append`.
    """
    with _places.in_place(path, storage_options) as file:
        _calls.run(_native.repack, file)


def trim(source: Source, target: Target, error: Level, *, storage_options: StorageOptions = None) -> Info:
    """Copy a file without the layers that `error` does not need, as `shrink trim` does. Nothing is decoded.

    Args:
        source: As for `decompress`.
        target: As for `write`.
        error: The largest error that the new file has to meet, as for `decompress`.
        storage_options: As for `decompress`.

    Returns:
        What `info` tells of the new file.

    Raises:
        shrink.Error: The file is not stored as accurately as `error` asks, or `target` is the same file.
    """
    native = _places.source(source, storage_options)
    with _places.target(target, storage_options) as output:
        return _inspect.parse(_calls.run(_native.trim, native, output, _arguments.levels(error)))


def split(
    source: Source,
    base: Target,
    residuals: Target,
    error: Level = "base",
    *,
    storage_options: StorageOptions = None,
) -> Info:
    """Part a file at a level, as `shrink split` does. Nothing is decoded.

    Args:
        source: As for `decompress`.
        base: Where to write the base and the layers that `error` needs. It is a file that every function reads.
        residuals: Where to write the finer layers. Only `join` reads them.
        error: The largest error that `base` has to meet, as for `decompress`.
        storage_options: As for `decompress`.

    Returns:
        What `info` tells of `base`.

    Raises:
        shrink.Error: The file is not stored as accurately as `error` asks, or two of the files are the same.
    """
    native = _places.source(source, storage_options)
    with _places.target(base, storage_options) as kept, _places.target(residuals, storage_options) as rest:
        return _inspect.parse(_calls.run(_native.split, native, kept, rest, _arguments.levels(error)))


def join(base: Source, residuals: Source, target: Target, *, storage_options: StorageOptions = None) -> Info:
    """Restore, byte for byte, the file that was split into `base` and `residuals`, as `shrink join` does.

    Returns:
        What `info` tells of the restored file.

    Raises:
        shrink.Error: The residuals belong to another base.
    """
    native = _places.source(base, storage_options)
    with _places.whole(residuals, storage_options) as rest, _places.target(target, storage_options) as output:
        return _inspect.parse(_calls.run(_native.join, native, rest, output))
