"""The three kinds of file that the command reads and writes: raw bytes, .npy and text."""

import math
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._base.arrays import Bits
from .._base.foreign import numpy_dtype
from .._files import npy, text
from .._files.streams import Binary, can_seek, read_up_to
from .._sources.form import Form
from . import bit_text, entries, fortran_order
from .entries import Chunks, Stream

START_BYTES = 1 << 16  # that detection looks at

_CONTAINER_MAGIC = b"\x89LDGM"
_RAW_CHUNK_BYTES = 1 << 15
_TEXT_SUFFIXES = (".txt", ".csv", ".tsv")
_ARRAY_SUFFIXES = (".npz", ".safetensors", ".pt", ".h5", ".hdf5", ".nc", ".mat", ".f32", ".f64")
_ARRAY_MAGICS = (b"PK\x03\x04", b"\x89HDF")


def detect(start: bytes, name: str) -> str:
    if start.startswith(npy.MAGIC):
        return "npy"
    if start.startswith(_CONTAINER_MAGIC):
        raise ValueError(
            "this is already a container, and would be ruined by changed bits; decompress it, or "
            "pass --kind raw to insist"
        )
    decoded = text.decode(start)
    if not start or not text.is_text(decoded):
        if name.lower().endswith(_ARRAY_SUFFIXES) or start.startswith(_ARRAY_MAGICS):
            warnings.warn(
                "the input looks like an archive or a file of numbers, but is read as raw bits "
                "and will not come back legible; save each array as a .npy",
                stacklevel=1,
            )
        return "raw"
    content = text.content(decoded)
    if name.lower().endswith(_TEXT_SUFFIXES) or bit_text.resembles_bits(content):
        return "text"
    # Random bytes, above all after a byte-order mark, decode to letters too, but rarely to ASCII.
    if len(start) >= 16 and len(decoded.encode("ascii", "ignore")) > 0.9 * len(decoded):
        if content != decoded and content.isspace():  # The bits may follow a long comment.
            return "text"
        warnings.warn(
            "the input is text, but not of 0s and 1s, so it is read as raw bytes and will not "
            "come back legible",
            stacklevel=1,
        )
    return "raw"


@contextmanager
def read(file: Binary, kind: str) -> Iterator[tuple[Form, Stream]]:
    """The form and the flattened entries, which are read as they are needed."""
    if kind == "text":
        form, bits = bit_text.read(file)
        yield form, entries.of_array(bits)
        return
    if kind == "raw":
        with _streamed(file, np.dtype(np.uint8), lambda: _raw_chunks(file)) as stream:
            yield Form("raw", None), stream
        return
    header = npy.read_header(file)
    if header.dtype.kind not in "biuf":
        raise ValueError(f"the array has dtype {header.dtype}, but must hold real numbers")
    form = Form("npy", header.shape, dtype=header.dtype.str)
    if header.fortran_order:  # Its first row ends only with the file.
        with fortran_order.in_c_order(file, header) as turned:
            yield form, Stream(header.dtype, turned)
        return
    with _streamed(file, header.dtype, lambda: npy.read_chunks(file, header)) as stream:
        yield form, stream


@contextmanager
def _streamed(file: Binary, dtype: np.dtype[Any], chunks: Callable[[], Chunks]) -> Iterator[Stream]:
    if not can_seek(file):
        with entries.of_pipe(dtype, chunks()) as piped:
            yield piped
        return
    start = file.tell()

    def from_the_start() -> Chunks:
        file.seek(start)
        return chunks()

    yield Stream(dtype, from_the_start)


def _raw_chunks(file: Binary) -> Iterator[Bits]:
    while data := read_up_to(file, _RAW_CHUNK_BYTES):
        yield np.unpackbits(np.frombuffer(data, np.uint8))


def converted(form: Form, kind: str, shape: tuple[int, ...]) -> Form:
    """The form of an output of this kind and shape, as near to the input's as they allow."""
    if form.source == "values":
        if kind == "text":
            raise ValueError("values cannot be written as text of 0s and 1s; use npy or raw")
        if form.dtype == "bfloat16" and kind == "npy":
            warnings.warn(
                "a .npy has no bfloat16, so the values are written as float32", stacklevel=1
            )
            form = replace(form, dtype="<f4")
        return replace(form, kind=kind, shape=shape)
    if kind == form.kind == "text":
        return Form(kind, shape, separator=form.separator, width=form.width)
    if kind == "text":
        return Form(kind, shape, separator=" ", width=shape[-1] if len(shape) > 1 else 1)
    return Form(kind, shape, dtype=form.dtype.replace("bfloat16", "<f4"))


@contextmanager
def writer(file: Binary, form: Form) -> Iterator[Callable[[NDArray[Any]], object]]:
    """Yields a function that takes the next entries."""
    if form.source == "bits" and form.kind == "raw":
        with _packing(file) as write:
            yield write
    elif form.kind == "text":
        yield bit_text.writer(file, form, math.prod(form.shape or ()))
    else:
        if form.kind == "npy":
            npy.write_header(file, form.shape or (), form.dtype)
        dtype = numpy_dtype(form.dtype)
        yield lambda piece: file.write(piece.astype(dtype, copy=False).tobytes())


@contextmanager
def _packing(file: Binary) -> Iterator[Callable[[Bits], None]]:
    left: Bits = np.zeros(0, np.uint8)

    def write(piece: Bits) -> None:
        nonlocal left
        bits = np.concatenate([left, piece]) if len(left) > 0 else piece
        whole = len(bits) - len(bits) % 8
        file.write(np.packbits(bits[:whole]).tobytes())
        left = bits[whole:]

    yield write
    if len(left) > 0:
        file.write(np.packbits(left).tobytes())
        warnings.warn(f"{8 - len(left)} zero bits were added to fill the last byte", stacklevel=1)
