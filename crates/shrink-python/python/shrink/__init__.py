"""Error-bounded and lossless compression of time series, in the format of the `shrink` command.

- Arrays: `compress` and `decompress`, and `shrink.zarr.ShrinkCodec`.
- Tables: `write`, `read`, `read_arrow` and `salvage`; `write_dask` and `read_dask`.
- Text, `.npy` and Parquet files: `compress_file` and `decompress_file`.
- What any of these would decide: `plan`.
- Questions: `info`, `segments`, `stats`, `crossings` and `verify`.
- Upkeep: `append`, `repack`, `trim`, `split` and `join`.

Wherever a path goes, so does an fsspec URL or a binary file object, and for reading also bytes.
"""

from ._arrays import compress, decompress
from ._files import Dialect, LevelErrors, compress_file, decompress_file, verify
from ._inspect import ColumnInfo, Info, LevelInfo, info, segments
from ._native import VERSION as _VERSION
from ._native import DamagedError, Error
from ._plan import ColumnPlan, Plan, plan
from ._queries import crossings, stats
from ._tables import read, read_arrow, read_dask, salvage, write, write_dask
from ._upkeep import append, join, repack, split, trim

__version__ = _VERSION

__all__ = [
    "ColumnInfo",
    "ColumnPlan",
    "DamagedError",
    "Dialect",
    "Error",
    "Info",
    "LevelErrors",
    "LevelInfo",
    "Plan",
    "append",
    "compress",
    "compress_file",
    "crossings",
    "decompress",
    "decompress_file",
    "info",
    "join",
    "plan",
    "read",
    "read_arrow",
    "read_dask",
    "repack",
    "salvage",
    "segments",
    "split",
    "stats",
    "trim",
    "verify",
    "write",
    "write_dask",
]
