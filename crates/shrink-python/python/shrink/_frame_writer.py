"""A pandas frame to a file. The levels of the index are the first columns, and a description says the rest."""

from __future__ import annotations

import json
from collections.abc import Hashable, Mapping
from typing import Any, NamedTuple, TypeAlias

import pandas as pd

from . import _arguments, _calls, _column_writer, _labels, _native, _places
from ._arguments import FrameBounds, Settings
from ._places import Remote, StorageOptions, Target
from ._stored import Given

Labelled: TypeAlias = "list[tuple[Hashable, pd.Index[Any] | pd.Series[Any]]]"


class Taken(NamedTuple):
    """A frame as the native module takes it."""

    columns: list[Given]
    rows: int
    description: dict[str, Any]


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
    taken, settings, warnings = prepare(frame, error, settings, keep_row_numbers=keep_row_numbers)
    with _places.target(target, storage_options) as output:
        done = _calls.run(_native.compress_columns, *taken, output, settings)
    _calls.remark(done["notices"])
    return warnings + done["warnings"]


def prepare(
    frame: pd.DataFrame, error: FrameBounds, settings: Settings, *, keep_row_numbers: bool = False
) -> tuple[Taken, Settings, list[str]]:
    """Returns the frame, the settings with its columns by number, and warnings of what will not be stored."""
    index = frame.index
    counts_rows = isinstance(index, pd.RangeIndex) and index.name is None and (index.start, index.step) == (0, 1)
    levels = [] if counts_rows and not keep_row_numbers and len(frame.columns) else _index_levels(frame)
    if isinstance(error, Mapping):
        # The library knows a column whose label repeats by a distinct name, and refuses one that is not there.
        labels = list(frame.columns)
        places = [len(levels) + labels.index(label) if label in labels else str(label) for label in error]
        settings = settings._replace(bounds=list(zip(places, map(_arguments.bounds, error.values()), strict=True)))
    taken = _take(frame, levels)
    description, warnings = _describe(frame, len(levels))
    return taken._replace(description=taken.description | description), settings, warnings


def append(path: str, frame: pd.DataFrame) -> tuple[int, int, list[str]]:
    """Returns the first new row, the row after the last, and notices."""
    return _calls.run(_native.append_columns, path, *_take(frame, _index_levels(frame)))


def _take(frame: pd.DataFrame, levels: Labelled) -> Taken:
    columns = []
    notes = []
    for label, values in [*levels, *frame.items()]:
        column, note = _column_writer.store("index" if label is None else str(label), values)
        columns.append(column)
        notes.append(note if isinstance(label, str) else note | {"label": _labels.encode(label)})
    return Taken(columns, len(frame), {"levels": len(levels), "columns": notes})


def _index_levels(frame: pd.DataFrame) -> Labelled:
    # A level's name may be an integer too, and would win over its number.
    unnamed = frame.index.set_names([None] * frame.index.nlevels)
    return [(name, unnamed.get_level_values(level)) for level, name in enumerate(frame.index.names)]


def _describe(frame: pd.DataFrame, levels: int) -> tuple[dict[str, Any], list[str]]:
    """Returns what there is to say of the frame as a whole, and warnings of what that lacks."""
    has_levels = isinstance(frame.columns, pd.MultiIndex)
    description = {
        "columns_name": _labels.encode(tuple(frame.columns.names) if has_levels else frame.columns.name),
        "freq": getattr(frame.index, "freqstr", None),
        "sorted_rows": len(frame) if levels == 1 and frame.index.is_monotonic_increasing else None,
        "columns_levels": has_levels,
    }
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
    return description, warnings


def _plain_number(value: Any) -> Any:
    """Lets JSON take NumPy's numbers and arrays of them."""
    if getattr(getattr(value, "dtype", None), "kind", "O") not in "fiub":
        raise TypeError
    return value.tolist()
