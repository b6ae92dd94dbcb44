"""Statistics and threshold crossings of the original values, as pandas frames."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from . import _arguments, _calls, _native, _places
from ._arguments import Bound, Dates, Keys, Missing, Rows, Time
from ._native import Error
from ._places import Source, StorageOptions

if TYPE_CHECKING:
    import pandas as pd

_COUNTS = ["rows", "count", "missing", "non_finite", "fills"]
_FIGURES = ["min", "max", "mean", "sum"]


def stats(
    source: Source,
    error: Bound | None = None,
    *,
    every: str | int | None = None,
    by: str | None = None,
    missing: Missing = None,
    find_fills: bool = True,
    columns: Sequence[Hashable] | None = None,
    rows: Rows = None,
    start: Time = None,
    end: Time = None,
    zone: str | None = None,
    dates: Dates = None,
    keys: Keys = None,
    max_decoded: int | None = None,
    storage_options: StorageOptions = None,
) -> pd.DataFrame:
    """Return counts, extremes, means and sums of the original values, as `shrink stats` does.

    The arguments from `columns` on are those of `read`. `zone` also holds for the intervals.

    Args:
        source: As for `decompress`.
        error: How finely to decode where summaries do not answer. "base" is quickest; the default is the most accurate.
        every: An interval such as "15min", "1d" or "1mo", or a number of rows.
        by: A column whose values each get figures of their own.
        missing: A number to leave out as one that stands for no reading, or a list of them, besides the file's own.
        find_fills: False counts the file's own fill values as readings.

    Returns:
        A row for each column, indexed by its name, and before that by the `start` of the interval and the value of
        `by`, if those are given. It has the counts `rows`, `count`, `missing`, `non_finite` and `fills`, and the
        figures `min`, `max`, `mean` and `sum`. Each figure is certain to lie between two more columns, such as
        `mean_low` and `mean_high`. Without `columns`, the columns of numbers and booleans are listed.

    Raises:
        shrink.DamagedError: The file is damaged, or is not in this format.
        shrink.Error: The file has no such column, accuracy or times.

    Warns:
        UserWarning: The answer leaves out fill values, or counts values that look like such.
    """
    _arguments.require("pandas")
    import pandas as pd

    native = _places.source(source, storage_options, max_decoded)
    request = _arguments.named_request(native, error, columns, rows, (start, end), zone, dates, keys)
    request = request._replace(by=by, missing=_arguments.missing_values(missing), find_fills=find_fills)
    interval = None if every is None else str(every)
    (timeline, notices), lines = _calls.run(_native.stats, native, request, interval)
    _calls.warn(notices)

    starts, found_keys, names, counts, figures = zip(*lines, strict=True) if lines else [()] * 5
    table: dict[str, Any] = {name: np.array([line[at] for line in counts], int) for at, name in enumerate(_COUNTS)}
    for part, suffix in enumerate(["", "_low", "_high"]):
        for at, name in enumerate(_FIGURES):
            table[name + suffix] = _numbers([line[at] and line[at][part] for line in figures])
    levels = [] if every is None else [pd.Index(_times(starts, timeline), name="start")]
    levels += [] if by is None else [pd.Index(list(found_keys), name=by)]
    levels += [pd.Index(list(names), name="column")]
    return pd.DataFrame(table, pd.MultiIndex.from_arrays(levels) if len(levels) > 1 else levels[0])


def crossings(
    source: Source,
    error: Bound | None = None,
    *,
    above: float | None = None,
    below: float | None = None,
    by: str | None = None,
    missing: Missing = None,
    find_fills: bool = True,
    columns: Sequence[Hashable] | None = None,
    rows: Rows = None,
    start: Time = None,
    end: Time = None,
    zone: str | None = None,
    dates: Dates = None,
    keys: Keys = None,
    max_decoded: int | None = None,
    storage_options: StorageOptions = None,
) -> pd.DataFrame:
    """Return the stretches of rows whose original values are beyond a threshold, as `shrink stats --above` does.

    No crossing is missed. The other arguments are those of `stats`.

    Args:
        above: Find the values that are greater than this.
        below: Find the values that are less than this.

    Returns:
        A row for each stretch, with its `column`, its `side` ("above" or "below"), its rows from `start` to before
        `stop`, their `count`, the `first_time` and `last_time` if the file has times, and the `key` with `by`. The rows
        of a stretch that is not `certain` are too close to the threshold for the file to tell.

    Raises:
        shrink.DamagedError: The file is damaged, or is not in this format.
        shrink.Error: No threshold is given, or the file has no such column, accuracy or times.
    """
    _arguments.require("pandas")
    import pandas as pd

    limits = [None if limit is None else _arguments.number(limit, "a threshold") for limit in (above, below)]
    if limits == [None, None] or any(limit != limit for limit in limits):
        raise Error("give a number as `above`, as `below` or as both")
    native = _places.source(source, storage_options, max_decoded)
    request = _arguments.named_request(native, error, columns, rows, (start, end), zone, dates, keys)
    request = request._replace(by=by, missing=_arguments.missing_values(missing), find_fills=find_fills)
    (timeline, notices), lines = _calls.run(_native.crossings, native, request, limits[0], limits[1])
    _calls.warn(notices)

    names = ["column", "key", "side", "start", "stop", "count", "first_time", "last_time", "certain"]
    table: dict[str, Any] = {name: [line[at] for line in lines] for at, name in enumerate(names)}
    if by is None:
        del table["key"]
    for name in ["first_time", "last_time"]:
        if timeline is None:
            del table[name]
        else:
            table[name] = _times(table[name], timeline)
    return pd.DataFrame(table).astype({"start": int, "stop": int, "count": int, "certain": bool})


def _numbers(figures: list[int | float | None]) -> np.ndarray[Any, Any]:
    """Returns floats, unless they would round an integer, and with it perhaps the limit of an interval."""
    is_exact = all(figure is None or float(figure) == figure for figure in figures)
    return np.array(figures, float if is_exact else object)


def _times(ticks: Sequence[int | None], timeline: tuple[str, str | None] | None) -> Any:
    """Without a timeline, the ticks are row numbers."""
    import pandas as pd

    if timeline is None:
        return np.array(ticks, int)
    dtype, zone = timeline
    times = pd.DatetimeIndex(np.array(ticks, dtype))
    return times if zone is None else times.tz_localize("UTC").tz_convert(zone)
