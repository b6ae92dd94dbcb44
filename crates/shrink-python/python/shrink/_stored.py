"""A file as a table, in the terms that the readers for pandas and Arrow share. It needs neither of them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import _arguments, _native
from ._arguments import Dates, Request, Time
from ._native import Error
from ._places import NativeSource

# One column of one chunk: the values, the mask of missing rows, and the dictionary that the values of text index.
Piece: TypeAlias = tuple[NDArray[Any], NDArray[np.bool_] | None, list[str]]

TEXT = "text"

_NUMBER = (int, float, np.integer, np.floating)
_NANOSECONDS = {"s": 10**9, "ms": 10**6, "us": 10**3, "ns": 1}


class Given(NamedTuple):
    """A column to write, as the native module takes it. Text is held as `uint32` places in the dictionary."""

    name: str
    dtype: str
    zone: str | None
    memory: NDArray[np.uint8]
    missing: NDArray[np.uint8] | None = None
    dictionary: list[str] | None = None


class Heading(NamedTuple):
    """A stored column. Its note is that of a frame's description, which docs/format/sources.md explains."""

    name: str
    stored: str
    zone: str | None
    note: dict[str, Any]
    # The categories of a Parquet source's dictionary, in their order.
    dictionary: list[str]


@dataclass(frozen=True)
class Stored:
    """What the header and the index of a file tell."""

    source: NativeSource
    dates: Dates
    # The row at which each chunk ends. A file that is being salvaged does not tell them.
    chunk_ends: list[int]
    headings: list[Heading]
    # The number of columns that are stored. A time that several columns of text tell together is one more heading.
    width: int
    # The columns that make a frame's index.
    index: list[int]
    # Whether the rows have a time, and whether that is among the headings as timestamps.
    has_time: bool
    has_timestamps: bool
    # Empty unless the source was a frame.
    frame: dict[str, Any]
    # If the source was Parquet or Arrow, a Parquet file with its columns and no rows.
    parquet: bytes | None

    @classmethod
    def open(cls, source: NativeSource, dates: Dates) -> Stored:
        outline = _native.describe(source, dates)
        outline["headings"] = [Heading(*heading) for heading in outline["headings"]]
        outline["frame"] = outline["frame"] or {}
        return cls(source, dates, **outline)

    @property
    def rows(self) -> int:
        return self.chunk_ends[-1] if self.chunk_ends else 0

    def between(self, request: Request, start: Time, end: Time) -> Request:
        """Adds the limits of time, which in a file without timestamps may be values of its index."""
        limits = [limit for limit in (start, end) if limit is not None]
        if not limits or (self.has_time and not self._are_of_index(limits)):
            return request._replace(start=_arguments.moment(start), end=_arguments.moment(end))
        if not self.index:
            raise Error("the file has no timestamps and no index: choose rows with `rows`")
        at = self.index[0]
        first, last = (None if limit is None else _stored_value(self.headings[at], limit) for limit in (start, end))
        return request._replace(span=(at, first, last))

    def _are_of_index(self, limits: Sequence[Time]) -> bool:
        if self.has_timestamps or not self.index:
            return False
        return _counts_time(self.headings[self.index[0]]) or all(isinstance(limit, _NUMBER) for limit in limits)


def _counts_time(heading: Heading) -> bool:
    dtype: str = heading.note.get("dtype", "")
    return dtype.startswith(("timedelta64", "period"))


def _stored_value(heading: Heading, limit: Any) -> float:
    """Returns the least stored value that is not before `limit`."""
    dtype = heading.note.get("dtype", "")
    if _counts_time(heading):
        _arguments.require("pandas")
        import pandas as pd

        if dtype.startswith("period"):
            return int(pd.array([limit], dtype).asi8[0])
        duration = pd.Timedelta(limit).to_timedelta64()
        # In Python's integers, since NumPy's would overflow.
        nanoseconds = int(duration.astype(np.int64)) * _NANOSECONDS[np.datetime_data(duration.dtype)[0]]
        return -(-nanoseconds // _NANOSECONDS[np.datetime_data(np.dtype(dtype))[0]])
    if not isinstance(limit, _NUMBER) or np.isnan(float(limit)):
        raise Error(f"the file has no timestamps, so start and end must be numbers of its index, not {limit!r}")
    return limit.item() if isinstance(limit, np.generic) else limit
