"""What compressing would decide, for the user to check before anything is written."""

from __future__ import annotations

import json
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, TypedDict, Unpack

import numpy as np
from numpy.typing import NDArray

from . import _arguments, _arrays, _calls, _files, _native, _places, _tables
from ._arguments import Bound, FrameBounds, Key, Mode, Settings
from ._files import Dialect
from ._places import Source, StorageOptions
from ._tables import ArrowStream

if TYPE_CHECKING:
    import pandas as pd


class ColumnPlan(TypedDict):
    """A column: what it is taken for and why, its bounds and fills, and as `advice` the arguments that change those."""

    name: str
    type: str
    role: str
    reason: str
    always_exact: bool
    bounds: list[float]
    pointwise: bool
    fills: list[float]
    key_fills: list[float]
    advice: list[str]


class Plan(TypedDict):
    """How an input is read. `first_rows` has its first cells as they were read, and `first_times` their times."""

    source: str
    text: dict[str, Any] | None
    mode: str
    rows: int
    time: list[str]
    key: str | None
    columns: list[ColumnPlan]
    first_rows: list[list[str | None]]
    first_times: list[str | None]
    notices: list[str]
    warnings: list[str]


def plan(
    source: pd.DataFrame | ArrowStream | NDArray[Any] | Source,
    error: FrameBounds = (),
    *,
    mode: Mode | None = None,
    base_error: Bound | None = None,
    missing: float | str | Sequence[float | str] | None = None,
    find_fills: bool = True,
    key: Key = True,
    like: Source | None = None,
    dtype: str | None = None,
    storage_options: StorageOptions = None,
    **dialect: Unpack[Dialect],
) -> Plan:
    """Return what compressing would decide, and write nothing, as `shrink compress --dry-run --json` does.

    The other arguments are those of `compress_file`.

    Args:
        source: A frame or table as for `write`, a NumPy array, or a file as for `compress_file`.

    Raises:
        shrink.Error: The source cannot be read as a table, or an argument does not fit it.
    """
    settings = _arguments.settings(error, mode, base_error, None, find_fills, key, True, like, storage_options)
    settings = _files.with_dialect(settings._replace(dtype=dtype), dialect, missing)
    text, advice, notices, warnings = _ask(source, error, settings, storage_options)
    parsed: Plan = json.loads(text)
    for column, arguments in zip(parsed["columns"], advice, strict=True):
        column["advice"] = arguments
    parsed["notices"] = notices
    parsed["warnings"] = warnings
    return parsed


def _ask(
    source: Any, error: FrameBounds, settings: Settings, storage_options: StorageOptions
) -> tuple[str, list[list[str]], list[str], list[str]]:
    if _tables.is_pandas(source):
        from . import _frame_writer

        taken, settings, losses = _frame_writer.prepare(source, error, settings)
        text, advice, notices, warnings = _calls.run(_native.plan_columns, *taken, settings)
        return text, advice, notices, losses + warnings
    if _tables.is_arrow(source):
        _arguments.require("pyarrow", "arrow")
        from . import _arrow_writer

        with _arrow_writer.as_parquet(source) as rows:
            return _calls.run(_native.plan_file, rows, settings)
    if isinstance(source, np.ndarray):
        return _calls.run(_native.plan_file, _arrays.as_npy(_arrays.storable(source)), settings)
    with _places.whole(source, storage_options) as original:
        return _calls.run(_native.plan_file, original, settings)
