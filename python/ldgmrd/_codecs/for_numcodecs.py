"""The codec of numcodecs, which is also a compressor for Zarr's format 2."""

from collections.abc import Sequence
from mmap import mmap
from typing import Any

import numpy as np
from numcodecs.abc import Codec  # type: ignore[import-untyped]
from numcodecs.compat import ensure_bytes, ndarray_copy  # type: ignore[import-untyped]
from numpy.typing import NDArray

from .._base.foreign import as_array
from .chunks import Configuration, decompress_chunk

# Callers read a decoded chunk in the order of its memory. So one in Fortran order is stored
# transposed, after this byte, which starts no container.
_FORTRAN = b"F"


def _typed(buf: object) -> NDArray[Any]:
    """Bytes have lost their dtype, and an error in one of them could be of any size."""
    array = as_array(buf, "the chunk")
    if isinstance(array, np.ndarray):
        return array
    try:
        view = memoryview(array)
    except TypeError:
        if hasattr(array, "__array__"):
            return np.asarray(array)
    else:
        if view.format != "B" or not isinstance(view.obj, (bytes, bytearray, mmap)):
            return np.asarray(view)
    raise TypeError(
        f"the ldgmrd codec needs an array, with its dtype, but got {type(buf).__name__}; "
        "put it before any codec that gives bytes"
    )


class Ldgmrd(Codec):  # type: ignore[misc]
    """Takes a target, `effort`, `seed` and `missing`, as `ldgmrd.compress` does."""

    codec_id = "ldgmrd"

    def __init__(
        self,
        rate: float | None = None,
        distortion: float | None = None,
        effort: int = 5,
        seed: int = 0,
        *,
        max_error: float | None = None,
        missing: float | Sequence[float] | None = None,
    ) -> None:
        given = {"rate": rate, "distortion": distortion, "max_error": max_error}
        checked = Configuration(**given, effort=effort, seed=seed, missing=missing)
        self.__dict__.update(checked.to_json())  # Codec makes its configuration of these.

    def encode(self, buf: object) -> bytes:
        chunk, configuration = _typed(buf), Configuration(**vars(self))
        if np.isfortran(chunk):
            return _FORTRAN + configuration.compress(chunk.T, fill=None)
        return configuration.compress(chunk, fill=None)

    def decode(self, buf: object, out: object = None) -> Any:  # noqa: ANN401
        data = ensure_bytes(buf)
        if data.startswith(_FORTRAN):
            return ndarray_copy(decompress_chunk(data[1:]).T, out)
        return ndarray_copy(decompress_chunk(data), out)
