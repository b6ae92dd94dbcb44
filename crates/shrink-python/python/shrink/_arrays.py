"""NumPy arrays."""

import ast
from typing import Any, NamedTuple

import numpy as np
from numpy.lib.format import descr_to_dtype, header_data_from_array_1_0, magic
from numpy.typing import ArrayLike, NDArray

from . import _arguments, _native
from ._arguments import Bound, Bounds, Level, Mode, Source

_TIME_UNITS = [(unit, 1) for unit in ("s", "ms", "us", "ns")]


class Settings(NamedTuple):
    bounds: list[str]
    base_error: str | None
    mode: str
    stable: bool


def compress(array: ArrayLike, error: Bounds = 0.0, *, mode: Mode = "fast", base_error: Bound | None = None) -> bytes:
    """Compress an array of any shape and memory layout.

    Args:
        array: Floats of 32 or 64 bits, integers, booleans, `datetime64` from seconds to nanoseconds, strings, or
            a structured type of these. No other thread may change it during the call.
        error: The largest absolute error, or a share of the range such as "0.1%"; 0 keeps every bit. A list makes
            a layer for each bound. NaN, infinities, booleans, times and strings are always exact.
        mode: "fast", "best" for smaller and much slower, or "paper" for the method as published.
        base_error: The largest error of the base. By default it is chosen from the data.

    Returns:
        The contents of a `.shrink` file.

    Raises:
        TypeError: The array's type cannot be stored.
        shrink.Error: A bound or the mode is not valid.
    """
    return encode(array, Settings(_arguments.bounds(error), _arguments.optional_bound(base_error), mode, stable=False))


def check_type(dtype: np.dtype[Any]) -> None:
    for one in [dtype[name] for name in dtype.names or ()] or [dtype]:
        is_float = one.kind == "f" and one.itemsize in (4, 8)
        if not (is_float or one.kind in "iubU" or (one.kind == "M" and np.datetime_data(one) in _TIME_UNITS)):
            raise TypeError(
                f"arrays of type {dtype} cannot be stored: use float32, float64, integers, bool, str or "
                "datetime64 from seconds to nanoseconds"
            )


def encode(given: ArrayLike, settings: Settings, min_table_rows: int = 0) -> bytes:
    """A matrix with fewer than `min_table_rows` rows is stored as one series."""
    if isinstance(given, np.ma.MaskedArray):
        raise TypeError("the mask of a masked array would be lost: pass array.filled(numpy.nan)")
    array = np.asarray(given)
    check_type(array.dtype)
    fortran_order = array.flags.f_contiguous and not array.flags.c_contiguous
    in_order = array.T if fortran_order else array
    has_columns = array.ndim == 2 and array.shape[1] > 1 and len(array) >= min_table_rows
    if array.dtype.kind in "fiu" and array.dtype.isnative and not has_columns:
        flat = np.require(in_order, requirements=["C", "A"]).reshape(-1)
        return _native.compress_series(flat, array.dtype.name, array.shape, fortran_order, settings)
    text = repr(header_data_from_array_1_0(array)).encode()
    header = magic(3, 0) + len(text).to_bytes(4, "little") + text
    return _native.compress_npy(header, _arguments.memory(in_order), settings)


def decompress(source: Source, error: Level = None, *, max_decoded: int | None = None) -> NDArray[Any]:
    """Decompress to an array of the original shape and type.

    A file that was made from a table gives a matrix or a structured array; `read` suits it better.

    Args:
        source: The compressed bytes, in any buffer, or the path of a file.
        error: Decode only the layers that this bound needs, or with "base" none. The default is all of them.
        max_decoded: The most bytes to decode at once, which is a chunk of a table or all of a single series. By
            default a chunk may take 192 MiB plus 1,024 times its stored size.

    Raises:
        shrink.DamagedError: The data are damaged, or are not in this format.
        shrink.Error: The data are not stored as accurately as `error` asks, or are over the limit.
    """
    native, level = _arguments.source(source, max_decoded), _arguments.optional_bound(error)
    if series := _native.decompress_series(native, level):
        values, shape, fortran_order = series
        return values.reshape(shape, order="F" if fortran_order else "C")
    file, notices = _native.decompress_npy(native, level)
    _arguments.warn(notices)
    return _view_npy(file)


def _view_npy(file: NDArray[np.uint8]) -> NDArray[Any]:
    """Does what `numpy.load` does, without a copy."""
    version = file[6]
    start = 10 if version == 1 else 12
    end = start + int.from_bytes(file[8:start].tobytes(), "little")
    header = ast.literal_eval(file[start:end].tobytes().decode("utf-8" if version == 3 else "latin-1"))
    values: NDArray[Any] = file[end:].view(descr_to_dtype(header["descr"]))
    return values.reshape(header["shape"], order="F" if header["fortran_order"] else "C")
