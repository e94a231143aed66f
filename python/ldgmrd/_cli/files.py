"""The command's input and output: files or pipes, and never one file for both."""

import io
import os
import stat
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from typing import Any

import numpy as np

from .. import _core
from .._files.access import derived_from
from .._files.atomic import atomic_output
from .._files.streams import Binary, can_seek, copy, naming, read_some, read_up_to

_OPENING_BYTES = 65_551  # No container has more before its first tile or frame.


def display_name(path: str) -> str:
    return "stdin" if path == "-" else path


@contextmanager
def open_input(path: str) -> Iterator[Binary]:
    """Errors in what it holds get its name."""
    if path == "-" and sys.stdin is None:
        raise ValueError("standard input is closed")
    opened = nullcontext(sys.stdin.buffer) if path == "-" else open(path, "rb")  # noqa: SIM115
    with opened as file, naming(display_name(path)):
        yield file


def _status(file: Binary | str) -> os.stat_result | None:
    """None for a file that is not there, or is only in memory."""
    try:
        return os.stat(file if isinstance(file, str) else file.fileno())
    except OSError:
        return None


def size_of(file: Binary) -> int | None:
    """None for a pipe or a device."""
    status = _status(file)
    return status.st_size if status is not None and stat.S_ISREG(status.st_mode) else None


def _refuse_overlap(read: os.stat_result | None, written: os.stat_result | None) -> None:
    """A terminal or a socket may be both input and output, but nothing that stores data."""
    if read is None or written is None:
        return
    if stat.S_ISBLK(written.st_mode):
        # One disk can have many nodes, so their numbers are compared.
        if written.st_rdev == (read.st_rdev if stat.S_ISBLK(read.st_mode) else read.st_dev):
            raise ValueError(
                "the output is the same device as the input, which is never overwritten"
            )
    elif stat.S_ISREG(written.st_mode) and os.path.samestat(read, written):
        raise ValueError("the output is the same file as the input, which is never overwritten")


@contextmanager
def open_output(path: str, source: Binary, *, force: bool, binary: bool) -> Iterator[Binary]:
    _refuse_overlap(_status(source), _status(sys.stdout.buffer if path == "-" else path))
    if path != "-":
        access = None if size_of(source) is None else derived_from(source.fileno())
        with atomic_output(path, overwrite=force, block_device=force, access=access) as file:
            yield file
        return
    if binary and sys.stdout.isatty() and not force:
        raise ValueError("not writing binary data to a terminal; pass -o OUT, or -f to insist")
    yield sys.stdout.buffer


class _Rejoined(io.RawIOBase):
    def __init__(self, start: bytes, rest: Binary) -> None:
        self._start = io.BytesIO(start)
        self._rest = rest

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: memoryview) -> int:  # type: ignore[override]
        data = self._start.read(len(buffer)) or read_some(self._rest, len(buffer))
        buffer[: len(data)] = data
        return len(data)


def peek(file: Binary, count: int) -> tuple[bytes, Binary]:
    """The first bytes of a file or pipe, and a stream that still begins with them."""
    start = read_up_to(file, count)
    if can_seek(file):
        file.seek(-len(start), io.SEEK_CUR)
        return start, file
    # At the end already, a terminal would wait for more.
    rest = file if len(start) == count else io.BytesIO()
    return start, io.BufferedReader(_Rejoined(start, rest))


def peek_container(file: Binary) -> tuple[dict[str, Any], Binary]:
    """What its opening says, as the core has it, and a stream that still begins with that."""
    start, file = peek(file, _OPENING_BYTES)
    return _core.container.check(np.frombuffer(start, np.uint8), None, 1), file


@contextmanager
def seekable(file: Binary) -> Iterator[Binary]:
    """A pipe is copied to a temporary file."""
    if can_seek(file):
        yield file
        return
    with tempfile.TemporaryFile() as held:
        copy(file, held)
        held.seek(0)
        yield held
