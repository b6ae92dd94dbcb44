"""Checking the arguments that several functions share, and putting them as the native module takes them."""

import datetime
import operator
from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from importlib.util import find_spec
from numbers import Integral, Real
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import _native, _places
from ._native import Error
from ._places import NativeSource, Source, StorageOptions

Bound: TypeAlias = float | str
Bounds: TypeAlias = Bound | Sequence[Bound]
FrameBounds: TypeAlias = Bounds | Mapping[Any, Bounds]
Level: TypeAlias = Bound | Mapping[Any, Bound] | None
Mode: TypeAlias = Literal["fast", "best", "paper"]
Dates: TypeAlias = Literal["day-first", "month-first"] | None
Missing: TypeAlias = float | Sequence[float] | None
Key: TypeAlias = str | bool
TimeColumns: TypeAlias = str | Sequence[str] | bool
Keys: TypeAlias = Mapping[str, Any] | None
Rows: TypeAlias = slice | range | tuple[int | None, int | None] | None
Time: TypeAlias = str | datetime.date | datetime.time | datetime.timedelta | np.datetime64 | float | None

ALL_ROWS = range(2**63 - 1)


class Settings(NamedTuple):
    """How to compress. Each list of bounds is for a column by name or number, or with `None` for all columns."""

    bounds: Sequence[tuple[str | int | None, list[str]]] = ()
    base_error: str | None = None
    mode: str | None = None
    missing: Sequence[int | float] = ()
    find_fills: bool = True
    key: Key = True
    # No columns at all say that the rows have no time.
    time: list[str] | None = None
    like: NativeSource | None = None
    stable: bool = False
    dtype: str | None = None
    dialect: Sequence[tuple[str, str]] = ()


class Request(NamedTuple):
    """What to read."""

    error: Sequence[str] = ()
    names: Sequence[str] = ()
    # In place of `names`.
    numbers: list[int] | None = None
    rows: tuple[int, int] | None = None
    start: str | None = None
    end: str | None = None
    # In place of `start` and `end`: a column of numbers, its least wanted value, and the first that is too great.
    span: tuple[int, float | None, float | None] | None = None
    zone: str | None = None
    dates: str | None = None
    keys: tuple[str, list[str]] | None = None
    by: str | None = None
    missing: Sequence[int | float] = ()
    find_fills: bool = True


def require(module: str, extra: str | None = None) -> None:
    if find_spec(module) is None:
        raise ModuleNotFoundError(f"this needs {module}: install shrink-ts[{extra or module}]", name=module)


def bound(error: object) -> str:
    if isinstance(error, str):
        return error
    if isinstance(error, bool) or not isinstance(error, Real):
        raise TypeError(f'an error bound is a number or a percentage such as "0.1%" or "0.1%each", not {error!r}')
    nearest = float(error)
    # An integer may round up to a looser bound.
    return repr(float(np.nextafter(nearest, 0)) if isinstance(error, Integral) and nearest > int(error) else nearest)


def optional_bound(error: object) -> str | None:
    return None if error is None else bound(error)


def levels(error: Level) -> list[str]:
    """Spells the levels to read as the command takes them."""
    if isinstance(error, Mapping):
        return [f"{label}={bound(own)}" for label, own in error.items()]
    return [] if error is None else [bound(error)]


def listed(given: object) -> list[Any]:
    """Returns the items of a list, or a list of the one item."""
    if isinstance(given, np.ndarray):
        given = given.tolist()
    return list(given) if isinstance(given, list | tuple | set | frozenset) else [given]


def bounds(error: object) -> list[str]:
    return [bound(one) for one in listed(error)]


def number(given: object, role: str) -> int | float:
    if isinstance(given, bool) or not isinstance(given, Real):
        raise TypeError(f"{role} must be a number, not {given!r}")
    return int(given) if isinstance(given, Integral) else float(given)


def missing_values(missing: Missing) -> list[int | float]:
    return [] if missing is None else [number(value, "a missing value") for value in listed(missing)]


def settings(
    error: FrameBounds,
    mode: Mode | None,
    base_error: Bound | None,
    missing: Missing,
    find_fills: bool,
    key: Key = True,
    time: TimeColumns | None = True,
    like: Source | None = None,
    storage_options: StorageOptions = None,
) -> Settings:
    """Takes the labels of a dictionary of bounds for the names of columns."""
    by_column = error.items() if isinstance(error, Mapping) else [(None, error)] if listed(error) else []
    return Settings(
        bounds=[(str(label) if isinstance(error, Mapping) else None, bounds(own)) for label, own in by_column],
        base_error=optional_bound(base_error),
        mode=mode,
        missing=missing_values(missing),
        find_fills=find_fills,
        key=key if isinstance(key, bool) else str(key),
        time=time_columns(time),
        like=None if like is None else _places.source(like, storage_options),
    )


def time_columns(time: TimeColumns | None) -> list[str] | None:
    if time is False:
        return []
    return None if time is None or time is True else [str(label) for label in listed(time)] or None


def row_range(rows: Rows, count: Callable[[], int]) -> range:
    """Calls `count` for the file's number of rows only if a limit is counted from the end."""
    match rows:
        case None:
            return ALL_ROWS
        case slice(step=None | 1) | range(step=1):
            limits = rows.start, rows.stop
        case (first, stop) if not isinstance(rows, range):
            limits = first, stop
        case _:
            raise TypeError(f"rows must be a slice or a range with a step of 1, or a pair, not {rows!r}")
    is_from_end = any(limit is not None and operator.index(limit) < 0 for limit in limits)
    chosen = (range(count()) if is_from_end else ALL_ROWS)[slice(*limits)]
    return range(chosen.start, max(chosen.start, chosen.stop))


def moment(time: Time) -> str | None:
    """Spells a time as the library reads it."""
    if time is None:
        return None
    text = time.isoformat() if isinstance(time, datetime.date | datetime.time) else str(time)
    if isinstance(time, str | datetime.date | datetime.time | np.datetime64) and _native.is_moment(text):
        return text
    if isinstance(time, str) and find_spec("pandas"):
        import pandas as pd

        # Such as "1 June 2024".
        try:
            text = pd.Timestamp(time).isoformat()
        except ValueError:
            text = ""
        if _native.is_moment(text):
            return text
    raise Error(f'start and end must be times, such as "2024-06-01 12:30", not {time!r}')


def request(error: Level, rows: range, zone: object, dates: Dates, keys: Keys) -> Request:
    """Returns all of a request but its columns and times."""
    chosen_keys = None
    if keys is not None:
        if not isinstance(keys, Mapping) or len(keys) != 1:
            raise TypeError(f'keys must give the values of one column, as in {{"sensor": ["a", "b"]}}, not {keys!r}')
        ((name, values),) = keys.items()
        chosen_keys = str(name), ["" if value is None else str(value) for value in listed(values)]
    return Request(
        error=levels(error),
        rows=None if rows == ALL_ROWS else (rows.start, rows.stop),
        zone=None if zone is None else str(zone),
        dates=dates,
        keys=chosen_keys,
    )


def named_request(
    source: NativeSource,
    error: Level,
    columns: Iterable[Hashable] | None,
    rows: Rows,
    times: tuple[Time, Time],
    zone: str | None,
    dates: Dates,
    keys: Keys,
) -> Request:
    """Returns a request in the command's terms, which knows the columns by name and no index."""
    names = [] if columns is None else [str(label) for label in labels(columns)]
    if columns is not None and not names:
        raise Error("columns is empty: name at least one")
    chosen = row_range(rows, lambda: _native.row_count(source))
    return request(error, chosen, zone, dates, keys)._replace(names=names, start=moment(times[0]), end=moment(times[1]))


def labels(columns: Iterable[Hashable]) -> list[Hashable]:
    if isinstance(columns, str):
        raise TypeError(f"columns must be a list, such as [{columns!r}]")
    return list(columns)


def position(label: Hashable, known: Sequence[Hashable], names: Sequence[Hashable] = ()) -> int:
    """Finds the first column with this label, or else the one that the library's distinct `names` call so."""
    for candidates in (known, names):
        if label in candidates:
            return candidates.index(label)
    raise Error(f"no column {label!r}: the columns are {names if len(set(known)) < len(known) else known}")


def memory(array: NDArray[Any]) -> NDArray[np.uint8]:
    """Returns the bytes of an array in C order, copying only if they do not lie so."""
    return np.ascontiguousarray(array).reshape(-1).view(np.uint8)
