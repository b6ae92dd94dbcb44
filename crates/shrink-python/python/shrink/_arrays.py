"""NumPy arrays."""

import ast
from typing import Any

import numpy as np
from numpy.lib.format import descr_to_dtype, header_data_from_array_1_0, magic
from numpy.typing import ArrayLike, NDArray

from . import _arguments, _calls, _native, _places
from ._arguments import Bound, Bounds, Level, Missing, Mode, Settings
from ._places import Source, StorageOptions
from ._stored import Given

_TIME_UNITS = [(unit, 1) for unit in ("s", "ms", "us", "ns")]
# The codec finds a period of up to so many values by itself.
_MAX_FOUND_STRIDE = 256
# Less than this is done before anyone could press Ctrl-C, and is not worth a thread.
_QUICK_BYTES = {"fast": 1 << 24, "best": 1 << 16}


def compress(
    array: ArrayLike,
    error: Bounds = (),
    *,
    mode: Mode | None = None,
    base_error: Bound | None = None,
    missing: Missing = None,
    find_fills: bool = True,
    like: Source | None = None,
) -> bytes:
    """Compress an array of any shape and memory layout.

    Args:
        array: Floats of 32 or 64 bits, integers, booleans, `datetime64` from seconds to nanoseconds, strings, or
            a structured type of these. No other thread may change it during the call.
        error: The largest absolute error, a share of the range such as "0.1%", or a share of each value such as
            "0.1%each"; 0 keeps every bit, as the default does. A list makes a layer for each bound. NaN, infinities,
            booleans, times and strings are always exact.
        mode: "fast", the default; "best" for smaller and much slower, or "paper" for the method as published.
        base_error: The largest error of the base. By default it is chosen from the data.
        missing: A number that stands for no reading, such as -9999, or a list of them. It stays exact, does not count
            for the range, and no other value comes back as it.
        find_fills: Whether to look for such numbers too. `info` lists those that were found.
        like: An earlier compressed file, as `decompress` takes one, whose decisions and bounds are taken over. The
            other arguments go before them.

    Returns:
        The contents of a `.shrink` file.

    Raises:
        TypeError: The array's type cannot be stored.
        shrink.Error: A bound or the mode is not valid.

    Warns:
        UserWarning: A bound is wider than the usual spread of the values, or `missing` matches nothing.
    """
    settings = _arguments.settings(_arguments.bounds(error), mode, base_error, missing, find_fills, like=like)
    data, warnings = encode(array, settings)
    _calls.warn(warnings)
    return data


def check_type(dtype: np.dtype[Any]) -> None:
    for one in [dtype[name] for name in dtype.names or ()] or [dtype]:
        is_float = one.kind == "f" and one.itemsize in (4, 8)
        if not (is_float or one.kind in "iubU" or (one.kind == "M" and np.datetime_data(one) in _TIME_UNITS)):
            raise TypeError(
                f"arrays of type {dtype} cannot be stored: use float32, float64, integers, bool, str or "
                "datetime64 from seconds to nanoseconds"
            )


def encode(given: ArrayLike, settings: Settings, min_table_rows: int = 0) -> tuple[bytes, list[str]]:
    """Returns the file and warnings. A matrix with fewer than `min_table_rows` rows is stored as one series."""
    array = storable(given)
    fortran_order = array.flags.f_contiguous and not array.flags.c_contiguous
    has_columns = array.ndim == 2 and array.shape[1] > 1 and len(array) >= min_table_rows
    is_quick = array.nbytes < _QUICK_BYTES.get(settings.mode or ("best" if settings.like else "fast"), 0)
    # The library chooses the axis to predict along when it reads a `.npy` file.
    has_axes = array.ndim > 2 or (array.ndim == 2 and array.shape[1] > _MAX_FOUND_STRIDE)
    if array.dtype.kind in "fiu" and array.dtype.isnative and not has_columns and not has_axes:
        flat = np.require(array.T if fortran_order else array, requirements=["C", "A"]).reshape(-1)
        series = Given("", array.dtype.name, None, _arguments.memory(flat))
        done = _calls.run_unless(is_quick, _native.compress_series, series, array.shape, fortran_order, settings)
    else:
        done = _calls.run_unless(is_quick, _native.compress_file, as_npy(array), None, settings)
    _calls.remark(done["notices"])
    return done["file"], done["warnings"]


def storable(given: ArrayLike) -> NDArray[Any]:
    if isinstance(given, np.ma.MaskedArray):
        raise TypeError("the mask of a masked array would be lost: pass array.filled(numpy.nan)")
    array = np.asarray(given)
    check_type(array.dtype)
    return array


def as_npy(array: NDArray[Any]) -> tuple[bytes, NDArray[np.uint8]]:
    """Returns the header and the values of a `.npy` file. A contiguous array is not copied."""
    fields = header_data_from_array_1_0(array)
    text = repr(fields).encode()
    header = magic(3, 0) + len(text).to_bytes(4, "little") + text
    return header, _arguments.memory(array.T if fields["fortran_order"] else array)


def decompress(
    source: Source, error: Level = None, *, max_decoded: int | None = None, storage_options: StorageOptions = None
) -> NDArray[Any]:
    """Decompress to an array of the original shape and type.

    A file that was made from a table gives a matrix or a structured array; `read` suits it better.

    Args:
        source: The compressed bytes, in any buffer; or a path, an fsspec URL or a binary file object.
        error: Decode only the layers that this bound needs, such as 0.1, "1%" or "1%each", or with "base" none. A
            dictionary gives that by column. The default is all of them.
        max_decoded: The most bytes to decode at once, which is a chunk of a table or all of a single series. By
            default a chunk may take 192 MiB plus 1,024 times its stored size.
        storage_options: For a URL, the arguments of its fsspec file system, such as credentials.

    Raises:
        shrink.DamagedError: The data are damaged, or are not in this format.
        shrink.Error: The data are not stored as accurately as `error` asks, or are over the limit.
    """
    native = _places.source(source, storage_options, max_decoded)
    level = _arguments.levels(error)
    # How slow a mode the file has is not known yet.
    is_quick = isinstance(native.place, np.ndarray) and native.place.nbytes < _QUICK_BYTES["best"]
    if series := _calls.run_unless(is_quick, _native.decompress_series, native, level):
        values, shape, fortran_order = series
        return values.reshape(shape, order="F" if fortran_order else "C")
    file, notices = _calls.run_unless(is_quick, _native.decompress_npy, native, level)
    _calls.warn(notices)
    return _view_npy(file)


def _view_npy(file: NDArray[np.uint8]) -> NDArray[Any]:
    """Does what `numpy.load` does, without a copy."""
    version = file[6]
    start = 10 if version == 1 else 12
    end = start + int.from_bytes(file[8:start].tobytes(), "little")
    header = ast.literal_eval(file[start:end].tobytes().decode("utf-8" if version == 3 else "latin-1"))
    values: NDArray[Any] = file[end:].view(descr_to_dtype(header["descr"]))
    return values.reshape(header["shape"], order="F" if header["fortran_order"] else "C")
