"""Dask frames: a file for each partition that is written, and a partition for each chunk that is read."""

from __future__ import annotations

import contextlib
import glob
import os
import re
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import dask.dataframe as dd
import numpy as np
import pandas as pd
from dask.base import compute
from dask.delayed import delayed

from . import _arguments, _frame_writer, _native
from ._arguments import Bound, Dates, FrameBounds, Level, Mode, Path
from ._columns import Column
from ._frame_reader import Table


def write(folder: Path, frame: dd.DataFrame, error: FrameBounds, mode: Mode, base_error: Bound | None) -> list[str]:
    if not isinstance(frame, dd.DataFrame):
        raise TypeError(f"expected a Dask DataFrame, not {type(frame).__name__}")
    folder = os.path.abspath(folder)
    os.makedirs(folder, exist_ok=True)
    if _files_in(folder):
        raise FileExistsError(f"{folder!r} has .shrink files already: remove them, or choose another folder")
    partitions = frame.to_delayed()
    paths = [os.path.join(folder, f"part-{number:05}.shrink") for number in range(len(partitions))]
    # Only the first partition's index may count from 0, and all files need the same columns.
    tasks = [
        delayed(_frame_writer.write)(path, partition, error, mode, base_error, keep_row_numbers=True)
        for path, partition in zip(paths, partitions, strict=True)
    ]
    try:
        compute(*tasks)
    except BaseException:
        # What was written would be read as the whole frame.
        for path in paths:
            with contextlib.suppress(OSError):
                os.unlink(path)
        raise
    return paths


@dataclass(frozen=True)
class _Partition:
    table: Table
    rows: range
    extent: tuple[int, int] | None
    # Dask tells tasks apart by their arguments, and must not take a rewritten file for the old one.
    modified: int


def read(
    paths: Path | Iterable[Path],
    error: Level,
    columns: Sequence[Hashable] | None,
    dates: Dates,
    max_decoded: int | None,
) -> dd.DataFrame:
    files = [file for path in ([paths] if isinstance(paths, str | os.PathLike) else paths) for file in _expand(path)]
    if not files:
        raise FileNotFoundError("no paths were given")
    tables = _agree([Table.open(_arguments.source(file, max_decoded), dates) for file in files])
    partitions = [
        _Partition(table, range(first, stop), extent, os.stat(file).st_mtime_ns)
        for file, table in zip(files, tables, strict=True)
        for first, stop, extent in _native.chunks(table.source)
        if stop > first
    ] or [_Partition(tables[0], range(0), None, 0)]
    meta, _ = tables[0].read(error, columns, range(0), None, None)
    # Dask narrows `columns` to those that the computation uses.
    reader = _Reader(error, None if columns is None else list(columns))
    frame: dd.DataFrame = dd.from_map(
        reader, partitions, meta=meta, divisions=_divisions(partitions), label="read-shrink"
    )
    return frame


@dataclass(frozen=True)
class _Reader:
    error: Level
    columns: list[Hashable] | None

    def __call__(self, partition: _Partition, columns: list[Hashable] | None = None) -> pd.DataFrame:
        frame, notices = partition.table.read(
            self.error, self.columns if columns is None else columns, partition.rows, None, None
        )
        _arguments.warn(notices)
        return frame


def _files_in(folder: str) -> list[str]:
    return glob.glob(os.path.join(glob.escape(folder), "*.shrink"))


def _expand(path: Path) -> list[str]:
    """Returns the files in natural order, in which part-9 comes before part-10."""
    path = os.path.abspath(path)
    if os.path.isfile(path):
        return [path]
    files = _files_in(path) if os.path.isdir(path) else glob.glob(path)
    if not files:
        raise FileNotFoundError(f"no .shrink file matches {path!r}")
    return sorted(files, key=lambda file: re.sub(r"\d+", lambda digits: digits[0].zfill(20), file))


def _agree(tables: list[Table]) -> list[Table]:
    """Gives each column one type in all files, though only some have missing values or certain categories."""

    def outline(table: Table) -> object:
        return [(column.label, column.stored, column.zone) for column in table.columns], table.index

    for table in tables:
        if outline(table) != outline(tables[0]):
            path, first = table.source.place, tables[0].source.place
            raise _native.Error(f"{path!r} has the columns {outline(table)}, but {first!r} has {outline(tables[0])}")
    columns = [_widest(versions) for versions in zip(*(table.columns for table in tables), strict=True)]
    return [replace(table, columns=columns) for table in tables]


def _widest(versions: Sequence[Column]) -> Column:
    widest = next((column for column in versions if column.dtype is not None), versions[0])
    dtypes = [column.categories for column in versions if column.categories is not None]
    if not dtypes:
        return widest
    categories = dtypes[0].categories.append([dtype.categories for dtype in dtypes[1:]]).unique()
    return replace(widest, categories=pd.CategoricalDtype(categories, dtypes[0].ordered))


def _divisions(partitions: list[_Partition]) -> tuple[Any, ...] | None:
    """Returns the borders of the partitions, if the index is sorted and no value of it is in two of them."""
    extents = [partition.extent for partition in partitions if partition.extent and partition.table.is_sorted]
    if len(extents) < len(partitions) or any(before[1] >= after[0] for before, after in pairwise(extents)):
        return None
    index = partitions[0].table.columns[0]
    if index.categories is not None or not index.stored.startswith(("datetime64", "int")):
        return None
    borders = np.array([least for least, _ in extents] + [extents[-1][1]], index.stored)
    return tuple(index.restore([(borders, None, [])]))
