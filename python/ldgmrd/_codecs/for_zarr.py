"""The serializer for Zarr's format 3."""

import asyncio
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from zarr.abc.codec import ArrayBytesCodec
from zarr.core.array_spec import ArraySpec
from zarr.core.buffer import Buffer, NDBuffer

from .._base import checks
from .chunks import Configuration, check_dtype, decompress_chunk


def _numpy_dtype(dtype: Any) -> np.dtype[Any]:  # noqa: ANN401
    """Zarr has had dtypes of its own since 3.1."""
    found: np.dtype[Any] = dtype if isinstance(dtype, np.dtype) else dtype.to_native_dtype()
    return found


@dataclass(frozen=True, kw_only=True)
class Ldgmrd(Configuration, ArrayBytesCodec):
    """Takes a target, `effort`, `seed` and `missing`, as `ldgmrd.compress` does."""

    is_fixed_size = False
    _may_be_stored = False

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> "Ldgmrd":
        configuration = data.get("configuration", {})
        codec = cls(**configuration)
        checks.store(codec, _may_be_stored={"effort", "seed"} <= set(configuration))
        return codec

    def to_dict(self) -> dict[str, Any]:
        return {"name": "ldgmrd", "configuration": self.to_json()}

    def validate(self, *, dtype: object, **_: object) -> None:
        """Zarr calls this on opening too, and hides a filter that converts the dtype.

        So a configuration as full as a store's is checked only when a chunk is written.
        """
        if not self._may_be_stored:
            check_dtype(_numpy_dtype(dtype))

    def evolve_from_array_spec(self, array_spec: ArraySpec) -> "Ldgmrd":
        self.validate(dtype=array_spec.dtype)  # A shard calls this on its codecs, and not that.
        return self

    def compute_encoded_size(self, input_byte_length: int, chunk_spec: ArraySpec) -> int:
        raise NotImplementedError("the size of a chunk depends on its values")

    def _refuse_harmful_filter(self, chunk: NDArray[Any], spec: ArraySpec) -> None:
        """Zarr does not name the filters, but they leave traces.

        The fill value keeps the array's dtype. Delta and FixedScaleOffset flatten a chunk, and only
        the second has a reason to turn floats into integers. PackBits turns booleans into bytes.
        """
        before, after = np.asarray(spec.fill_value).dtype.kind, chunk.dtype.kind
        flattened = chunk.shape != tuple(spec.shape) and not (before == "f" and after in "iu")
        packed = (before, after, chunk.ndim) == ("b", "u", 1)
        if (flattened or packed) and 0 not in (self.distortion, self.max_error):
            raise ValueError(
                "a filter such as Delta or PackBits comes before ldgmrd, and would spread its "
                "errors over the array; remove it, or pass distortion=0. FixedScaleOffset works if "
                "it turns floats into integers"
            )

    def _encode(self, chunk: NDArray[Any], spec: ArraySpec) -> bytes:
        self._refuse_harmful_filter(chunk, spec)
        dtype = _numpy_dtype(spec.dtype)
        if chunk.dtype.kind != dtype.kind and chunk.itemsize == dtype.itemsize:
            chunk = chunk.view(dtype.newbyteorder(chunk.dtype.byteorder))  # as BitRound leaves it
        rescaled = np.asarray(spec.fill_value).dtype.kind != dtype.kind
        return self.compress(chunk.reshape(spec.shape), None if rescaled else spec.fill_value)

    async def _encode_single(self, chunk_data: NDBuffer, chunk_spec: ArraySpec) -> Buffer:
        data = await asyncio.to_thread(self._encode, chunk_data.as_numpy_array(), chunk_spec)
        return chunk_spec.prototype.buffer.from_bytes(data)

    async def _decode_single(self, chunk_data: Buffer, chunk_spec: ArraySpec) -> NDBuffer:
        shape = tuple(chunk_spec.shape)
        chunk = await asyncio.to_thread(decompress_chunk, chunk_data.to_bytes(), shape)
        return chunk_spec.prototype.nd_buffer.from_numpy_array(chunk)
