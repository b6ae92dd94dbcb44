"""More rows, from a pandas frame, in the types that a file already has."""

from __future__ import annotations

from collections.abc import Hashable
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from . import _arguments, _column_writer, _labels
from ._frame_writer import index_levels
from ._native import Error
from ._stored import TEXT, Given, Heading, Stored

# The types whose stored values mean something other than what they are.
_MEANINGS = ("timedelta64", "period", "time[", "decimal")


def columns(stored: Stored, frame: pd.DataFrame) -> list[Given]:
    """Returns the frame's columns in the file's order. Levels of the index count as columns."""
    headings = stored.headings[: stored.width]
    labels = [_labels.decode(heading.note.get("label", heading.name)) for heading in headings]
    offered = [*index_levels(frame), *frame.items()]
    # Row numbers without a name are no data, unless the file has them too.
    if frame.index.names == [None] and frame.index.dtype.kind in "iu" and None not in labels:
        offered.pop(0)
    elif stored.clock == stored.width and isinstance(frame.index, pd.DatetimeIndex):
        # The columns tell the time themselves.
        offered.pop(0)
    result = []
    for heading, label in zip(headings, labels, strict=True):
        matches = [at for at, (own, _) in enumerate(offered) if _is_same(own, label)]
        if not matches:
            raise Error(f"the new rows have no column {label!r}: the file has {labels}")
        result.append(_conform(*_column_writer.store(heading.name, offered.pop(matches[0])[1]), heading, stored))
    if offered:
        raise Error(f"the file has no column {offered[0][0]!r}: leave it out, or start another file")
    return result


def _is_same(own: Hashable, label: Hashable) -> bool:
    """Only a frame has labels that are no strings, so in other files a matrix's column 0 is "0"."""
    return own == label or (own is not None and str(own) == label)


def _conform(column: Given, note: dict[str, Any], heading: Heading, stored: Stored) -> Given:
    """Converts a column to the file's type, if that changes no value."""
    is_text = column.dtype == TEXT
    values = column.memory.view(np.uint32 if is_text else column.dtype)
    missing = np.zeros(len(values), bool) if column.missing is None else column.missing.view(bool)
    held = np.dtype(np.uint32 if heading.stored == TEXT else heading.stored)
    if values.dtype.kind == "f" and held.kind != "f":
        missing = missing | np.isnan(values)
    wanted = heading.note.get("dtype", heading.stored)
    fault = f"column {heading.name!r} is {wanted} in the file, which cannot hold"
    if missing.any() and stored.frame and held.kind in "iub" and heading.stored != TEXT and not _has_gaps(heading):
        raise Error(f"{fault} missing values")

    if missing.all():
        values = np.zeros(len(values), held)
    elif _meaning(heading.stored, heading.zone, heading.note) != _meaning(column.dtype, column.zone, note):
        raise Error(f"{fault} {note.get('dtype', column.dtype)}" + (f" in {column.zone}" if column.zone else ""))
    elif "spellings" in heading.note and not set(column.dictionary or []) <= set(heading.note["spellings"]):
        raise Error(f"column {heading.name!r} has categories that are no strings, so it takes no new ones")
    elif any(note.get(key, 0) > heading.note.get(key, 0) for key in ("digits", "places")):
        raise Error(f"{fault} decimals with more digits than its first rows had")
    elif wanted.startswith("timedelta64"):
        values = _exactly(values.view(note["dtype"]), np.dtype(wanted), missing, fault)
    elif not is_text:
        values = _exactly(values, held, missing, fault)
    mask = _arguments.memory(missing) if missing.any() else None
    return Given(heading.name, heading.stored, heading.zone, _arguments.memory(values), mask, column.dictionary)


def _has_gaps(heading: Heading) -> bool:
    """Whether a frame's column of integers or booleans has a type that can hold missing values."""
    return "dtype" in heading.note or "categories" in heading.note


def _meaning(stored: str, zone: str | None, note: dict[str, Any]) -> str:
    """Values can be converted between the types that have the same meaning."""
    dtype: str = note.get("dtype", "")
    if dtype.startswith(_MEANINGS):
        return "duration" if dtype.startswith("timedelta64") else dtype
    if stored.startswith("datetime64"):
        return "date" if dtype == "date" else "instant" if zone else "wall time"
    return stored if stored in (TEXT, "bool") else "number"


def _exactly(values: NDArray[Any], dtype: np.dtype[Any], missing: NDArray[np.bool_], fault: str) -> NDArray[Any]:
    if values.dtype == dtype:
        return values
    with np.errstate(invalid="ignore", over="ignore"):
        converted = values.astype(dtype)
        is_changed = converted.astype(values.dtype) != values
    if values.dtype.kind in "fiu":
        # An integer that wraps round converts back to itself, and NaN equals nothing.
        is_changed = (is_changed | ((converted < 0) != (values < 0))) & (values == values)
    if (is_changed & ~missing).any():
        raise Error(f"{fault} the value {values[is_changed & ~missing][0]}")
    return converted
