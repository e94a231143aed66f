"""Containers in memory and in files, as the core reads them."""

import io
import mmap
import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import cast

import numpy as np

from .. import _core
from .._base import checks
from .._base.arrays import Bits
from .._files.streams import Binary, can_seek, in_memory, naming, read_some, read_up_to
from .info import ContainerInfo

_Out = Bits | Callable[[bytes], object]


class Reader:
    """Each call makes one pass from where `source` stood, so a pipe allows only one."""

    def __init__(self, source: bytes | Binary, threads: int | None = None) -> None:
        self._threads = checks.threads(threads)
        self._memory = np.frombuffer(source, np.uint8) if isinstance(source, bytes) else None
        self._file = cast(Binary, source)
        self._start = self._file.tell() if self._memory is None and can_seek(source) else None
        self.offset = 0

    def check(self, *, thorough: bool) -> ContainerInfo:
        """Without `thorough`, only that the sizes which the container claims are real."""
        fields = _core.container.check(self._rewound(), thorough, self._threads)
        return ContainerInfo._from_core(fields)

    def decode(
        self, shape: Sequence[int], at: Sequence[range], out: _Out, mask: _Out | None = None
    ) -> ContainerInfo:
        """The entries that rising ranges pick from the array, taken to have this shape."""
        ends = [n for r in at for n in ((r[0], r[-1] + 1, min(r.step, 2**63)) if r else (0, 0, 1))]
        fields = _core.container.decode(self._rewound(), shape, ends, out, mask, self._threads)
        return ContainerInfo._from_core(fields)

    def read(self, most: int) -> bytes:
        data = bytes(read_some(self._file, min(most, 1 << 20)))
        self.offset += len(data)
        return data

    def skip(self, count: int) -> None:
        if self._start is None:
            read_up_to(self._file, count)
        else:
            self._file.seek(count, io.SEEK_CUR)
        self.offset += count

    def _rewound(self) -> "Bits | Reader":
        if self._start is not None:
            self._file.seek(self._start)
        self.offset = 0
        return self if self._memory is None else self._memory


@contextmanager
def opened(blob: object) -> Iterator[bytes | Binary]:
    """As bytes, or a seekable file."""
    if isinstance(blob, (bytes, bytearray, memoryview, mmap.mmap)):
        yield bytes(blob)
    elif isinstance(blob, np.ndarray) and blob.dtype == np.uint8:
        yield blob.tobytes()
    elif isinstance(blob, (str, os.PathLike)):
        with open(blob, "rb") as file, naming(blob), opened(file) as seekable:
            yield seekable
    elif isinstance(blob, io.TextIOBase):
        raise TypeError('the file is open as text; open it with mode "rb"')
    elif hasattr(blob, "read"):
        given = cast(Binary, blob)
        yield given if can_seek(given) else in_memory(given)
    else:
        hint = "; for the result of encode, call decode" if hasattr(blob, "bits") else ""
        raise TypeError(
            f"blob must be bytes, a path or a binary file, got {type(blob).__name__}{hint}"
        )
