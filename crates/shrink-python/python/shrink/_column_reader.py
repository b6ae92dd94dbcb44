"""A stored column to a pandas column."""

from __future__ import annotations

import datetime
from collections.abc import Hashable
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from . import _labels
from ._stored import TEXT, Heading, Piece


@dataclass(frozen=True)
class Column:
    """A stored column, and the pandas type to give it."""

    heading: Heading
    label: Hashable
    # NumPy's type for the values. It is wider than the stored one where other files of a Dask frame need that.
    plain: str
    dtype: str | None
    categories: pd.CategoricalDtype | None

    @classmethod
    def of(cls, heading: Heading, *, has_missing: bool) -> Column:
        name, stored, _, note, _ = heading
        dtype = note.get("dtype")
        categories = None
        if "categories" in note:
            labels = [_labels.decode(category) for category in note["categories"]]
            inner = None if "spellings" in note else dtype or stored
            categories = pd.CategoricalDtype(pd.Index(labels, dtype=inner, tupleize_cols=False), note["ordered"])
        may_be_missing = has_missing or categories is not None
        if dtype is None and may_be_missing and stored != TEXT and np.dtype(stored).kind in "iub":
            dtype = pd.array(np.empty(0, stored)).dtype.name
        return cls(heading, _labels.decode(note.get("label", name)), stored, dtype, categories)

    def restore(self, pieces: list[Piece]) -> pd.Series[Any]:
        note = self.heading.note
        if "arrow" in note:
            return self._in_arrow(pieces)
        if self.plain == TEXT:
            return self._from_text(pieces)
        parts = [values.view(self.heading.stored).astype(self.plain, copy=False) for values, _, _ in pieces]
        values = _join(parts, self.plain)
        missing = _join([np.zeros(len(part), bool) if mask is None else mask for part, mask, _ in pieces], bool)
        series = self._from_numbers(values, missing)
        if note.get("objects"):
            return _objects(values, missing)
        if self.categories is None:
            return series
        return series.astype(_admit(self.categories, series.dropna().unique()))

    def _from_numbers(self, values: NDArray[Any], missing: NDArray[np.bool_]) -> pd.Series[Any]:
        dtype = self.dtype or ""
        if dtype.startswith("timedelta64"):
            values = values.view(dtype)
        elif dtype.startswith("period"):
            # A missing period has the bits of NaT.
            values = values.view("datetime64[ns]")
        if values.dtype.kind in "fmM" and missing.any():
            values[missing] = None
        series: pd.Series[Any] = pd.Series(values, copy=False)
        if self.heading.zone is not None:
            series = series.dt.tz_localize("UTC").dt.tz_convert(self.heading.zone)
            return series
        if dtype == "date":
            return _objects(values.astype("datetime64[D]"), missing)
        if dtype.startswith("time["):
            times = (np.datetime64(0, "us") + np.where(missing, 0, values)).astype(datetime.datetime)
            return _objects(np.array([time.time() for time in times], object), missing)
        if dtype.startswith("period"):
            return pd.Series(pd.arrays.PeriodArray(values.view(np.int64), dtype=pd.PeriodDtype(dtype)))
        if not dtype or values.dtype.kind == "m":
            return series
        nullable = {"f": pd.arrays.FloatingArray, "b": pd.arrays.BooleanArray}
        array = nullable.get(values.dtype.kind, pd.arrays.IntegerArray)(values, missing)
        return pd.Series(array, copy=False).astype(pd.api.types.pandas_dtype(dtype))

    def _from_text(self, pieces: list[Piece]) -> pd.Series[Any]:
        if self.categories is not None:
            return self._categorical(pieces, self.categories)
        parts = []
        for ids, missing, dictionary in pieces:
            entries = [Decimal(text or 0) for text in dictionary] if self.dtype == "decimal" else dictionary
            parts.append(_take(np.array([*entries, None], object), ids, missing))
        # The default for strings is `object` before pandas 3, and `str` from then on.
        dtype = object if self.dtype == "decimal" else self.dtype or pd.Series([""]).dtype
        return pd.Series(_join(parts, object), dtype=dtype, copy=False)

    def _categorical(self, pieces: list[Piece], dtype: pd.CategoricalDtype) -> pd.Series[Any]:
        note = self.heading.note
        own_labels = map(_labels.decode, note.get("categories", []))
        labels = dict(zip(note["spellings"], own_labels, strict=True)) if "spellings" in note else {}
        used = []
        for ids, missing, dictionary in pieces:
            present = np.flatnonzero(np.bincount(ids if missing is None else ids[~missing]))
            used += [labels.get(dictionary[at], dictionary[at]) for at in present]
        dtype = _admit(dtype, used)
        codes = {category: code for code, category in enumerate(dtype.categories)}
        parts = [
            _take(np.array([codes.get(labels.get(text, text), -1) for text in dictionary] + [-1]), ids, missing)
            for ids, missing, dictionary in pieces
        ]
        return pd.Series(pd.Categorical.from_codes(_join(parts, int), dtype=dtype))

    def _in_arrow(self, pieces: list[Piece]) -> pd.Series[Any]:
        import pyarrow as pa

        from . import _arrow_reader

        column = _arrow_reader.of_frame(self.heading)
        array = pa.chunked_array([column.array(piece) for piece in pieces], column.type)
        if isinstance(name := self.heading.note["arrow"], str):
            array = array.cast(pa.array(pd.Series(dtype=name)).type)
        return pd.Series(pd.arrays.ArrowExtensionArray(array))


def _objects(values: NDArray[Any], missing: NDArray[np.bool_]) -> pd.Series[Any]:
    objects = values.astype(object)
    objects[missing] = None
    return pd.Series(objects, dtype=object, copy=False)


def _take(entries: NDArray[Any], ids: NDArray[Any], missing: NDArray[np.bool_] | None) -> NDArray[Any]:
    """The last entry is that of the missing rows, whose own ids may be anything."""
    return entries.take(ids if missing is None else np.where(missing, len(entries) - 1, ids))


def _join(parts: list[NDArray[Any]], dtype: Any) -> NDArray[Any]:
    if len(parts) == 1:
        return parts[0]
    return np.concatenate(parts) if parts else np.empty(0, dtype)


def _admit(dtype: pd.CategoricalDtype, values: Any) -> pd.CategoricalDtype:
    """Rows that were appended to the file may bring categories of their own, which come last."""
    known = set(dtype.categories)
    added = [value for value in dict.fromkeys(values) if value not in known]
    if not added:
        return dtype
    return pd.CategoricalDtype(dtype.categories.append(pd.Index(added, dtype=dtype.categories.dtype)), dtype.ordered)
