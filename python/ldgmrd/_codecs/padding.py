"""The padding of a chunk at an array's edge, which Zarr fills up without telling the codec where.

Whatever looks like padding is cut off, and comes back exactly. If it was data, no harm is done.
docs/format.md defines the bytes.
"""

import struct
import zlib
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

_MARK = b"P"  # starts no container


def without_padding(chunk: NDArray[Any]) -> NDArray[Any]:
    """The least box, from the first corner, outside which all entries have the last one's bytes."""
    if chunk.size < 2 or isinstance(chunk, np.ma.MaskedArray):
        return chunk
    patterns = chunk.view(f"u{chunk.itemsize}")
    last = patterns[(-1,) * chunk.ndim]
    for axis in range(chunk.ndim):
        slabs = np.moveaxis(patterns, axis, 0)
        if (slabs[-1] == last).all():
            filled = np.flatnonzero((slabs != last).any(axis=tuple(range(1, chunk.ndim))))
            if len(filled) == 0:
                return chunk
            patterns = np.moveaxis(slabs[: filled[-1] + 1], 0, axis)
    return chunk[tuple(map(slice, patterns.shape))]


@dataclass(frozen=True)
class Padding:
    """What is stored before the container of a chunk that was cut."""

    shape: tuple[int, ...]  # of the whole chunk
    entry: bytes  # in the byte order of the container's dtype

    def to_bytes(self) -> bytes:
        axes = len(self.shape)
        head = struct.pack(f"<cBB{axes}Q", _MARK, axes, len(self.entry), *self.shape) + self.entry
        return head + struct.pack("<I", zlib.crc32(head))

    @staticmethod
    def split(data: bytes) -> tuple["Padding | None", bytes]:
        """The padding, if there is any, and the container."""
        if not data.startswith(_MARK):
            return None, data
        axes, width = data[1:3].ljust(2, b"\0")
        start = 3 + 8 * axes
        end = start + width
        if data[end : end + 4] != struct.pack("<I", zlib.crc32(data[:end])):
            raise ValueError("the chunk is damaged: the checksum of its padding does not match")
        return Padding(struct.unpack_from(f"<{axes}Q", data, 3), data[start:end]), data[end + 4 :]

    def check(self, shape: tuple[int, ...]) -> None:
        """Of the box, before it is decoded."""
        if len(shape) != len(self.shape) or any(map(int.__gt__, shape, self.shape)):
            raise ValueError(f"the chunk is damaged: {shape} does not fit in {self.shape}")

    def around(self, box: NDArray[Any]) -> NDArray[Any]:
        if len(self.entry) != box.itemsize:
            raise ValueError(f"the chunk is damaged: its padding is not of {box.dtype}")
        pattern = f"u{box.itemsize}"
        chunk = np.full(self.shape, np.frombuffer(self.entry, pattern)[0]).view(box.dtype)
        chunk[tuple(map(slice, box.shape))] = box
        return chunk
