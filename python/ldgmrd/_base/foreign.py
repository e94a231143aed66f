"""Arrays of other libraries, and bfloat16, which NumPy lacks."""

import ctypes
import importlib
from contextlib import suppress
from typing import Any, cast

import numpy as np

from .optional import require

# In DLPack's DLTensor, the dtype follows a pointer, the device's type and number, and the axes.
_DTYPE_OFFSET = ctypes.sizeof(ctypes.c_void_p) + 12
_BFLOAT16, _UINT16 = b"\x04\x10", b"\x01\x10"  # DLPack's code, and the bits


def numpy_dtype(name: str) -> np.dtype[Any]:
    if name != "bfloat16":
        return np.dtype(name)
    require("ml_dtypes", "an array of bfloat16")
    bfloat16: type[np.generic] = importlib.import_module("ml_dtypes").bfloat16
    return np.dtype(bfloat16)


def relabelled(capsule: object, old: bytes, new: bytes) -> object:
    """Changes the dtype in a capsule of DLPack, which is its consumer's to use up."""
    signature = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)
    pointer_of = signature(("PyCapsule_GetPointer", ctypes.pythonapi))
    address = pointer_of(capsule, b"dltensor") + _DTYPE_OFFSET
    if ctypes.string_at(address, len(old)) != old:
        raise BufferError
    ctypes.memmove(address, new, len(new))
    return capsule


class _AsUint16:
    """Offers a tensor of bfloat16 as one of uint16, which NumPy takes."""

    def __init__(self, tensor: Any) -> None:  # noqa: ANN401
        self._tensor = tensor
        self.__dlpack_device__ = getattr(tensor, "__dlpack_device__", None)

    def __dlpack__(self, **_: object) -> object:
        return relabelled(self._tensor.__dlpack__(), _BFLOAT16, _UINT16)


def as_array(value: Any, name: str = "x") -> Any:  # noqa: ANN401
    """A NumPy array of a tensor that has `__dlpack__`. Anything else is left to `np.asarray`."""
    if isinstance(value, np.ndarray) or not hasattr(value, "__dlpack__"):
        return value
    if getattr(value, "requires_grad", False):
        value = value.detach()
    failures = (BufferError, RuntimeError, TypeError, ValueError)
    try:
        return np.from_dlpack(value)
    except failures as error:
        cause = error
    with suppress(*failures):
        return np.from_dlpack(cast(Any, _AsUint16(value))).view(numpy_dtype("bfloat16"))
    with suppress(*failures, AttributeError):
        return np.asarray(value.__array__())
    raise ValueError(
        f"{name} cannot be read ({cause}); move it to the CPU, and give it a dtype such as float32"
    )
