"""Error-bounded and lossless compression of time series.

`compress` and `decompress` take NumPy arrays, `write` and `read` pandas frames, and `write_dask` and `read_dask` Dask
frames. `info` and `segments` look inside a file, and `shrink.zarr.ShrinkCodec` is a codec for Zarr. All of them use
the format of the `shrink` command.
"""

from ._arrays import compress, decompress
from ._inspect import ColumnInfo, Info, LevelInfo, info, segments
from ._native import VERSION as _VERSION
from ._native import DamagedError, Error
from ._tables import read, read_dask, write, write_dask

__version__ = _VERSION

__all__ = [
    "ColumnInfo",
    "DamagedError",
    "Error",
    "Info",
    "LevelInfo",
    "compress",
    "decompress",
    "info",
    "read",
    "read_dask",
    "segments",
    "write",
    "write_dask",
]
