"""A file as a table, in the terms that the readers for pandas and Arrow share. It needs neither of them."""

from __future__ import annotations

import json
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

# The first byte of a description tells the kind of source.
FRAME_TAG = b"F"
PARQUET_TAG = b"P"
ARRAY_TAGS = (b"N", b"R")
TEXT = "text"

_NANOSECONDS = {"s": 10**9, "ms": 10**6, "us": 10**3, "ns": 1}


class Given(NamedTuple):
    """A column to write, as the native module takes it. Text is held as `uint32` places in the dictionary."""

    name: str
    dtype: str
    zone: str | None
    memory: NDArray[np.uint8]
    missing: NDArray[np.uint8] | None = None
    dictionary: list[str] | None = None
    # Whether bounds for all columns apply to it.
    takes_bounds: bool = False


class Heading(NamedTuple):
    """A stored column. Its note is that of a frame's description, which docs/format/sources.md explains."""

    name: str
    stored: str
    zone: str | None
    note: dict[str, Any]


@dataclass(frozen=True)
class Stored:
    """What the header and the index of a file tell."""

    source: NativeSource
    dates: Dates
    # The row at which each chunk ends. A file that is being salvaged does not tell them.
    chunk_ends: list[int]
    headings: list[Heading]
    # The number of columns that are stored.
    width: int
    # The column that tells the time. If several do so together, it is one more, after those that are stored.
    clock: int | None
    description: bytes
    # Empty unless the source was a frame.
    frame: dict[str, Any]

    @classmethod
    def open(cls, source: NativeSource, dates: Dates) -> Stored:
        columns, width, clock, description, chunk_ends = _native.describe(source, dates)
        frame = json.loads(description[1:]) if description.startswith(FRAME_TAG) else {}
        notes = frame.get("columns") or [{"dtype": counts} if counts else {} for *_, counts in columns]
        headings = [Heading(*column[:3], note) for column, note in zip(columns, notes, strict=True)]
        return cls(source, dates, chunk_ends, headings, width, clock, description, frame)

    @property
    def rows(self) -> int:
        return self.chunk_ends[-1] if self.chunk_ends else 0

    @property
    def index(self) -> list[int]:
        """The columns that make a frame's index."""
        if self.frame:
            return list(range(self.frame["levels"]))
        return [] if self.clock is None else [self.clock]

    def between(self, request: Request, start: Time, end: Time) -> Request:
        """Adds the limits of time, which in a file without timestamps are values of its index."""
        if self.clock is not None or (start is None and end is None):
            return request._replace(start=_arguments.moment(start), end=_arguments.moment(end))
        if not self.index:
            raise Error("the file has no timestamps and no index: choose rows with `rows`")
        at = self.index[0]
        first, last = (None if limit is None else _stored_value(self.headings[at], limit) for limit in (start, end))
        return request._replace(span=(at, first, last))


def _stored_value(heading: Heading, limit: Any) -> float:
    """Returns the least stored value that is not before `limit`."""
    dtype = heading.note.get("dtype", "")
    if dtype.startswith(("timedelta64", "period")):
        _arguments.require("pandas")
        import pandas as pd

        if dtype.startswith("period"):
            return int(pd.array([limit], dtype).asi8[0])
        duration = pd.Timedelta(limit).to_timedelta64()
        # In Python's integers, since NumPy's would overflow.
        nanoseconds = int(duration.astype(np.int64)) * _NANOSECONDS[np.datetime_data(duration.dtype)[0]]
        return -(-nanoseconds // _NANOSECONDS[np.datetime_data(np.dtype(dtype))[0]])
    if not isinstance(limit, int | float | np.integer | np.floating) or np.isnan(float(limit)):
        raise Error(f"the file has no timestamps, so start and end must be numbers of its index, not {limit!r}")
    return limit.item() if isinstance(limit, np.generic) else limit
