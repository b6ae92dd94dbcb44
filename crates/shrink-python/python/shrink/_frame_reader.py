"""A file to a pandas frame."""

from __future__ import annotations

import contextlib
import json
from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from . import _arguments, _calls, _inspect, _labels, _native
from ._arguments import Request
from ._column_reader import Column
from ._stored import TEXT, Heading, Stored


class Outcome(NamedTuple):
    frame: pd.DataFrame
    # What the frame lacks of the source.
    notices: list[str]
    # What a damaged file could not give.
    losses: list[str]


@dataclass(frozen=True)
class Table:
    """A file, and the frame that it stands for."""

    stored: Stored
    columns: list[Column]

    @classmethod
    def of(cls, stored: Stored) -> Table:
        # Counting the missing rows takes every chunk's directory, and the type of a frame's column does not hang on it.
        counts = [0] * len(stored.headings)
        if not stored.frame and any(map(_changes_type_if_missing, stored.headings)):
            counts[: stored.width] = [column["missing"] for column in _inspect.contents(stored.source)["columns"]]
        pairs = zip(stored.headings, counts, strict=True)
        return cls(stored, [Column.of(heading, has_missing=count > 0) for heading, count in pairs])

    @property
    def is_sorted(self) -> bool:
        return self.stored.frame.get("sorted_rows") == self.stored.rows

    def read(self, request: Request, labels: Iterable[Hashable] | None) -> Outcome:
        chosen = self._positions(labels)
        index = self.stored.index
        # With no column at all, the first tells the number of rows.
        positions = index + chosen or [0]
        pieces, notices, losses = _calls.run(
            _native.read_table, self.stored.source, request._replace(numbers=positions)
        )
        # Taking each out of the list frees its pieces as soon as they are joined.
        series = [self.columns[at].restore(pieces.pop(0)) for at in positions]
        values = series[len(index) :][: len(chosen)]
        frame = pd.DataFrame(dict(enumerate(values)), index=pd.RangeIndex(len(series[0])), copy=False)
        frame.columns = self._column_axis(chosen)
        if index:
            frame.index = self._index(series[: len(index)])
        elif request.rows and (request.start, request.end, request.span, request.keys) == (None,) * 4:
            frame.index += min(request.rows[0], self.stored.rows)
        frame.attrs = json.loads(self.stored.frame.get("attrs", "{}"))
        return Outcome(frame, notices, losses)

    def _positions(self, labels: Iterable[Hashable] | None) -> list[int]:
        index = self.stored.index
        values = [at for at in range(len(self.columns)) if at not in index]
        if labels is None:
            return values
        known = [self.columns[at].label for at in values]
        in_index = {self.columns[at].label for at in index}
        wanted = [label for label in _arguments.labels(labels) if label in known or label not in in_index]
        names = [self.columns[at].heading.name for at in values]
        return [values[_arguments.position(label, known, names)] for label in wanted]

    def _column_axis(self, chosen: list[int]) -> pd.Index[Any]:
        labels: list[Any] = [self.columns[at].label for at in chosen]
        name: Any = _labels.decode(self.stored.frame.get("columns_name"))
        if self.stored.frame.get("columns_levels"):
            return pd.MultiIndex.from_tuples(labels, names=name)
        axis: pd.Index[Any] = pd.Index(labels, name=name, tupleize_cols=False)
        return axis

    def _index(self, levels: list[pd.Series[Any]]) -> pd.Index[Any]:
        names = [self.columns[at].label for at in self.stored.index]
        if len(levels) > 1:
            return _multi_index(levels, names)
        index: pd.Index[Any] = pd.Index(levels[0].array, dtype=levels[0].dtype, name=names[0])
        frequency = self.stored.frame.get("freq")
        if frequency is not None and isinstance(index, pd.DatetimeIndex | pd.TimedeltaIndex):
            # Appended rows need not keep the frequency.
            with contextlib.suppress(ValueError):
                index.freq = frequency  # type: ignore[misc]
        return index


def _changes_type_if_missing(heading: Heading) -> bool:
    return not heading.note and heading.stored != TEXT and np.dtype(heading.stored).kind in "iub"


def _multi_index(levels: list[pd.Series[Any]], names: list[Hashable]) -> pd.MultiIndex:
    arrays = [pd.Index(level.array, dtype=level.dtype) for level in levels]
    return pd.MultiIndex.from_arrays(arrays, names=names)
