"""Checking the arguments that several functions share, and putting them as the native module takes them."""

import operator
import os
import warnings
from collections.abc import Hashable, Iterable, Mapping, Sequence
from numbers import Integral, Real
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ._native import Error

Bound: TypeAlias = float | str
Bounds: TypeAlias = Bound | Sequence[Bound]
FrameBounds: TypeAlias = Bounds | Mapping[Any, Bounds]
Level: TypeAlias = float | Literal["base", "finest"] | None
Mode: TypeAlias = Literal["fast", "best", "paper"]
Dates: TypeAlias = Literal["day-first", "month-first"] | None
Path: TypeAlias = str | os.PathLike[str]
Source: TypeAlias = Path | bytes | bytearray | memoryview | NDArray[np.uint8]


class NativeSource(NamedTuple):
    place: str | NDArray[np.uint8]
    max_decoded: int | None


def bound(error: object) -> str:
    if isinstance(error, str):
        return error
    if isinstance(error, bool) or not isinstance(error, Real):
        raise TypeError(f'an error bound is a number or a percentage such as "0.1%", not {error!r}')
    nearest = float(error)
    # An integer may round up to a looser bound.
    return repr(float(np.nextafter(nearest, 0)) if isinstance(error, Integral) and nearest > int(error) else nearest)


def optional_bound(error: object) -> str | None:
    return None if error is None else bound(error)


def bounds(error: object) -> list[str]:
    if isinstance(error, np.ndarray):
        error = error.tolist()
    return [bound(one) for one in error] if isinstance(error, list | tuple) else [bound(error)]


def source(given: Source, max_decoded: int | None = None) -> NativeSource:
    if max_decoded is not None:
        max_decoded = min(operator.index(max_decoded), 2**64 - 1)
        if max_decoded < 0:
            raise Error(f"max_decoded is a number of bytes, not {max_decoded}")
    return NativeSource(_place(given), max_decoded)


def _place(given: Source) -> str | NDArray[np.uint8]:
    if isinstance(given, str | os.PathLike):
        return os.fsdecode(given)
    try:
        view = memoryview(given)  # type: ignore[arg-type]  # NumPy declares its buffer only from Python 3.12.
    except TypeError:
        raise TypeError(f"expected compressed bytes or a path, not {type(given).__name__}") from None
    return np.frombuffer(view if view.c_contiguous else view.tobytes(), np.uint8)


def position(labels: Sequence[Hashable], label: Hashable) -> int:
    if labels.count(label) > 1:
        raise Error(f"several columns are named {label!r}")
    if label not in labels:
        raise Error(f"no column {label!r}: the columns are {labels}")
    return labels.index(label)


def memory(array: NDArray[Any]) -> NDArray[np.uint8]:
    """Returns the bytes of an array in C order, copying only if they do not lie so."""
    return np.ascontiguousarray(array).reshape(-1).view(np.uint8)


def warn(notices: Iterable[str]) -> None:
    """Passes on what a conversion could not carry, as if from the caller of the public function."""
    for notice in notices:
        warnings.warn(notice, stacklevel=3)
