"""The flags of `ldgmrd compress`, `decompress` and `info`."""

import argparse
import re

from .._sources.form import KINDS, SOURCES
from .command import add_computation, add_threads

_INDEX = "-?[0-9]+"


def _slice(text: str) -> slice | tuple[slice | int, ...]:
    """With a comma it is of the axes, and otherwise of the flattened array."""

    def index(part: str) -> slice | int:
        if ends := re.fullmatch(f"({_INDEX})?:({_INDEX})?(?::(0*[1-9][0-9]*)?)?", part):
            return slice(*(None if end is None else int(end) for end in ends.groups()))
        if "," in text and re.fullmatch(_INDEX, part):
            return int(part)
        raise argparse.ArgumentTypeError(
            f"expected START:STOP, or a part for each axis such as 7,10:80:2, got {text!r}"
        )

    parts = tuple(map(index, text.replace(" ", "").removesuffix(",").split(",")))
    return parts[0] if "," not in text and isinstance(parts[0], slice) else parts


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


def add_compress(parser: argparse.ArgumentParser) -> None:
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
        "--effort", type=int, default=5, metavar="N", help="1 (fast) to 9 (best); default: 5"
    )
    add_computation(parser)


def add_decompress(parser: argparse.ArgumentParser) -> None:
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


def add_info(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("input", metavar="IN", help="a container, or - for standard input")
