"""A codec for Zarr version 3. Zarr finds it by its entry point, so reading needs no import."""

from __future__ import annotations

import asyncio
import math
from dataclasses import KW_ONLY, dataclass
from typing import TYPE_CHECKING, Any, Literal, Self

import numpy as np
from zarr.abc.codec import ArrayBytesCodec

from . import _arguments, _arrays
from ._arguments import Missing
from ._native import DamagedError, Error

if TYPE_CHECKING:
    from numpy.typing import NDArray
    from zarr.core.array_spec import ArraySpec
    from zarr.core.buffer import Buffer, NDBuffer
    from zarr.core.chunk_grids import ChunkGrid
    from zarr.core.common import JSON
    from zarr.dtype import ZDType

__all__ = ["ShrinkCodec"]

_NAME = "shrink"
# In a shorter matrix, columns of their own cost more than they save.
_MIN_TABLE_ROWS = 2048
# By the width of the float, the NaN that stands for the array's fill value in chunks that version 0.1 wrote.
_FILL_BITS = {4: 0x7FC0_F111, 8: 0x7FF8_0000_0000_F111}


@dataclass(frozen=True)
class ShrinkCodec(ArrayBytesCodec):
    """Stores each chunk as a SHRINK file. Pass it as an array's `serializer`, with `compressors=None`.

    Decoded values encode to themselves, so writing part of a chunk adds no error to the rest of it.

    The array's `fill_value` stays exact, and no other value comes back as it. So does a number such as -9999 that lies
    far from the rest of its chunk. The codec cannot see attributes, so give any other `_FillValue` as `missing`.

    Args:
        error: The largest absolute error; 0 keeps every bit.
        mode: "fast", or "best" for smaller and much slower.
        missing: More numbers to treat as the fill value is.
    """

    error: float = 0.0
    _: KW_ONLY
    mode: Literal["fast", "best"] = "fast"
    missing: Missing = None

    is_fixed_size = False

    def __post_init__(self) -> None:
        """Refuses the settings under which error could accumulate."""
        error = math.nan if isinstance(self.error, str) else float(_arguments.bound(self.error))
        if not 0 <= error < math.inf:
            raise Error(f"error must be a finite number, zero or more, not {self.error!r}")
        if self.mode not in ("fast", "best"):
            raise Error(f'mode must be "fast" or "best", not {self.mode!r}')
        object.__setattr__(self, "error", error)
        missing = tuple(filter(math.isfinite, _arguments.missing_values(self.missing)))
        object.__setattr__(self, "missing", missing or None)

    @classmethod
    def from_dict(cls, data: dict[str, JSON]) -> Self:
        """Makes the codec from its entry in an array's metadata."""
        configuration: Any = data.get("configuration", {})
        return cls(**configuration)

    def to_dict(self) -> dict[str, JSON]:
        """Returns the codec's entry in an array's metadata."""
        configuration: dict[str, JSON] = {"error": self.error, "mode": self.mode}
        if self.missing is not None:
            configuration["missing"] = _arguments.missing_values(self.missing)
        return {"name": _NAME, "configuration": configuration}

    def validate(self, *, shape: tuple[int, ...], dtype: ZDType[Any, Any], chunk_grid: ChunkGrid) -> None:
        """Refuses an array whose type cannot be stored."""
        _arrays.check_type(dtype.to_native_dtype())

    def compute_encoded_size(self, input_byte_length: int, chunk_spec: ArraySpec) -> int:
        """Fails, as Zarr expects of a codec whose size depends on the values."""
        raise NotImplementedError

    async def _encode_single(self, chunk_data: NDBuffer, chunk_spec: ArraySpec) -> Buffer:
        data = await asyncio.to_thread(self._encode, chunk_data.as_numpy_array(), chunk_spec)
        return chunk_spec.prototype.buffer.from_bytes(data)

    async def _decode_single(self, chunk_data: Buffer, chunk_spec: ArraySpec) -> NDBuffer:
        array = await asyncio.to_thread(self._decode, chunk_data.as_numpy_array(), chunk_spec)
        return chunk_spec.prototype.nd_buffer.from_numpy_array(array)

    def _encode(self, array: NDArray[Any], spec: ArraySpec) -> bytes:
        # One order, whatever the writer's, keeps the bytes of a chunk the same for the same values.
        array = np.asarray(array, array.dtype.newbyteorder("="), order="C")
        missing = _arguments.missing_values(self.missing) + _fill_values(array.dtype, spec) if self.error > 0 else []
        settings = _arguments.settings(self.error, self.mode, None, missing, find_fills=True, key=False)
        # Warnings about one chunk would mislead: its spread is not the array's, and it need not have a missing value.
        data, _ = _arrays.encode(array, settings._replace(stable=True), _MIN_TABLE_ROWS)
        return data

    def _decode(self, data: NDArray[Any], spec: ArraySpec) -> NDArray[Any]:
        array, dtype = _arrays.decompress(data), spec.dtype.to_native_dtype()
        if array.shape != spec.shape or not np.can_cast(array.dtype, dtype, "equiv"):
            raise DamagedError(f"a chunk holds {array.dtype} of shape {array.shape}, not {dtype} of {spec.shape}")
        if self.error > 0 and array.dtype.kind == "f" and any(_fill_values(dtype, spec)):
            array[array.view(f"u{array.itemsize}") == _FILL_BITS[array.itemsize]] = spec.fill_value
        return array.astype(dtype, copy=False)


def _fill_values(dtype: np.dtype[Any], spec: ArraySpec) -> list[int | float]:
    """Returns the numbers in the cells that were never written. NaN and infinities stay exact anyway."""
    fill = np.array(spec.fill_value, dtype)
    parts = [fill[name] for name in dtype.names or ()] or [fill]
    return [part.item() for part in parts if part.dtype.kind in "fiu" and np.isfinite(part)]
