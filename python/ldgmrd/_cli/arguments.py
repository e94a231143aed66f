"""The command's flags. Scripts depend on each of them."""

import argparse
import os
import re
import sys
from collections.abc import Sequence
from typing import Any, NoReturn

from .. import __version__
from . import containers, solve, thresholds


class UsageError(Exception):
    pass


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:  # noqa: ANN401
        super().__init__(**options)
        # argparse takes -3 for a value, but -3: and -1e-3 for flags. None of ours looks so.
        self._negative_number_matcher = re.compile(r"-\.?[0-9]")

    def error(self, message: str) -> NoReturn:
        raise UsageError(f"{message} (see {self.prog} --help)")


_COMMANDS = (*containers.COMMANDS, solve.COMMAND, thresholds.COMMAND)


def _parser() -> argparse.ArgumentParser:
    # No abbreviations: a flag added later would break the scripts that use them.
    parser = _Parser(
        prog="ldgmrd",
        description=containers.PURPOSE,
        allow_abbrev=False,
    )
    parser.add_argument("-V", "--version", action="version", version=f"ldgmrd {__version__}")
    subparsers = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    for command in _COMMANDS:
        subparser = subparsers.add_parser(
            command.name,
            help=command.summary,
            description=f"{command.summary[0].upper()}{command.summary[1:]}.",
            epilog=command.epilog,
            allow_abbrev=False,
        )
        subparser.set_defaults(run=command.run, summary_is_the_answer=False)
        command.add_arguments(subparser)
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
    if "max_error" in options and options.rate is options.distortion is options.max_error is None:
        raise UsageError(
            "one of the arguments --max-error --rate --distortion is required "
            "(see ldgmrd compress --help)"
        )
    if "output" in options:
        # A default name could be that of the original, which a lossy copy must not replace.
        if options.output is None and options.input != "-":
            raise UsageError("name the output with -o OUT, or -o - for standard output")
        if options.output is None or _is_stdout(options.output):
            options.output = "-"
    return options
