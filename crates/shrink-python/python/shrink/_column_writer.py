"""One pandas column or index level to what the format stores, and a note of what else it takes to restore it."""

from __future__ import annotations

import datetime
from decimal import Decimal
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from . import _arguments, _labels
from ._stored import TEXT, Given

Noted: TypeAlias = tuple[Given, dict[str, Any]]

# For a column of Python objects, by what pandas finds them to be, the type that holds them with missing values.
_NULLABLE_TYPES = {"boolean": "boolean", "integer": "Int64", "floating": "Float64", "mixed-integer-float": "Float64"}


def store(name: str, values: pd.Series[Any] | pd.Index[Any]) -> Noted:
    """Returns an exact column and its note."""
    try:
        return _store(name, pd.Series(values.array, dtype=values.dtype, copy=False))
    except (TypeError, OverflowError) as error:
        raise TypeError(f"column {name!r} of type {values.dtype} cannot be stored: {error}") from None


def _store(name: str, values: pd.Series[Any]) -> Noted:
    dtype = values.dtype
    if isinstance(dtype, pd.CategoricalDtype):
        return _store_categories(name, pd.Categorical(values))
    if isinstance(dtype, np.dtype) and dtype.kind in "fiub" and (dtype.kind != "f" or dtype.itemsize in (4, 8)):
        numbers = values.to_numpy().astype(dtype.newbyteorder("="), copy=False)
        return _given(name, numbers, _missing_floats(numbers) if dtype.kind == "f" else None), {}
    missing = values.isna().to_numpy()
    if isinstance(dtype, pd.ArrowDtype) and (noted := _store_arrow(name, values, missing)):
        return noted
    if isinstance(dtype, pd.PeriodDtype):
        return _given(name, np.asarray(values.array.view("int64")), missing), {"dtype": str(dtype)}
    if dtype.kind == "M":
        times = pd.DatetimeIndex(values)
        stored = (times if times.tz is None else times.tz_convert(None)).to_numpy()
        return _given(name, stored, missing)._replace(zone=_labels.zone_name(times.tz)), {}
    if dtype.kind == "m":
        return _given(name, values.to_numpy().view(np.int64), missing), {"dtype": dtype.name}
    plain = getattr(dtype, "numpy_dtype", None)
    if dtype.kind in "fiub" and plain is not None and plain != np.float16:
        return _given(name, values.array.to_numpy(plain, na_value=plain.type(0)), missing), {"dtype": str(dtype)}
    if dtype.kind in "OU":
        return _store_objects(name, values, missing)
    raise TypeError("use numbers of 32 or 64 bits, booleans, times, durations, periods, strings or categories")


def _missing_floats(floats: NDArray[Any]) -> NDArray[np.bool_]:
    """The NaN with which pandas marks a missing value is one in any other source too. Other NaNs keep their bits."""
    bits = f"u{floats.itemsize}"
    missing: NDArray[np.bool_] = floats.view(bits) == np.array(np.nan, floats.dtype).view(bits)
    return missing


def _given(name: str, values: NDArray[Any], missing: NDArray[np.bool_] | None) -> Given:
    mask = _arguments.memory(missing) if missing is not None and missing.any() else None
    return Given(name, values.dtype.name, None, _arguments.memory(values), mask)


def _store_objects(name: str, values: pd.Series[Any], missing: NDArray[np.bool_]) -> Noted:
    present = values[~missing] if missing.any() else values
    kind = pd.api.types.infer_dtype(present)
    if kind in ("string", "empty"):
        return _text(name, values, missing), {"dtype": _text_type(values.dtype)}
    if kind in _NULLABLE_TYPES:
        if kind == "mixed-integer-float" and any(float(value) != value for value in present):
            raise TypeError("it mixes floats with integers that floats would round")
        column, note = _store(name, values.astype(pd.api.types.pandas_dtype(_NULLABLE_TYPES[kind])))
        return column, note | {"objects": True}
    if kind == "decimal":
        return _text(name, values.map(str, na_action="ignore").astype(object), missing), {
            "dtype": "decimal",
            **_decimal_digits(present),
        }
    if kind == "date" and not any(isinstance(value, datetime.datetime) for value in present):
        days = np.zeros(len(values), "datetime64[D]")
        days[~missing] = present.to_numpy()
        return _given(name, days.astype("datetime64[s]"), missing), {"dtype": "date"}
    if kind == "time" and all(value.tzinfo is None for value in present):
        microseconds = np.zeros(len(values), np.int64)
        microseconds[~missing] = [(t.hour * 3600 + t.minute * 60 + t.second) * 10**6 + t.microsecond for t in present]
        return _given(name, microseconds, missing), {"dtype": "time[us]"}
    if kind in ("datetime", "timedelta") and (typed := values.infer_objects()).dtype != object:
        return _store(name, typed)
    raise TypeError("its objects must be all strings, numbers, booleans, dates, decimals, or times in one zone")


def _text_type(dtype: object) -> str:
    # Arrow's string type has the same name as pandas' own that is kept in Arrow.
    if isinstance(dtype, pd.ArrowDtype):
        return "utf8[pyarrow]" if str(dtype) == "string[pyarrow]" else str(dtype)
    return str(dtype) if isinstance(dtype, pd.StringDtype) else "object"


def _decimal_digits(values: pd.Series[Any]) -> dict[str, int]:
    """Returns the most digits before the point and after it, which Arrow has to know in advance."""
    finite: list[Decimal] = [value for value in values if value.is_finite()]
    places = max((-int(value.as_tuple().exponent) for value in finite), default=0)
    return {"digits": max([1] + [value.adjusted() + 1 for value in finite]), "places": max(places, 0)}


def _text(name: str, values: pd.Series[Any], missing: NDArray[np.bool_]) -> Given:
    codes, distinct = pd.factorize(values)
    dictionary = list(distinct)
    # Some versions of pandas take strings of Python's for equal that differ only after a NUL.
    if not isinstance(values.array, pd.arrays.ArrowExtensionArray):
        present = values.to_numpy(object)[~missing]
        if (np.array(dictionary, object)[codes[~missing]] != present).any():
            places: dict[str, int] = {}
            codes[~missing] = [places.setdefault(text, len(places)) for text in present]
            dictionary = list(places)
    return _given(name, codes.astype(np.uint32), missing)._replace(dtype=TEXT, dictionary=dictionary)


def _store_arrow(name: str, values: pd.Series[Any], missing: NDArray[np.bool_]) -> Noted | None:
    """Stores the types whose values lie otherwise in Arrow than in NumPy."""
    import pyarrow as pa

    array = pa.chunked_array(values.array.__arrow_array__())
    kind = array.type
    note: dict[str, Any]
    if pa.types.is_dictionary(kind):
        return _store_categories(name, pd.Categorical(array.to_pandas()))
    if pa.types.is_decimal(kind):
        column = _text(name, pd.Series(array.cast(pa.string()).to_pylist(), dtype=object), missing)
        return column, {"dtype": "decimal", "digits": kind.precision - kind.scale, "places": kind.scale, "arrow": True}
    if pa.types.is_timestamp(kind):
        note = {}
    elif pa.types.is_date(kind):
        array, note = array.cast(pa.timestamp("s")), {"dtype": "date"}
    elif pa.types.is_duration(kind):
        note = {"dtype": f"timedelta64[{kind.unit}]"}
    elif pa.types.is_time(kind):
        unit = "ns" if kind.unit == "ns" else "us"
        array, note = array.cast(pa.time64(unit)), {"dtype": f"time[{unit}]"}
    else:
        return None
    ticks = array.cast(pa.int64()).fill_null(0).to_numpy()
    if pa.types.is_timestamp(array.type):
        column = _given(name, ticks.view(f"datetime64[{array.type.unit}]"), missing)._replace(zone=array.type.tz)
    else:
        column = _given(name, ticks, missing)
    return column, note | {"arrow": str(values.dtype)}


def _store_categories(name: str, values: pd.Categorical) -> Noted:
    """Stores the values and not their codes, so that the command shows them too."""
    categories = values.categories
    codes = np.asarray(values.codes)
    listing = {"categories": [_labels.encode(category) for category in categories], "ordered": bool(values.ordered)}
    if categories.dtype.kind in "fiub":
        column, note = store(name, categories)
        # The code of a missing row is -1, which picks the added zero.
        padded = np.append(column.memory.view(column.dtype), np.zeros(1, column.dtype))
        return _given(name, padded[codes], codes < 0), note | listing
    spellings = [str(category) for category in categories]
    if len(set(spellings)) < len(spellings):
        raise TypeError("two of its categories are spelled alike")
    are_strings = categories.dtype.kind in "OU" and all(isinstance(category, str) for category in categories)
    note = {"dtype": _text_type(categories.dtype)} if are_strings else {"spellings": spellings}
    return _given(name, codes.astype(np.uint32), codes < 0)._replace(dtype=TEXT, dictionary=spellings), note | listing
