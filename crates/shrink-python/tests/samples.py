"""Frames that several files of tests use. All are generated."""

import datetime
from decimal import Decimal

import numpy as np
import pandas as pd


def weather(rows: int = 1000) -> pd.DataFrame:
    walk = np.random.default_rng(1).normal(size=rows).cumsum()
    index = pd.date_range("2024-03-30", periods=rows, freq="min", tz="Europe/Berlin", name="time")
    return pd.DataFrame({"temp": walk, "wind": np.where(walk > 5, np.nan, -walk), "count": np.arange(rows)}, index)


def every_type() -> pd.DataFrame:
    times = pd.to_datetime(["2024-01-01 00:00:01", None, "1900-01-01 00:00:00"])
    dates = [datetime.date(2024, 2, 29), None, datetime.date(1, 1, 1)]
    clocks = [datetime.time(23, 59, 59, 999_999), None, datetime.time()]
    prices = [Decimal("0.10"), None, Decimal("-12345678901234567890.99")]
    columns = {
        "f32": np.array([-0.0, np.nan, np.inf], "f4"),
        "u64": np.array([0, 2**64 - 1, 2**53 + 1], "u8"),
        "bool": [True, False, True],
        "Int64": pd.array([2**53 + 1, None, -(2**63)], "Int64"),
        "UInt8": pd.array([1, 2, 3], "UInt8"),
        "Float32": pd.array([0.5, None, 1], "Float32"),
        "boolean": pd.array([True, None, False], "boolean"),
        "arrow": pd.array([2**53 + 1, None, 3], "int64[pyarrow]"),
        "arrow text": pd.array(["a", None, ""], "utf8[pyarrow]"),
        "arrow time": pd.array(times.tz_localize("Asia/Tokyo"), "timestamp[ms, tz=Asia/Tokyo][pyarrow]"),
        "arrow date": pd.array(dates, "date32[day][pyarrow]"),
        "arrow clock": pd.array([1, None, 86_399], "time32[s][pyarrow]"),
        "arrow duration": pd.array([1, None, -5], "duration[ms][pyarrow]"),
        "str": ["", None, 'a,"b"\n°'],
        "string": pd.array(["a\0b", None, "a\0c"], "string"),
        "object": pd.Series(["a\0b", None, "a\0c"], dtype=object),
        "nothing": pd.Series([None] * 3, dtype=object),
        "bool objects": [True, None, False],
        "int objects": pd.Series([2**53 + 1, None, 0], dtype=object),
        "date": dates,
        "clock": clocks,
        "price": prices,
        "naive": times.as_unit("s"),
        "offset": times.tz_localize("-03:30").as_unit("ns"),
        "utc": times.tz_localize("UTC"),
        "duration": times - times[0],
        "month": times.to_period("M"),
        "ordered": pd.Categorical(["low", None, "high"], ["low", "mid", "high"], ordered=True),
        "coded": pd.Categorical([3, None, 1], [3, 2, 1]),
        "binned": pd.cut([0.5, np.nan, 9], [0, 1, 2, np.inf]),
        "days": pd.Categorical(times),
        7: [1, 2, 3],
    }
    return pd.DataFrame(columns)
