"""A codec for Zarr version 3. Zarr finds it by its entry point, so reading needs no import."""

from __future__ import annotations

import asyncio
import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal, Self

import numpy as np
from zarr.abc.codec import ArrayBytesCodec

from . import _arguments, _arrays
from ._native import DamagedError, Error

if TYPE_CHECKING:
    from zarr.core.array_spec import ArraySpec
    from zarr.core.buffer import Buffer, NDBuffer
    from zarr.core.chunk_grids import ChunkGrid
    from zarr.core.common import JSON
    from zarr.dtype import ZDType

__all__ = ["ShrinkCodec"]

_NAME = "shrink"


@dataclass(frozen=True)
class ShrinkCodec(ArrayBytesCodec):
    """Stores each chunk as a SHRINK file. Pass it as an array's `serializer`, with `compressors=None`.

    Decoded values encode to themselves, so writing part of a chunk adds no error to the rest of it.

    Args:
        error: The largest absolute error; 0 keeps every bit.
        mode: "fast", or "best" for smaller and much slower.
    """

    error: float = 0.0
    mode: Literal["fast", "best"] = "fast"

    is_fixed_size = False

    def __post_init__(self) -> None:
        """Refuses the settings under which error could accumulate."""
        error = math.nan if isinstance(self.error, str) else float(_arguments.bound(self.error))
        if not 0 <= error < math.inf:
            raise Error(f"error must be a finite number, zero or more, not {self.error!r}")
        if self.mode not in ("fast", "best"):
            raise Error(f'mode must be "fast" or "best", not {self.mode!r}')
        object.__setattr__(self, "error", error)

    @classmethod
    def from_dict(cls, data: dict[str, JSON]) -> Self:
        """Makes the codec from its entry in an array's metadata."""
        configuration: Any = data.get("configuration", {})
        return cls(**configuration)

    def to_dict(self) -> dict[str, JSON]:
        """Returns the codec's entry in an array's metadata."""
        return {"name": _NAME, "configuration": {"error": self.error, "mode": self.mode}}

    def validate(self, *, shape: tuple[int, ...], dtype: ZDType[Any, Any], chunk_grid: ChunkGrid) -> None:
        """Refuses an array whose type cannot be stored."""
        _arrays.check_type(dtype.to_native_dtype())

    def compute_encoded_size(self, input_byte_length: int, chunk_spec: ArraySpec) -> int:
        """Fails, as Zarr expects of a codec whose size depends on the values."""
        raise NotImplementedError

    async def _encode_single(self, chunk_data: NDBuffer, chunk_spec: ArraySpec) -> Buffer:
        settings = _arrays.Settings(_arguments.bounds(self.error), None, self.mode, stable=True)
        # One order, whatever the writer's, keeps the bytes of a chunk the same for the same values.
        data = await asyncio.to_thread(_arrays.encode, np.asarray(chunk_data.as_numpy_array(), order="C"), settings)
        return chunk_spec.prototype.buffer.from_bytes(data)

    async def _decode_single(self, chunk_data: Buffer, chunk_spec: ArraySpec) -> NDBuffer:
        array = await asyncio.to_thread(_arrays.decompress, chunk_data.as_numpy_array())
        dtype = chunk_spec.dtype.to_native_dtype()
        if array.shape != chunk_spec.shape or not np.can_cast(array.dtype, dtype, "equiv"):
            raise DamagedError(f"a chunk holds {array.dtype} of shape {array.shape}, not {dtype} of {chunk_spec.shape}")
        return chunk_spec.prototype.nd_buffer.from_numpy_array(array.astype(dtype, copy=False))
