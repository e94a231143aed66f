"""A flattened array that arrives in chunks, and can be gone through more than once."""

import tempfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._base import arrays
from .._files.streams import Binary
from .._sources.advice import LosslessEstimate

Chunks = Iterable[NDArray[Any]]

_CHUNK_VALUES = 1 << 18
_SPOOL_BYTES = 1 << 24  # A pipe that has given more is kept in a temporary file.


class Stream:
    """Iterate for a pass that another will follow, and call `last_pass` for the last."""

    def __init__(self, dtype: np.dtype[Any], start: Callable[[], Chunks]) -> None:
        self.dtype = dtype
        self._start = start

    def __iter__(self) -> Iterator[NDArray[Any]]:
        return iter(self._start())

    def last_pass(self) -> Chunks:
        return self


def of_array(array: NDArray[Any]) -> Stream:
    flat = np.asarray(array, order="C").reshape(-1)
    starts = range(0, len(flat), _CHUNK_VALUES)
    return Stream(flat.dtype, lambda: (flat[first : first + _CHUNK_VALUES] for first in starts))


class _Piped(Stream):
    def __init__(self, dtype: np.dtype[Any], chunks: Chunks, spool: Binary) -> None:
        super().__init__(dtype, lambda: self._pass(keep=True))
        self._chunks = iter(chunks)
        self._spool = spool

    def last_pass(self) -> Chunks:
        return self._pass(keep=False)

    def _pass(self, *, keep: bool) -> Iterator[NDArray[Any]]:
        self._spool.seek(0)
        while data := self._spool.read(_CHUNK_VALUES * self.dtype.itemsize):
            yield np.frombuffer(data, self.dtype)
        for chunk in self._chunks:
            if keep:
                self._spool.write(chunk.tobytes())
            yield chunk


@contextmanager
def of_pipe(dtype: np.dtype[Any], chunks: Chunks) -> Iterator[Stream]:
    """Only what earlier passes have read is kept, so a single pass needs no room."""
    with tempfile.SpooledTemporaryFile(_SPOOL_BYTES) as spool:
        yield _Piped(dtype, chunks, spool)


class Entries:
    """A stream as the core reads it. While they may be bits, `lossless` sees the last pass."""

    def __init__(self, stream: Stream) -> None:
        self.lossless = LosslessEstimate()
        self._stream = stream
        self._chunks: Iterator[NDArray[Any]] = iter(())
        self._left = b""
        self._watching = False

    def restart(self, last: int) -> None:
        self._chunks = iter(self._stream.last_pass() if last else self._stream)
        self._left, self._watching = b"", bool(last)

    def read(self, most: int) -> bytes:
        while not self._left and (chunk := next(self._chunks, None)) is not None:
            self._watching = self._watching and arrays.first_non_bit(chunk) is None
            if self._watching:
                self.lossless.watch(chunk)
            self._left = chunk.astype(chunk.dtype.newbyteorder("="), copy=False).tobytes()
        data, self._left = self._left[:most], self._left[most:]
        return data
