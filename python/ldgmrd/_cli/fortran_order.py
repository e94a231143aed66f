"""A .npy in Fortran order, turned into C order on the disk if it is large."""

import math
import tempfile
from collections import deque
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import product

import numpy as np

from .._files import npy
from .._files.streams import Binary, read_up_to
from . import files
from .entries import Chunks

_BOX_BYTES = 1 << 25  # that are turned at a time

_Box = tuple[range, ...]


def _box_sides(shape: tuple[int, ...], most: int) -> list[int]:
    """Of a box that has long runs in both orders: it grows from both ends of the shape."""
    sides = [1] * len(shape)
    for axes, limit in (
        (range(len(shape)), math.isqrt(most)),
        (reversed(range(len(shape))), most),
        (range(len(shape)), most),
    ):
        for a in axes:
            sides[a] = min(shape[a], max(sides[a], limit // (math.prod(sides) // sides[a])))
            if sides[a] < shape[a]:
                break
    return sides


def _runs(shape: tuple[int, ...], box: _Box) -> tuple[list[int], int]:
    """Where the runs of a box start in an array in C order, and their length."""
    cut = max((a for a, side in enumerate(shape) if len(box[a]) < side), default=0)
    starts = np.zeros(1, np.int64)
    for side, indices in zip(shape, (*box[:cut], box[cut][:1]), strict=False):
        starts = (starts[:, None] * side + np.array(indices)).ravel()
    inner = math.prod(shape[cut + 1 :])
    return (starts * inner).tolist(), len(box[cut]) * inner


def _turn(source: Binary, target: Binary, shape: tuple[int, ...], size: int) -> None:
    first = source.tell()
    sides = _box_sides(shape, max(1, _BOX_BYTES // size))
    cuts = [
        [range(start, min(start + side, whole)) for start in range(0, whole, side)]
        for whole, side in zip(shape, sides, strict=True)
    ]
    for box in product(*cuts):
        starts, length = _runs(shape[::-1], box[::-1])
        data = bytearray()
        for start in starts:
            source.seek(first + start * size)
            data += read_up_to(source, length * size)
        turned = np.frombuffer(data, f"V{size}").reshape([len(r) for r in box[::-1]]).T
        starts, length = _runs(shape, box)
        for start, run in zip(starts, turned.reshape(-1, length), strict=True):
            target.seek(start * size)
            target.write(run.tobytes())


@contextmanager
def in_c_order(file: Binary, header: npy.Header) -> Iterator[Callable[[], Chunks]]:
    """Reads the rest of the file, and yields a function that starts a pass over its entries."""
    with tempfile.SpooledTemporaryFile(_BOX_BYTES) as turned:
        with files.seekable(file) as given:
            start = given.tell()
            deque(npy.read_chunks(given, header), maxlen=0)  # It checks the length.
            if given.tell() - start > _BOX_BYTES:
                turned.rollover()
            if header.size > 0:
                given.seek(start)
                _turn(given, turned, header.shape or (1,), header.dtype.itemsize)

        def from_the_start() -> Chunks:
            turned.seek(0)
            return npy.read_chunks(turned, header)

        yield from_the_start
