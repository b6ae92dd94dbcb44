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

from . import _calls, _frame_writer, _native, _places
from ._arguments import FrameBounds, Request, Settings
from ._column_reader import Column
from ._frame_reader import Table
from ._places import NativeSource, Path, Ranges, Remote, Source, StorageOptions
from ._stored import TEXT, Stored


def write(
    folder: Path, frame: dd.DataFrame, error: FrameBounds, settings: Settings, storage_options: StorageOptions
) -> list[str]:
    if not isinstance(frame, dd.DataFrame):
        raise TypeError(f"expected a Dask DataFrame, not {type(frame).__name__}")
    place = _locate(folder, storage_options)
    if isinstance(place, Remote):
        place.fs.makedirs(place.path, exist_ok=True)
    else:
        os.makedirs(place, exist_ok=True)
    if _files_in(place):
        raise FileExistsError(f"{_name(place)!r} has .shrink files already: remove them, or choose another folder")
    partitions = frame.to_delayed()
    files = [_child(place, f"part-{number:05}.shrink") for number in range(len(partitions))]
    tasks = [
        delayed(_Writer(file, error, settings))(partition) for file, partition in zip(files, partitions, strict=True)
    ]
    try:
        warnings = compute(*tasks)
    except BaseException:
        # What was written would be read as the whole frame.
        for file in files:
            with contextlib.suppress(OSError):
                file.fs.rm_file(file.path) if isinstance(file, Remote) else os.unlink(file)
        raise
    _calls.warn(_common(warnings))
    return [_name(file) for file in files]


class _Writer:
    """Writes one partition. It is no data class, since Dask would take that apart."""

    def __init__(self, file: str | Remote, error: FrameBounds, settings: Settings) -> None:
        self.file = file
        self.error = error
        self.settings = settings

    def __call__(self, partition: pd.DataFrame) -> list[str]:
        # Only the first partition's index may count from 0, and all files need the same columns.
        return _frame_writer.write(self.file, partition, self.error, self.settings, keep_row_numbers=True)


def _common(warnings: Sequence[list[str]]) -> list[str]:
    """Returns the warnings that every partition gave, whatever their figures. One partition alone proves little."""

    def outline(warning: str) -> str:
        return re.sub(r"[\d.]+(e-?\d+)?", "", warning)

    outlines = [set(map(outline, of_partition)) for of_partition in warnings]
    return [warning for warning in warnings[0] if all(outline(warning) in known for known in outlines)]


@dataclass(frozen=True)
class _Partition:
    table: Table
    rows: tuple[int, int]
    extent: tuple[int, int] | None
    # Dask tells tasks apart by their arguments, and must not take a rewritten file for the old one.
    version: object


def read(
    paths: Source | Iterable[Source],
    request: Request,
    columns: list[Hashable] | None,
    max_decoded: int | None,
    storage_options: StorageOptions,
) -> dd.DataFrame:
    is_one = isinstance(paths, str | bytes | bytearray | memoryview | np.ndarray) or hasattr(paths, "read")
    several: Any = [paths] if is_one or not isinstance(paths, Iterable) else paths
    limit = _places.decoded_limit(max_decoded)
    sources = [NativeSource(place, limit) for path in several for place in _expand(path, storage_options)]
    if not sources:
        raise FileNotFoundError("no paths were given")
    dates: Any = request.dates
    tables = _agree([Table.of(Stored.open(source, dates)) for source in sources])
    partitions = [partition for table in tables for partition in _partitions(table)]
    partitions = partitions or [_Partition(tables[0], (0, 0), None, None)]
    meta = tables[0].read(request._replace(rows=(0, 0)), columns).frame
    reader = _Reader(request, columns, list(meta.columns))
    frame: dd.DataFrame = dd.from_map(
        reader, partitions, meta=meta, divisions=_divisions(partitions), label="read-shrink"
    )
    return frame


def _partitions(table: Table) -> list[_Partition]:
    stored = table.stored
    place = stored.source.place
    version = None
    if isinstance(place, str):
        version = os.stat(place).st_mtime_ns
    elif isinstance(place, Ranges) and isinstance(place.origin, Remote):
        version = place.origin.fs.ukey(place.origin.path)
    chunks = list(pairwise([0, *stored.chunk_ends]))
    extents = _native.extents(stored.source) if table.is_sorted else [None] * len(chunks)
    pairs = zip(chunks, extents, strict=False)
    return [_Partition(table, rows, extent, version) for rows, extent in pairs if rows[1] > rows[0]]


@dataclass(frozen=True)
class _Reader:
    request: Request
    asked: list[Hashable] | None
    labels: list[Hashable]

    def __call__(self, partition: _Partition, columns: list[Hashable]) -> pd.DataFrame:
        """Dask narrows `columns` to those that the computation uses. If it had a default, that would stand for none."""
        labels = self.asked if list(columns) == self.labels else columns
        outcome = partition.table.read(self.request._replace(rows=partition.rows), labels)
        _calls.warn(outcome.notices)
        return outcome.frame


def _locate(path: Path, storage_options: StorageOptions) -> str | Remote:
    """Workers may have another working directory."""
    place = _places.locate(path, storage_options)
    return os.path.abspath(place) if isinstance(place, str) else place


def _name(place: str | Remote) -> str:
    return place.name if isinstance(place, Remote) else place


def _child(folder: str | Remote, name: str) -> str | Remote:
    if isinstance(folder, Remote):
        return Remote(folder.fs, f"{folder.path.rstrip('/')}/{name}")
    return os.path.join(folder, name)


def _files_in(folder: str | Remote) -> Sequence[str | Remote]:
    if isinstance(folder, str):
        return glob.glob(os.path.join(glob.escape(folder), "*.shrink"))
    folder.fs.invalidate_cache(folder.path)
    paths = folder.fs.ls(folder.path, detail=False) if folder.fs.isdir(folder.path) else []
    return [Remote(folder.fs, path) for path in paths if path.endswith(".shrink")]


def _expand(given: Source, storage_options: StorageOptions) -> list[_places.Local | Ranges]:
    """Returns the files in natural order, in which part-9 comes before part-10."""
    if not isinstance(given, str | os.PathLike):
        place = _places.source(given, storage_options).place
        # An open file cannot be sent to a worker.
        if isinstance(place, Ranges) and not isinstance(place.origin, Remote):
            return [np.frombuffer(place.origin.fetch(0, place.size()), np.uint8)]
        return [place]
    path = _locate(given, storage_options)
    files: Sequence[str | Remote]
    if isinstance(path, str):
        files = [path] if os.path.isfile(path) else _files_in(path) if os.path.isdir(path) else glob.glob(path)
    else:
        files = _files_in(path) or [Remote(path.fs, found) for found in _remote_matches(path)]
    if not files:
        raise FileNotFoundError(f"no .shrink file matches {_name(path)!r}")
    files = sorted(files, key=lambda file: re.sub(r"\d+", lambda digits: digits[0].zfill(20), _name(file)))
    return [Ranges(file) if isinstance(file, Remote) else file for file in files]


def _remote_matches(pattern: Remote) -> list[str]:
    if pattern.fs.isfile(pattern.path):
        return [pattern.path]
    pattern.fs.invalidate_cache()
    return [path for path, entry in pattern.fs.glob(pattern.path, detail=True).items() if entry["type"] == "file"]


def _agree(tables: list[Table]) -> list[Table]:
    """Gives each column one type in all files, though only some have floats, missing values or certain categories."""

    def outline(table: Table) -> object:
        return [(column.label, _family(column), column.heading.zone) for column in table.columns], table.stored.index

    first = tables[0]
    for table in tables:
        if outline(table) != outline(first):
            raise _native.Error(
                f"{table.stored.source.name!r} has the columns {outline(table)}, "
                f"but {first.stored.source.name!r} has {outline(first)}"
            )
    widest = [_widest(versions) for versions in zip(*(table.columns for table in tables), strict=True)]
    return [
        replace(
            table, columns=[replace(wide, heading=own.heading) for wide, own in zip(widest, table.columns, strict=True)]
        )
        for table in tables
    ]


def _family(column: Column) -> str:
    """The columns of one family can be widened to one type."""
    dtype = column.dtype or ""
    if dtype.startswith(("time", "period", "date", "decimal")):
        return dtype
    if column.plain == TEXT or "arrow" in column.heading.note:
        return column.plain
    kind = np.dtype(column.plain).kind
    return "number" if kind in "fiu" and column.categories is None else "timestamp" if kind == "M" else column.plain


def _widest(versions: Sequence[Column]) -> Column:
    widest = next((column for column in versions if column.dtype is not None), versions[0])
    if any(column.plain != widest.plain for column in versions):
        plain = np.result_type(*(column.plain for column in versions))
        is_nullable = widest.dtype is not None and plain.kind in "iu"
        return replace(widest, plain=plain.name, dtype=pd.array(np.empty(0, plain)).dtype.name if is_nullable else None)
    dtypes = [column.categories for column in versions if column.categories is not None]
    if not dtypes:
        return widest
    categories = dtypes[0].categories.append([dtype.categories for dtype in dtypes[1:]]).unique()
    return replace(widest, categories=pd.CategoricalDtype(categories, dtypes[0].ordered))


def _divisions(partitions: list[_Partition]) -> tuple[Any, ...] | None:
    """Returns the borders of the partitions, if the index is sorted and no value of it is in two of them."""
    extents = [partition.extent for partition in partitions if partition.extent]
    if len(extents) < len(partitions) or any(before[1] >= after[0] for before, after in pairwise(extents)):
        return None
    index = partitions[0].table.columns[0]
    is_widened = any(partition.table.columns[0].heading.stored != index.plain for partition in partitions)
    if is_widened or index.categories is not None or not index.plain.startswith(("datetime64", "int")):
        return None
    borders = np.array(
        [least for least, _ in extents] + [extents[-1][1]], "int64" if "[" in index.plain else index.plain
    )
    return tuple(index.restore([(borders, None, [])]))
