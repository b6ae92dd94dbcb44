"""A file to a pandas frame."""

from __future__ import annotations

import contextlib
import datetime
import json
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any, NamedTuple, TypeAlias

import numpy as np
import pandas as pd

from . import _arguments, _native
from ._arguments import Dates, Level, NativeSource
from ._columns import DESCRIPTION_TAG, Column
from ._native import Error

Rows: TypeAlias = slice | range | tuple[int | None, int | None]
Time: TypeAlias = str | datetime.date | np.datetime64 | float

_NANOSECONDS = {"s": 10**9, "ms": 10**6, "us": 10**3, "ns": 1}


class Request(NamedTuple):
    columns: list[int]
    error: str | None
    rows: tuple[int, int]
    span: tuple[int, float | None, float | None] | None
    dates: str | None


@dataclass(frozen=True)
class Table:
    """A file, and the frame that it stands for."""

    source: NativeSource
    dates: Dates
    rows: int
    columns: list[Column]
    index: list[int]
    clock: int | None
    columns_name: Hashable
    freq: str | None
    is_sorted: bool

    @classmethod
    def open(cls, source: NativeSource, dates: Dates) -> Table:
        headings, clock, stored = _native.describe(source, dates)
        info = _native.info(source)
        description = json.loads(stored[1:]) if stored.startswith(DESCRIPTION_TAG) else {}
        notes = description.get("columns", [{}] * len(headings))
        columns = [
            Column.of(*heading, note, has_missing=figures["missing"] > 0)
            for heading, note, figures in zip(headings, notes, info["columns"], strict=True)
        ]
        time_index = [] if clock is None else [clock]
        index = list(range(description["levels"])) if description else time_index
        is_sorted = description.get("sorted_rows") == info["rows"]
        name, freq = description.get("columns_name"), description.get("freq")
        return cls(source, dates, info["rows"], columns, index, clock, name, freq, is_sorted)

    def row_range(self, rows: Rows | None) -> range:
        match rows:
            case None:
                return range(self.rows)
            case slice(step=None | 1) | range(step=1):
                return range(self.rows)[rows.start : rows.stop]
            case (first, stop) if not isinstance(rows, range):
                return range(self.rows)[first:stop]
        raise TypeError(f"rows must be a slice or a range with a step of 1, or a pair, not {rows!r}")

    def read(
        self, error: Level, labels: Sequence[Hashable] | None, rows: range, start: Time | None, end: Time | None
    ) -> tuple[pd.DataFrame, list[str]]:
        """Returns the frame, and what it lacks of the source."""
        chosen = self._positions(labels)
        span = None if start is None and end is None else self._span(start, end)
        # With no column at all, the first tells the number of rows.
        positions = self.index + chosen or [0]
        request = Request(
            positions, _arguments.optional_bound(error), (rows.start, max(rows.start, rows.stop)), span, self.dates
        )
        pieces, notices = _native.read_table(self.source, request)
        # Taking each out of the list frees its pieces as soon as they are joined.
        series = [self.columns[at].restore(pieces.pop(0)) for at in positions]
        levels, values = series[: len(self.index)], series[len(self.index) :][: len(chosen)]
        frame = pd.DataFrame(dict(enumerate(values)), index=pd.RangeIndex(len(series[0])), copy=False)
        frame.columns = pd.Index([self.columns[at].label for at in chosen], name=self.columns_name)
        if levels:
            frame.index = self._index(levels)
        elif span is None:
            frame.index += rows.start
        return frame, notices

    def _positions(self, labels: Sequence[Hashable] | None) -> list[int]:
        if labels is None:
            return [at for at in range(len(self.columns)) if at not in self.index]
        if isinstance(labels, str):
            raise TypeError(f"columns must be a list, such as [{labels!r}]")
        values = self._positions(None)
        known = [self.columns[at].label for at in values]
        in_index = {self.columns[at].label for at in self.index}
        return [
            values[_arguments.position(known, label)] for label in labels if label in known or label not in in_index
        ]

    def _index(self, levels: list[pd.Series[Any]]) -> pd.Index[Any]:
        names = [self.columns[at].label for at in self.index]
        if len(levels) > 1:
            return pd.MultiIndex.from_arrays(levels, names=names)
        index: pd.Index[Any] = pd.Index(levels[0], dtype=levels[0].dtype, name=names[0])
        if self.freq is not None:
            # Appended rows need not keep the frequency.
            with contextlib.suppress(ValueError):
                index.freq = self.freq  # type: ignore[attr-defined]
        return index

    def _span(self, start: Time | None, end: Time | None) -> tuple[int, float | None, float | None]:
        if self.clock is None and not self.index:
            raise Error("the file has no timestamps and no index: choose rows with `rows`")
        at = self.index[0] if self.clock is None else self.clock
        first, last = (None if time is None else _stored_time(self.columns[at], time) for time in (start, end))
        return at, first, last


def _stored_time(column: Column, time: Time) -> float:
    """Returns the least stored value that is not before `time`."""
    if (column.dtype or "").startswith("timedelta64"):
        return _count(pd.Timedelta(time).to_timedelta64(), str(column.dtype))  # type: ignore[arg-type]
    if not column.stored.startswith("datetime64"):
        if not isinstance(time, Real) or np.isnan(float(time)):
            raise Error(f"the file has no timestamps, so start and end must be numbers of its index, not {time!r}")
        return int(time) if isinstance(time, Integral) else float(time)
    if isinstance(time, Real) or pd.isna(stamp := pd.Timestamp(time)):
        raise Error(f"start and end must be times, not {time!r}")
    if column.zone is None and stamp.tz is not None:
        raise Error(f"the file's times have no zone, so they cannot be compared with {stamp}")
    return _count((stamp.tz_localize(column.zone) if stamp.tz is None else stamp).to_datetime64(), column.stored)


def _count(time: np.datetime64 | np.timedelta64, dtype: str) -> int:
    """Rounds up to the unit of `dtype`, in Python's integers since NumPy's would overflow."""
    nanoseconds = int(time.astype(np.int64)) * _NANOSECONDS[np.datetime_data(time.dtype)[0]]
    return -(-nanoseconds // _NANOSECONDS[np.datetime_data(np.dtype(dtype))[0]])
