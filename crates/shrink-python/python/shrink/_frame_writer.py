"""A pandas frame to a file. The levels of the index are stored as the first columns, and the rest is said in JSON."""

from __future__ import annotations

import json
from collections.abc import Hashable, Mapping
from typing import Any, TypeAlias

import pandas as pd

from . import _arguments, _calls, _column_writer, _labels, _native, _places
from ._arguments import FrameBounds, Settings
from ._native import Error
from ._places import Remote, StorageOptions, Target
from ._stored import FRAME_TAG

Labelled: TypeAlias = "list[tuple[Hashable, pd.Index[Any] | pd.Series[Any]]]"


def write(
    target: Target | Remote,
    frame: pd.DataFrame,
    error: FrameBounds,
    settings: Settings,
    storage_options: StorageOptions = None,
    *,
    keep_row_numbers: bool = False,
) -> list[str]:
    """Returns warnings. An index that only counts the rows is left out, unless `keep_row_numbers` is set."""
    index = frame.index
    counts_rows = isinstance(index, pd.RangeIndex) and index.name is None and (index.start, index.step) == (0, 1)
    levels = [] if counts_rows and not keep_row_numbers and len(frame.columns) else index_levels(frame)
    columns = []
    notes = []
    for label, values in [*levels, *frame.items()]:
        name = "index" if label is None else str(label)
        column, note = _column_writer.store(name, values)
        columns.append(column)
        notes.append(note if isinstance(label, str) else note | {"label": _labels.encode(label)})

    numbers = {at: dtype.kind for at, dtype in enumerate(frame.dtypes) if dtype.kind in "fiu"}
    if isinstance(error, Mapping):
        places = [len(levels) + _number_column(frame, label, numbers) for label in error]
        settings = settings._replace(bounds=list(zip(places, map(_arguments.bounds, error.values()), strict=True)))
    for at, kind in numbers.items():
        if kind == "f" or len(numbers) == 1:
            columns[len(levels) + at] = columns[len(levels) + at]._replace(takes_bounds=True)

    description, warnings = _describe(frame, len(levels), notes)
    with _places.target(target, storage_options) as output:
        done = _calls.run(_native.compress_columns, columns, len(frame), description, output, settings)
    _calls.remark(done["notices"])
    return warnings + done["warnings"]


def index_levels(frame: pd.DataFrame) -> Labelled:
    # A level's name may be an integer too, and would win over its number.
    unnamed = frame.index.set_names([None] * frame.index.nlevels)
    return [(name, unnamed.get_level_values(level)) for level, name in enumerate(frame.index.names)]


def _number_column(frame: pd.DataFrame, label: Hashable, numbers: Mapping[int, str]) -> int:
    at = _arguments.position(list(frame.columns), label)
    if at not in numbers:
        raise Error(f"column {label!r} holds more than numbers, so it is always exact")
    return at


def _describe(frame: pd.DataFrame, levels: int, notes: list[dict[str, Any]]) -> tuple[bytes, list[str]]:
    """Returns the description that is stored, and warnings of what it lacks."""
    has_levels = isinstance(frame.columns, pd.MultiIndex)
    description = {
        "levels": levels,
        "columns": notes,
        "columns_name": _labels.encode(tuple(frame.columns.names) if has_levels else frame.columns.name),
        "freq": getattr(frame.index, "freqstr", None),
        "sorted_rows": len(frame) if levels == 1 and frame.index.is_monotonic_increasing else None,
    }
    if has_levels:
        description["columns_levels"] = True
    attrs = {}
    warnings = []
    for key, value in frame.attrs.items():
        try:
            attrs.update(json.loads(json.dumps({key: value}, default=_plain_number)))
        except (TypeError, ValueError):
            warnings.append(f"attrs[{key!r}] is not kept, since it cannot be written as JSON")
    if attrs:
        # As a string, since Python's JSON may have NaN in it, which other readers of the description refuse.
        description["attrs"] = json.dumps(attrs, separators=(",", ":"))
    return FRAME_TAG + json.dumps(description, separators=(",", ":")).encode(), warnings


def _plain_number(value: Any) -> Any:
    """Lets JSON take NumPy's numbers and arrays of them."""
    if getattr(getattr(value, "dtype", None), "kind", "O") not in "fiub":
        raise TypeError
    return value.tolist()
