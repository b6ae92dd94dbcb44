"""A user's own file to a compressed one and back, and checking the one against the other."""

from __future__ import annotations

import json
from collections.abc import Hashable, Mapping, Sequence
from typing import Any, Literal, TypedDict, Unpack

import numpy as np
from numpy.typing import NDArray

from . import _arguments, _arrays, _calls, _inspect, _native, _places
from ._arguments import Bound, Dates, FrameBounds, Key, Keys, Level, Mode, Rows, Settings, Time, TimeColumns
from ._inspect import Info
from ._places import Source, StorageOptions, Target


class Dialect(TypedDict, total=False):
    """How to read a text file, in place of guesses. These are the command's flags, which docs/tables.md lists."""

    syntax: str
    separator: str
    decimal: str
    encoding: str
    skip_lines: int
    header_rows: int
    names: Sequence[str]
    comment: str
    dates: Literal["day-first", "month-first", "year-first"]
    time_format: str
    year: int
    # For every source, as for `write`.
    time: TimeColumns
    types: Mapping[str, Literal["text", "integer", "decimal", "hex", "time"]]


class LevelErrors(TypedDict):
    """The errors of one column at one level, each a decoded value less its original."""

    column: str
    level: str
    largest: float
    mean: float
    rms: float


def _dialect_flags(dialect: Mapping[str, Any], missing: object) -> list[tuple[str, str]]:
    """Returns the name and the value of each flag, as the command would be given them."""
    flags = [("missing", word) for word in _arguments.listed(missing) if isinstance(word, str)]
    for name, value in dialect.items():
        if name not in Dialect.__annotations__:
            raise TypeError(f"unexpected keyword argument {name!r}: the settings are {list(Dialect.__annotations__)}")
        if name == "types":
            flags += [("type", f"{column}={kind}") for column, kind in value.items()]
        elif name != "time" and value is not None:
            flags += [(name.replace("_", "-"), str(one)) for one in _arguments.listed(value)]
    return flags


def with_dialect(settings: Settings, dialect: Mapping[str, Any], missing: object) -> Settings:
    """Adds how to read a file, in which a missing value may be a word too."""
    numbers = [value for value in _arguments.listed(missing) if value is not None and not isinstance(value, str)]
    return settings._replace(
        missing=_arguments.missing_values(numbers),
        time=_arguments.time_columns(dialect.get("time")),
        dialect=_dialect_flags(dialect, missing),
    )


def compress_file(
    source: Source,
    target: Target,
    error: FrameBounds = (),
    *,
    mode: Mode | None = None,
    base_error: Bound | None = None,
    missing: float | str | Sequence[float | str] | None = None,
    find_fills: bool = True,
    key: Key = True,
    like: Source | None = None,
    dtype: str | None = None,
    storage_options: StorageOptions = None,
    **dialect: Unpack[Dialect],
) -> Info:
    """Compress a text, `.npy`, Parquet or raw file, gzipped or not, as `shrink compress` does.

    Without a bound, `decompress_file` gives the same bytes back, or for Parquet the same table.

    Args:
        source: A path, an fsspec URL, bytes or a binary file object.
        target: As for `write`.
        error: As for `write`.
        mode: As for `compress`.
        base_error: As for `compress`.
        missing: As for `compress`. In text, it may also be a word.
        find_fills: As for `compress`.
        key: As for `write`.
        like: As for `compress`.
        dtype: Takes the file for raw numbers of this type, such as "f32" or "i16x2".
        storage_options: As for `decompress`.
        dialect: Any of the settings that `Dialect` lists, such as `separator=";"` for text.

    Returns:
        What `info` tells of the new file.

    Raises:
        shrink.Error: The file cannot be read as a table, or an argument does not fit it.

    Warns:
        UserWarning: As for `compress`. The remarks that the command prints go to the logger "shrink".
    """
    settings = _arguments.settings(error, mode, base_error, None, find_fills, key, True, like, storage_options)
    settings = with_dialect(settings._replace(dtype=dtype), dialect, missing)
    with _places.whole(source, storage_options) as original, _places.target(target, storage_options) as output:
        done = _calls.run(_native.compress_file, original, output, settings)
    _calls.remark(done["notices"])
    _calls.warn(done["warnings"])
    return _inspect.parse(done["info"])


def decompress_file(
    source: Source,
    target: Target,
    error: Level = None,
    *,
    format: Literal["csv", "tsv", "npy", "raw", "parquet"] | None = None,
    plain: bool = False,
    escape_formulas: bool = False,
    salvage: bool = False,
    columns: Sequence[Hashable] | None = None,
    rows: Rows = None,
    start: Time = None,
    end: Time = None,
    zone: str | None = None,
    dates: Dates = None,
    keys: Keys = None,
    max_decoded: int | None = None,
    storage_options: StorageOptions = None,
) -> list[str]:
    """Restore the file that was compressed, or convert it, as `shrink decompress` does.

    The arguments from `columns` on are those of `read`.

    Args:
        source: As for `decompress`.
        target: As for `write`. The extension of a path or URL picks the format, and `.gz` gzips it.
        error: As for `decompress`.
        format: The format to write, whatever the target's name. The default is the source's.
        plain: Write clean text: UTF-8, commas, one header row, ISO timestamps and shortest numbers.
        escape_formulas: Write clean text, with an apostrophe before each cell that a spreadsheet would run.
        salvage: Write what is intact of a damaged file.

    Returns:
        A sentence for each loss, of which there are none without `salvage`.

    Raises:
        shrink.DamagedError: The file is damaged, or is not in this format.
        shrink.Error: The file has no such column, accuracy or times, or the format cannot hold it.

    Warns:
        UserWarning: For each thing that the format cannot carry.
    """
    opening = _places.damaged if salvage else _places.intact
    with opening(source, storage_options, max_decoded) as native, _places.target(target, storage_options) as output:
        request = _arguments.named_request(native, error, columns, rows, (start, end), zone, dates, keys)
        names = _places.name_of(source), _places.name_of(target)
        style = plain, escape_formulas
        notices, losses = _calls.run(_native.decompress_file, native, output, request, names, format, style)
    _calls.warn(notices)
    return losses


def verify(
    source: Source,
    against: Source | NDArray[Any] | None = None,
    *,
    max_decoded: int | None = None,
    storage_options: StorageOptions = None,
) -> list[LevelErrors]:
    """Check every checksum and decode every level, as `shrink verify` does. It returns only if all is well.

    Args:
        source: As for `decompress`.
        against: The file or array that was compressed. Each of its values is then compared with every level.
        max_decoded: As for `decompress`.
        storage_options: As for `decompress`.

    Returns:
        With `against`, the largest, mean and root-mean-square error of each column and level.

    Raises:
        shrink.DamagedError: The file is damaged, or is not in this format.
        shrink.Error: It does not hold the original within its bounds. The message names the column and the row.
    """
    native = _places.source(source, storage_options, max_decoded)
    if against is None:
        _calls.run(_native.verify, native)
        return []
    if isinstance(against, np.ndarray):
        report = _calls.run(_native.compare, native, _arrays.as_npy(_arrays.storable(against)))
    else:
        with _places.whole(against, storage_options) as original:
            report = _calls.run(_native.compare, native, original)
    levels: list[LevelErrors] = json.loads(report)
    return levels
