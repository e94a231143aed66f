"""`ldgmrd compress`, `decompress` and `info`."""

import argparse
import math
import re
import warnings
from argparse import Namespace
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import asdict
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _core, theory
from .._base import checks, indexing
from .._base.foreign import numpy_dtype
from .._container.info import ContainerInfo
from .._container.reading import Reader
from .._files.streams import can_seek, write_all
from .._sources import coding
from .._sources.form import DTYPES, KINDS, SOURCES, Form
from .._sources.settings import Settings
from . import files, kinds
from .command import Command, Summary, add_computation, add_threads, bar
from .entries import Entries

_ANY_NUMBER = _core.container.MAX_ENTRIES  # of entries, where a pipe does not tell it
_LOSSY = (
    "This is lossy: values and bits will change. It is meant for arrays of numbers, such as "
    "fields, scans, recordings and weights, and for random bits; not for documents or archives. "
    "The input is never removed or overwritten."
)
_BIT_ORDER = "Raw bytes hold 8 bits each, the most significant bit first."
PURPOSE = f"Compression of values and bits near Shannon's bound. {_LOSSY} {_BIT_ORDER}"


def _slice(text: str) -> slice | tuple[indexing.Index, ...]:
    """With a comma it is of the axes, and otherwise of the flattened array."""
    parts = []
    for part in text.replace(" ", "").removesuffix(",").split(","):
        if not (ends := re.fullmatch(r"(-?[0-9]+)?:(-?[0-9]+)?(?::([1-9][0-9]*))?", part)):
            if "," not in text or not re.fullmatch("-?[0-9]+", part):
                raise argparse.ArgumentTypeError(
                    f"expected START:STOP or such as 7,10:80:2, got {text!r}"
                )
            parts.append(slice(int(part), None, 0))
            continue
        parts.append(slice(*(None if end is None else int(end) for end in ends.groups())))
    return (
        tuple(part.start if part.step == 0 else part for part in parts) if "," in text else parts[0]
    )


def _numbers(text: str) -> list[int | float]:
    try:
        return [
            int(n) if re.fullmatch(r"\s*[-+]?[0-9]+\s*", n) else float(n) for n in text.split(",")
        ]
    except ValueError:
        raise argparse.ArgumentTypeError(f"expected numbers and commas, got {text!r}") from None


def _add_files(parser: argparse.ArgumentParser, kind_help: str) -> None:
    parser.add_argument("input", metavar="IN", help="a file, or - for standard input")
    parser.add_argument(
        "-o",
        "--output",
        metavar="OUT",
        help="a file, or - for standard output (default if IN is -)",
    )
    parser.add_argument(
        "-f", "--force", action="store_true", help="overwrite OUT, or write binary to a terminal"
    )
    parser.add_argument("--kind", choices=KINDS, help=kind_help)


def _add_compress(parser: argparse.ArgumentParser) -> None:
    _add_files(parser, "what IN holds (default: detected)")
    target = parser.add_mutually_exclusive_group()
    target.add_argument(
        "--rate",
        type=float,
        metavar="R",
        help="bits to store for each value, from 0.05 to its width, or for each bit, in (0, 1]",
    )
    target.add_argument(
        "--distortion",
        type=float,
        metavar="D",
        help="the largest mean squared error, or share of bits that may change; 0 is lossless",
    )
    parser.add_argument(
        "--max-error",
        type=float,
        metavar="E",
        help="no value comes back further off; alone, or with --rate or --distortion",
    )
    parser.add_argument(
        "--missing",
        type=_numbers,
        action="extend",
        metavar="V[,V...]",
        help="values that mark gaps: they come back exactly, and no other becomes one",
    )
    parser.add_argument(
        "--source",
        choices=SOURCES,
        help="what a .npy holds (default: values if the target or its floats say so, else bits)",
    )
    parser.add_argument(
        "--effort", type=int, default=5, metavar="E", help="1 (fast) to 9 (best); default: 5"
    )
    add_computation(parser)


def _add_decompress(parser: argparse.ArgumentParser) -> None:
    _add_files(parser, "what to write (default: the kind that was compressed)")
    parser.add_argument(
        "--slice",
        type=_slice,
        metavar="START:STOP",
        help="only these entries of the flattened input, counted as in Python, or with commas "
        "a part on each axis, such as 7,10:80:2",
    )
    parser.add_argument(
        "--max-bytes", type=int, metavar="N", help="refuse a container whose entries take more"
    )
    add_threads(parser)


def _add_info(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("input", metavar="IN", help="a container, or - for standard input")


def _summary(options: Namespace, info: ContainerInfo, middle: str) -> Summary:
    fields = asdict(info) | {"shannon_distortion": None}
    if info.source == "values":
        figures = (
            f"{info.rate:.4f} bits a value, mean squared error {info.distortion:.6g}, "
            f"largest error {info.max_error:.6g}"
        )
        if math.isfinite(ratio := info.signal_to_noise or 0.0):  # Not of constants, or if lossless.
            figures += f", SNR {round(ratio, 2) + 0.0:.2f} dB"  # The sum turns −0 into 0.
    else:
        figures = f"rate {info.rate:.4f}, distortion {info.distortion:.4f}"
    if info.version == 1:  # Other sources have bounds of their own, which a container lacks.
        bound = theory.shannon_distortion(min(info.rate, 1.0)) if info.source_bits > 0 else 0.0
        fields["shannon_distortion"] = bound
        figures += f" (Shannon's bound {bound:.4f})"
    # JSON has no infinity.
    fields |= {k: None for k, v in fields.items() if isinstance(v, float) and not math.isfinite(v)}
    return fields, f"{files.display_name(options.input)}: {middle}, {figures}"


def _counted(count: int, source: str) -> str:
    return f"{count} {source.removesuffix('s') if count == 1 else source}"


def _entries(info: ContainerInfo, count: int, kind: str) -> str:
    details = [kind]
    if info.source == "values":
        details.append(info.dtype if info.dtype == "bfloat16" else np.dtype(info.dtype).name)
    if info.way == "field":
        details.append("as a field")
    return f"{_counted(count, info.source)} ({', '.join(details)})"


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
    middle = f"{_entries(info, info.source_bits, info.kind)} -> {info.container_bytes} bytes"
    return _summary(options, info, middle)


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
        form, dtype = (
            Form.from_core(opening),
            numpy_dtype(DTYPES[opening["dtype"]]).newbyteorder("="),
        )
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
    return _summary(
        options, info, f"{info.container_bytes} bytes -> {_entries(info, written, form.kind)}"
    )


def info(options: Namespace) -> Summary:
    with files.open_input(options.input) as source:
        found = Reader(source).check(thorough=True)
    middle = (
        f"OK, format {found.version}, {found.container_bytes} bytes for "
        f"{_entries(found, found.source_bits, f'{found.kind}, shape {found.shape}')}"
    )
    return _summary(options, found, middle)


COMMANDS = (
    Command(
        "compress",
        "compress a .npy of values or bits, raw bytes, or text of 0s and 1s, with loss",
        _add_compress,
        compress,
        f"{_LOSSY} {_BIT_ORDER}",
    ),
    Command(
        "decompress",
        "give the data back in the kind and shape that went in",
        _add_decompress,
        decompress,
        f"{_LOSSY} {_BIT_ORDER}",
    ),
    Command("info", "verify a container and describe it", _add_info, info),
)
