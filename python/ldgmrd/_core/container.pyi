from collections.abc import Callable, Sequence
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

_Bytes = NDArray[np.uint8]
_Sink = Callable[[bytes], object]
_Fields = dict[str, Any]

class _Entries(Protocol):
    def read(self, most: int, /) -> bytes: ...
    def restart(self, last: int, /) -> None: ...

class _Container(Protocol):
    def read(self, most: int, /) -> bytes: ...
    def skip(self, count: int, /) -> None: ...

MAX_ENTRIES: int

class NotBitsError(ValueError): ...

def write(
    entries: _Bytes | _Entries,
    mask: _Bytes | None,
    form: object,
    settings: object,
    cuts: Sequence[int],
    write: _Sink,
    report: Callable[[float], None] | None,
    /,
) -> _Fields: ...
def check(blob: _Bytes | _Container, thorough: bool | None, threads: int, /) -> _Fields: ...
def decode(
    blob: _Bytes | _Container,
    shape: Sequence[int],
    ranges: Sequence[int],
    out: _Bytes | _Sink,
    mask: _Bytes | _Sink | None,
    threads: int,
    /,
) -> _Fields: ...
