"""The labels of columns, levels and categories in JSON. Those that JSON lacks become an object with one key."""

from __future__ import annotations

import datetime
import math
from collections.abc import Hashable
from typing import Any

import numpy as np
import pandas as pd


def encode(label: object) -> Any:
    if isinstance(label, np.generic):
        label = pd.Index([label])[0] if label.dtype.kind in "mM" else label.item()
    match label:
        case None | str() | int():
            return label
        case float():
            return label if math.isfinite(label) else {"float": repr(label)}
        case tuple():
            return [encode(part) for part in label]
        case _ if label is pd.NaT or label is pd.NA:
            return None
        case datetime.datetime():
            stamp = pd.Timestamp(label)
            return {"timestamp": [int(stamp.to_datetime64().astype(np.int64)), stamp.unit, zone_name(stamp.tz)]}
        case datetime.date():
            return {"date": label.isoformat()}
        case datetime.time():
            return {"time": label.isoformat()}
        case datetime.timedelta():
            duration = pd.Timedelta(label)
            return {"duration": [int(duration.to_timedelta64().astype(np.int64)), duration.unit]}
        case pd.Period():
            return {"period": [label.ordinal, label.freqstr]}
        case pd.Interval():
            return {"interval": [encode(label.left), encode(label.right), label.closed]}
    raise TypeError(f"the label {label!r} cannot be stored: use strings, numbers, times or tuples of them")


def decode(stored: Any) -> Hashable:
    match stored:
        case list():
            return tuple(decode(part) for part in stored)
        case {"float": text}:
            return float(text)
        case {"timestamp": [ticks, unit, zone]}:
            stamp = pd.Timestamp(np.datetime64(ticks, unit))
            return stamp if zone is None else stamp.tz_localize("UTC").tz_convert(zone)
        case {"date": text}:
            return datetime.date.fromisoformat(text)
        case {"time": text}:
            return datetime.time.fromisoformat(text)
        case {"duration": [ticks, unit]}:
            return pd.Timedelta(np.timedelta64(ticks, unit))
        case {"period": [ordinal, frequency]}:
            return pd.Period(ordinal=ordinal, freq=frequency)
        case {"interval": [left, right, closed]}:
            ends: list[Any] = [decode(left), decode(right)]
            return pd.Interval(ends[0], ends[1], closed)
    label: Hashable = stored
    return label


def zone_name(zone: datetime.tzinfo | None) -> str | None:
    if zone is None:
        return None
    if name := getattr(zone, "key", None) or getattr(zone, "zone", None):
        return str(name)
    offset = zone.utcoffset(None)
    if offset is None or offset % datetime.timedelta(minutes=1):
        raise TypeError(f"the time zone {zone!r} has no name: convert it to a ZoneInfo")
    return datetime.timezone(offset).tzname(None).removeprefix("UTC") or "UTC"
