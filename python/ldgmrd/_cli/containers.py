"""`ldgmrd compress`, `decompress` and `info`."""

import argparse
import math
import re
from argparse import Namespace
from contextlib import ExitStack
from dataclasses import asdict
from functools import partial

import numpy as np

from .. import _core, theory
from .._base import checks
from .._container.info import ContainerInfo
from .._container.reading import Reader
from .._files.streams import can_seek, write_all
from .._sources import coding
from .._sources.form import KINDS, SOURCES, Form
from .._sources.settings import Settings
from . import files, kinds
from .command import Command, Summary, add_computation, add_threads, bar
from .entries import Entries

_ANY_NUMBER = _core.container.MAX_ENTRIES  # of entries, where a pipe does not tell it
_LOSSY = (
    "This is lossy: values and bits will change. It is meant for arrays whose neighbours say "
    "little of each other, such as weights, embeddings and noisy samples, and for random bits; "
    "not for smooth fields, pictures, documents or archives. The input is never removed or "
    "overwritten."
)
_BIT_ORDER = "Raw bytes hold 8 bits each, the most significant bit first."
PURPOSE = f"Compression of values and bits near Shannon's bound. {_LOSSY} {_BIT_ORDER}"


def _slice(text: str) -> slice:
    if not (ends := re.fullmatch(r"(-?[0-9]+)?:(-?[0-9]+)?", text)):
        raise argparse.ArgumentTypeError(f"expected START:STOP, got {text!r}")
    return slice(*(None if end is None else int(end) for end in ends.groups()))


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
    target = parser.add_mutually_exclusive_group(required=True)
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
        "--source",
        choices=SOURCES,
        help="what a .npy holds (default: bits if all are 0 or 1, else values if it is floating)",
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
        help="only these entries of the flattened input, counted as in Python",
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
            f"largest error {info.max_error:.6g}, SNR {info.signal_to_noise:.2f} dB"
        ).replace("-0.00 dB", "0.00 dB")
    else:
        figures = f"rate {info.rate:.4f}, distortion {info.distortion:.4f}"
    if info.version == 1:  # Other sources have bounds of their own, which a container lacks.
        bound = theory.shannon_distortion(min(info.rate, 1.0)) if info.source_bits > 0 else 0.0
        fields["shannon_distortion"] = bound
        figures += f" (Shannon's bound {bound:.4f})"
    # JSON has no infinity.
    fields |= {k: None for k, v in fields.items() if isinstance(v, float) and not math.isfinite(v)}
    return fields, f"{files.display_name(options.input)}: {middle}, {figures}"


def _entries(info: ContainerInfo, count: int, kind: str) -> str:
    dtype = f", {np.dtype(info.dtype).name}" if info.source == "values" else ""
    return f"{count} {info.source} ({kind}{dtype})"


def compress(options: Namespace) -> Summary:
    targets = options.rate, options.distortion
    settings = Settings(*targets, options.effort, options.seed, options.threads, options.source)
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
            written = coding.write(
                entries, form, settings, sink, lambda done: report(done * whole), from_file=True
            )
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
    size = count * np.dtype(form.dtype).itemsize
    if form.source == "bits" and form.kind != "npy":
        size = -(-count // 8) if form.kind == "raw" else 2 * count
    if size > checks.integer("--max-bytes", most, 0, 2**200):
        raise ValueError(f"{count} {form.source} take {size} bytes, past --max-bytes {most}")


def decompress(options: Namespace) -> Summary:
    with ExitStack() as stack:
        source = stack.enter_context(files.open_input(options.input))
        opening, stream = files.peek_container(source)
        form, wanted = opening.form(), range(_ANY_NUMBER)
        dtype = np.dtype(form.dtype if form.source == "values" else np.uint8).newbyteorder("=")
        # These need the number of bits, which for raw bytes is known only at the end.
        limited = options.max_bytes is not None
        scans = options.slice or options.kind in ("npy", "text") or limited or can_seek(source)
        if scans:
            stream = stack.enter_context(files.seekable(stream))
        reader = Reader(stream, options.threads)
        shape = reader.check(thorough=False).shape if scans else form.shape or ()
        if options.slice:
            wanted = range(math.prod(shape))[options.slice]
            shape = (len(wanted),)
        form = kinds.converted(form, options.kind or form.kind, shape)
        if limited:
            _check_size(form, options.max_bytes)
        binary = form.kind != "text"
        output = stack.enter_context(
            files.open_output(options.output, source, force=options.force, binary=binary)
        )
        report = stack.enter_context(bar(options, files.size_of(stream), "B"))
        write = stack.enter_context(kinds.writer(output, form))

        def take(data: bytes) -> None:
            report(reader.offset)
            write(np.frombuffer(data, dtype))

        info = reader.decode([_ANY_NUMBER], [wanted], take)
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
