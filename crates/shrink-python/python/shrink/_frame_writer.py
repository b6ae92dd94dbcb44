"""A pandas frame to a file. The levels of the index are stored as the first columns, and the rest is said in JSON."""

from __future__ import annotations

import contextlib
import json
import os
import uuid
from collections.abc import Hashable, Mapping
from typing import Any

import pandas as pd

from . import _arguments, _columns, _native
from ._arguments import Bound, FrameBounds, Mode, Path
from ._columns import Given
from ._native import Error


def write(
    path: Path, frame: pd.DataFrame, error: FrameBounds, mode: Mode, base_error: Bound | None, *, keep_row_numbers: bool
) -> None:
    """An index that only counts the rows is left out, unless `keep_row_numbers` is set."""
    if not isinstance(frame, pd.DataFrame):
        raise TypeError(f"expected a pandas DataFrame, not {type(frame).__name__}")
    index = frame.index
    counts_rows = isinstance(index, pd.RangeIndex) and index.name is None and (index.start, index.step) == (0, 1)
    levels = 0 if counts_rows and not keep_row_numbers and len(frame.columns) else index.nlevels
    labelled: list[tuple[Hashable, pd.Index[Any] | pd.Series[Any]]]
    labelled = [(index.names[level], index.get_level_values(level)) for level in range(levels)]
    labelled += frame.items()
    columns, notes = [], []
    for given_label, values in labelled:
        label = _columns.label(given_label)
        name = "index" if label is None else str(label)
        column, note = _columns.store(name, values)
        columns.append(column)
        notes.append(note if label == name else note | {"label": label})
    for at, bounds in _bounds_by_column(frame, error).items():
        columns[levels + at] = columns[levels + at]._replace(bounds=bounds)
    description = {
        "levels": levels,
        "columns": notes,
        "columns_name": _columns.label(frame.columns.name),
        "freq": getattr(index, "freqstr", None),
        "sorted_rows": len(frame) if levels == 1 and index.is_monotonic_increasing else None,
    }
    source = _columns.DESCRIPTION_TAG + json.dumps(description, separators=(",", ":")).encode()
    _replace(path, columns, len(frame), mode, _arguments.optional_bound(base_error), source)


def _bounds_by_column(frame: pd.DataFrame, error: FrameBounds) -> dict[int, list[str]]:
    """Returns the bounds of the columns that have a base, by their place in the frame."""
    kinds = {at: dtype.kind for at, dtype in enumerate(frame.dtypes) if dtype.kind in "fiu"}
    general = ["0"] if isinstance(error, Mapping) else _arguments.bounds(error)
    bounds = {at: general for at, kind in kinds.items() if kind == "f" or len(kinds) == 1}
    for label, own in error.items() if isinstance(error, Mapping) else ():
        at = _arguments.position(list(frame.columns), label)
        if at not in kinds:
            raise Error(f"column {label!r} holds more than numbers, so it is always exact")
        bounds[at] = _arguments.bounds(own)
    return bounds


def _replace(path: Path, columns: list[Given], rows: int, mode: Mode, base_error: str | None, source: bytes) -> None:
    """Writes under another name first, so that a failure spares the file that was there."""
    target = os.path.realpath(path)
    if os.path.exists(target) and not os.path.isfile(target):
        raise Error(f"{os.fspath(path)!r} is not a regular file")
    temporary = os.path.join(os.path.dirname(target), f".shrink-{uuid.uuid4().hex}")
    try:
        os.close(os.open(temporary, os.O_CREAT | os.O_EXCL, 0o666))
    except OSError as error:
        raise OSError(error.errno, error.strerror, os.fspath(path)) from None
    try:
        with contextlib.suppress(FileNotFoundError):
            os.chmod(temporary, os.stat(target).st_mode | 0o200)
        _native.write_table(temporary, columns, rows, mode, base_error, source)
        os.replace(temporary, target)
    except BaseException:
        os.unlink(temporary)
        raise
