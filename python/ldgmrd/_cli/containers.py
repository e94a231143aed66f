"""`ldgmrd compress`, `decompress` and `info`."""

import math
import warnings
from argparse import Namespace
from collections.abc import Callable
from contextlib import ExitStack
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._base import checks, indexing
from .._base.foreign import numpy_dtype
from .._container.info import ContainerInfo
from .._container.reading import Reader
from .._files.streams import can_seek, write_all
from .._sources import coding
from .._sources.form import DTYPES, Form
from .._sources.settings import Settings
from . import container_flags, files, kinds
from .command import Command, Summary, bar
from .container_summary import entries_of, summary
from .entries import Entries

_ANY_NUMBER = _core.container.MAX_ENTRIES  # of entries, where a pipe does not tell it
_LOSSY = (
    "This is lossy: values and bits will change. It is meant for arrays of numbers, such as "
    "fields, scans, recordings and weights, and for random bits; not for documents or archives. "
    "The input is never removed or overwritten."
)
_BIT_ORDER = "Raw bytes hold 8 bits each, the most significant bit first."
PURPOSE = f"Compression of values and bits near Shannon's bound. {_LOSSY} {_BIT_ORDER}"


def compress(options: Namespace) -> Summary:
    knobs = options.effort, options.seed, options.threads, options.source
    settings = Settings(
        options.rate,
        options.distortion,
        *knobs,
        max_error=options.max_error,
        missing=options.missing,
    )
    with ExitStack() as stack:
        source = stack.enter_context(files.open_input(options.input))
        output = stack.enter_context(
            files.open_output(options.output, source, force=options.force, binary=True)
        )
        start, file = files.peek(source, kinds.START_BYTES)
        kind = options.kind or kinds.detect(start, options.input)
        form, stream = stack.enter_context(kinds.read(file, kind))
        size = files.size_of(source)
        total = size and 8 * size if form.shape is None else math.prod(form.shape)
        report = stack.enter_context(bar(options, total, "value" if kind == "npy" else "bit"))
        entries, whole = Entries(stream), _ANY_NUMBER if form.shape is None else total or 0
        sink = partial(write_all, output)
        try:
            written = coding.write(entries, form, settings, sink, lambda done: report(done * whole))
        except coding.NotBitsError as error:
            remedy = "pass --source values" if kind == "npy" else "save them as a .npy array"
            if kind == "npy" and stream.dtype == np.uint8:
                remedy += ", or save packed bits with tofile"
            raise ValueError(f"{error}; to compress numbers, {remedy}") from None
    info = ContainerInfo._from_core(written)
    if info.source == "bits":
        entries.lossless.advise(written)
    middle = f"{entries_of(info, info.source_bits, info.kind)} -> {info.container_bytes} bytes"
    return summary(options, info, middle)


def _check_size(form: Form, most: int) -> None:
    count = math.prod(form.shape or ())
    size = count * numpy_dtype(form.dtype).itemsize
    if form.source == "bits" and form.kind != "npy":
        size = -(-count // 8) if form.kind == "raw" else 2 * count
    if size > checks.integer("--max-bytes", most, 0, 2**200):
        raise ValueError(f"the output would take {size} bytes, past --max-bytes {most}")


class _Unmasker:
    """Puts NaN where floats are masked, since the command's files have no mask."""

    def __init__(self, dtype: np.dtype[Any], write: Callable[[NDArray[Any]], object]) -> None:
        self._has_nan = dtype.kind not in "biu"
        self._write = write
        self.mask = bytearray()  # of the entries to come
        stand_in = "NaN" if self._has_nan else "0"
        warnings.warn(
            f"the array is masked, and its masked entries are written as {stand_in}", stacklevel=1
        )

    def write(self, piece: NDArray[Any]) -> None:
        masked = np.frombuffer(self.mask[: len(piece)], bool)
        del self.mask[: len(piece)]
        self._write(np.where(masked, piece.dtype.type(np.nan), piece) if self._has_nan else piece)


def decompress(options: Namespace) -> Summary:
    with ExitStack() as stack:
        source = stack.enter_context(files.open_input(options.input))
        opening, stream = files.peek_container(source)
        form = Form.from_core(opening)
        dtype = numpy_dtype(DTYPES[opening["dtype"]]).newbyteorder("=")
        whole: tuple[int, ...] = (_ANY_NUMBER,)
        wanted: list[range] = []
        # These need the number of bits, which for raw bytes is known only at the end.
        limited = options.max_bytes is not None
        scans = options.slice or options.kind in ("npy", "text") or limited or can_seek(source)
        if scans:
            stream = stack.enter_context(files.seekable(stream))
        reader = Reader(stream, options.threads)
        shape = reader.check(thorough=False).shape if scans else form.shape or ()
        if options.slice:
            flat = isinstance(options.slice, slice)
            whole = (math.prod(shape),) if flat else shape
            at = (options.slice,) if flat else options.slice
            wanted, shape = indexing.ranges_of("--slice", at, whole)
        masked, form = form.masked, kinds.converted(form, options.kind or form.kind, shape)
        if limited:
            _check_size(form, options.max_bytes)
        binary = form.kind != "text"
        output = stack.enter_context(
            files.open_output(options.output, source, force=options.force, binary=binary)
        )
        report = stack.enter_context(bar(options, files.size_of(stream), "B"))
        write = stack.enter_context(kinds.writer(output, form))
        unmasker = _Unmasker(dtype, write) if masked else None

        def take(data: bytes) -> None:
            report(reader.offset)
            (unmasker.write if unmasker else write)(np.frombuffer(data, dtype))

        info = reader.decode(whole, wanted, take, unmasker.mask.extend if unmasker else None)
    written = math.prod(shape) if scans else info.source_bits
    return summary(
        options, info, f"{info.container_bytes} bytes -> {entries_of(info, written, form.kind)}"
    )


def info(options: Namespace) -> Summary:
    with files.open_input(options.input) as source:
        found = Reader(source).check(thorough=True)
    middle = (
        f"OK, format {found.version}, {found.container_bytes} bytes for "
        f"{entries_of(found, found.source_bits, f'{found.kind}, shape {found.shape}')}"
    )
    return summary(options, found, middle)


COMMANDS = (
    Command(
        "compress",
        "compress a .npy of values or bits, raw bytes, or text of 0s and 1s, with loss",
        container_flags.add_compress,
        compress,
        f"{_LOSSY} {_BIT_ORDER}",
    ),
    Command(
        "decompress",
        "give the data back in the kind and shape that went in",
        container_flags.add_decompress,
        decompress,
        f"{_LOSSY} {_BIT_ORDER}",
    ),
    Command("info", "verify a container and describe it", container_flags.add_info, info),
)
