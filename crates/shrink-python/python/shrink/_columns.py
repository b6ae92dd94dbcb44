"""One pandas column or index level to what the format stores, and back."""

from __future__ import annotations

import datetime
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from . import _arguments

Label: TypeAlias = str | int | None
Piece: TypeAlias = tuple[NDArray[Any], NDArray[np.bool_] | None, list[str]]

# It starts the JSON that describes a frame.
DESCRIPTION_TAG = b"F"
_TEXT = "text"


class Given(NamedTuple):
    """A column as the native module takes it."""

    name: str
    dtype: str
    zone: str | None
    bounds: list[str] | None
    memory: NDArray[np.uint8]
    missing: NDArray[np.uint8] | None
    dictionary: list[str]


def label(given: object) -> Label:
    if isinstance(given, np.generic):
        given = given.item()
    if given is None or isinstance(given, str | int):
        return given
    raise TypeError(f"the label {given!r} cannot be stored: use a string or an integer")


def store(name: str, values: pd.Series[Any] | pd.Index[Any]) -> tuple[Given, dict[str, Any]]:
    """Returns an exact column, and what else it takes to restore its type."""
    dtype = values.dtype
    if isinstance(dtype, pd.CategoricalDtype):
        return _store_categories(name, pd.Categorical(values))
    note: dict[str, Any] = {} if isinstance(dtype, np.dtype | pd.DatetimeTZDtype) else {"dtype": _dtype_name(dtype)}
    missing = None if isinstance(dtype, np.dtype) and dtype.kind in "fiub" else np.asarray(values.isna())
    if dtype.kind == "M" and not isinstance(dtype, pd.ArrowDtype):
        times = pd.DatetimeIndex(values)
        stored = (times if times.tz is None else times.tz_convert(None)).to_numpy()
        return _given(name, stored, missing)._replace(zone=_zone_name(name, times.tz)), note
    if dtype.kind == "m" and isinstance(dtype, np.dtype):
        return _given(name, values.to_numpy().view(np.int64), missing), {"dtype": dtype.name}
    if dtype.kind in "fiub":
        plain = dtype if isinstance(dtype, np.dtype) else getattr(dtype, "numpy_dtype", None)
        if plain is not None and (plain.kind != "f" or plain.itemsize in (4, 8)):
            numbers = values.to_numpy() if missing is None else values.array.to_numpy(plain, na_value=plain.type(0))
            return _given(name, numbers.astype(plain.newbyteorder("="), copy=False), missing), note
    if pd.api.types.infer_dtype(values.dropna()) in ("string", "empty") and dtype.kind in "OU":
        codes, texts = pd.factorize(values)
        given = _given(name, codes.astype(np.uint32), missing)._replace(dtype=_TEXT, dictionary=list(texts))
        return given, note or {"dtype": "object"}
    raise TypeError(
        f"column {name!r} of type {dtype} cannot be stored: use numbers, booleans, datetime64, timedelta64, "
        "strings or categories"
    )


def _given(name: str, values: NDArray[Any], missing: NDArray[np.bool_] | None) -> Given:
    mask = _arguments.memory(missing) if missing is not None and missing.any() else None
    return Given(name, values.dtype.name, None, None, _arguments.memory(values), mask, [])


def _store_categories(name: str, values: pd.Categorical) -> tuple[Given, dict[str, Any]]:
    """Stores the values and not their codes, so that the command shows them too."""
    categories, codes = values.categories, np.asarray(values.codes)
    inner, note = store(name, categories)
    if inner.dtype == _TEXT:
        given = inner._replace(memory=_arguments.memory(codes.astype(np.uint32)))
    elif categories.dtype.kind in "fiub":
        # The code of a missing row is -1, which picks the added zero.
        padded = np.append(inner.memory.view(inner.dtype), np.zeros(1, inner.dtype))
        given = inner._replace(memory=_arguments.memory(padded[codes]))
    else:
        raise TypeError(f"column {name!r} has categories of type {categories.dtype}: use strings or numbers")
    note |= {"categories": categories.tolist(), "ordered": bool(values.ordered)}
    return given._replace(missing=_arguments.memory(codes < 0)), note


def _dtype_name(dtype: pd.api.extensions.ExtensionDtype) -> str:
    # Arrow's string type has the same name as pandas' own that is kept in Arrow.
    return "utf8[pyarrow]" if isinstance(dtype, pd.ArrowDtype) and str(dtype) == "string[pyarrow]" else str(dtype)


def _zone_name(column: str, zone: datetime.tzinfo | None) -> str | None:
    if zone is None:
        return None
    if name := getattr(zone, "key", None) or getattr(zone, "zone", None):
        return str(name)
    offset = zone.utcoffset(None)
    if offset is None or offset % datetime.timedelta(minutes=1):
        raise TypeError(f"column {column!r} has the time zone {zone!r}, which has no name: convert it to a ZoneInfo")
    return datetime.timezone(offset).tzname(None).removeprefix("UTC") or "UTC"


@dataclass(frozen=True)
class Column:
    """A stored column, and the pandas type to give it."""

    label: Label
    stored: str
    zone: str | None
    dtype: str | None
    categories: pd.CategoricalDtype | None

    @classmethod
    def of(cls, name: str, stored: str, zone: str | None, note: dict[str, Any], *, has_missing: bool) -> Column:
        dtype, categories = note.get("dtype"), None
        if "categories" in note:
            categories = pd.CategoricalDtype(pd.Index(note["categories"], dtype=dtype or stored), note["ordered"])
        if dtype is None and has_missing and stored != _TEXT and np.dtype(stored).kind in "iub":
            dtype = pd.array(np.empty(0, stored)).dtype.name
        return cls(note.get("label", name), stored, zone, dtype, categories)

    def restore(self, pieces: list[Piece]) -> pd.Series[Any]:
        masks = [np.zeros(len(values), bool) if mask is None else mask for values, mask, _ in pieces]
        missing = np.concatenate(masks) if any(mask is not None for _, mask, _ in pieces) else None
        values = self._join(pieces)
        if missing is not None and values.dtype.kind in "OM":
            values[missing] = None
        series: pd.Series[Any]
        if self.stored == _TEXT:
            series = pd.Series(values, dtype=self.dtype or _default_text_dtype(), copy=False)
        elif self.zone is not None:
            series = pd.Series(values, copy=False).dt.tz_localize("UTC").dt.tz_convert(self.zone)
        elif self.dtype is None:
            series = pd.Series(values, copy=False)
        elif self.dtype.startswith("timedelta64"):
            series = pd.Series(values.view(self.dtype), copy=False)
            series = series if missing is None else series.mask(missing)
        else:
            masked = {"f": pd.arrays.FloatingArray, "b": pd.arrays.BooleanArray}.get(
                values.dtype.kind, pd.arrays.IntegerArray
            )
            array = masked(values, np.zeros(len(values), bool) if missing is None else missing)
            series = pd.Series(array, copy=False).astype(pd.api.types.pandas_dtype(self.dtype))
        return series if self.categories is None else _categorise(series, self.categories)

    def _join(self, pieces: list[Piece]) -> NDArray[Any]:
        if self.stored == _TEXT:
            # The id of a missing row may be anything.
            parts = [np.array([*dictionary, None], object).take(ids, mode="clip") for ids, _, dictionary in pieces]
        else:
            parts = [values.view(self.stored) for values, _, _ in pieces]
        if len(parts) == 1:
            return parts[0]
        return np.concatenate(parts) if parts else np.empty(0, object if self.stored == _TEXT else self.stored)


def _default_text_dtype() -> Any:
    """Returns `object` before pandas 3, and `str` from then on."""
    return pd.Series([""]).dtype


def _categorise(values: pd.Series[Any], dtype: pd.CategoricalDtype) -> pd.Series[Any]:
    """Rows that were appended to the file may bring categories of their own."""
    added = pd.Index(values.dropna().unique()).difference(dtype.categories)
    return values.astype(pd.CategoricalDtype(dtype.categories.append(added), dtype.ordered) if len(added) else dtype)
