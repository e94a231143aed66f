"""The command's flags. Scripts depend on each of them."""

import argparse
import os
import re
import sys
from collections.abc import Sequence
from typing import NoReturn

from .. import __version__
from .._container.form import KINDS

_LOSSY = (
    "This is lossy: bits will change, at least 11 in 100 at rate 0.5. It is meant for balanced, "
    "incompressible bits, not for documents, programs or archives. The input is never removed or "
    "overwritten."
)
_BIT_ORDER = "Raw bytes hold 8 bits each, the most significant bit first."


class UsageError(Exception):
    pass


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise UsageError(f"{message} (see {self.prog} --help)")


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


def _add_computation(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--threads", type=int, metavar="N", help="default: every core")
    parser.add_argument("--seed", type=int, default=0, metavar="N", help="default: 0")


def _add_compress(parser: argparse.ArgumentParser) -> None:
    _add_files(parser, "what IN holds (default: detected)")
    target = parser.add_mutually_exclusive_group(required=True)
    target.add_argument(
        "--rate", type=float, metavar="R", help="bits stored for each bit of input, in (0, 1]"
    )
    target.add_argument(
        "--distortion", type=float, metavar="D", help="share of bits that may change, in [0, 0.5]"
    )
    parser.add_argument(
        "--effort", type=int, default=5, metavar="E", help="1 (fast) to 9 (best); default: 5"
    )
    _add_computation(parser)


def _add_decompress(parser: argparse.ArgumentParser) -> None:
    _add_files(parser, "what to write (default: the kind that was compressed)")
    parser.add_argument(
        "--slice",
        type=_slice,
        metavar="START:STOP",
        help="only these bits of the flattened input, counted as in Python",
    )


def _add_info(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("input", metavar="IN", help="a container, or - for standard input")


def _add_thresholds(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("--degree", type=int, required=True, metavar="l", help="edges of each check")
    add("--rate", type=float, required=True, metavar="R", help="code bits for each check")
    add("--positions", type=int, default=1, metavar="L", help="length of the chain; default: 1")
    add("--coupling", type=int, default=1, metavar="w", help="coupling width; default: 1")
    add("--regular", action="store_true", help="equal degrees of code bits, not Poisson ones")
    add("--ring", action="store_true", help="close the chain")
    methods = ("density", "population", "full")
    add("--method", choices=methods, default=methods[0], help="the solver; default: density")
    _add_computation(parser)


_SUBCOMMANDS = (
    ("compress", _add_compress, "compress raw bytes, .npy or text of 0s and 1s, with loss"),
    ("decompress", _add_decompress, "give the bits back in the kind and shape that went in"),
    ("info", _add_info, "verify a container and describe it"),
    ("thresholds", _add_thresholds, "the dynamical and condensation thresholds of an ensemble"),
)


def _parser() -> argparse.ArgumentParser:
    # No abbreviations: a flag added later would break the scripts that use them.
    parser = _Parser(
        prog="ldgmrd",
        description=f"Compression of binary data near Shannon's bound, with LDGM codes. {_LOSSY}",
        epilog=_BIT_ORDER,
        allow_abbrev=False,
    )
    parser.add_argument("-V", "--version", action="version", version=f"ldgmrd {__version__}")
    subparsers = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    for name, add_arguments, summary in _SUBCOMMANDS:
        subparser = subparsers.add_parser(
            name,
            help=summary,
            description=f"{summary[0].upper()}{summary[1:]}.",
            epilog=f"{_LOSSY} {_BIT_ORDER}" if name.endswith("compress") else None,
            allow_abbrev=False,
        )
        add_arguments(subparser)
        subparser.add_argument("--json", action="store_true", help="print the summary as JSON")
        subparser.add_argument("-q", "--quiet", action="store_true", help="no bar and no summary")
    return parser


def _is_stdout(path: str) -> bool:
    try:
        return path.startswith("/dev/") and os.path.samestat(os.stat(path), os.fstat(1))
    except OSError:
        return False


def parse(argv: Sequence[str] | None) -> argparse.Namespace:
    options = _parser().parse_args(sys.argv[1:] if argv is None else argv)
    if "output" in options:
        # A default name could be that of the original, which a lossy copy must not replace.
        if options.output is None and options.input != "-":
            raise UsageError("name the output with -o OUT, or -o - for standard output")
        if options.output is None or _is_stdout(options.output):
            options.output = "-"
    return options
