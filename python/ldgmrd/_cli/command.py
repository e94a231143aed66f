"""What a subcommand is, and what they all use."""

import sys
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

from .._base.progress import Report

# What a subcommand did, twice: as fields for --json, and as one line.
Summary = tuple[dict[str, Any], str]


class Command(NamedTuple):
    name: str
    summary: str
    add_arguments: Callable[[ArgumentParser], None]
    run: Callable[[Namespace], Summary]
    epilog: str | None = None


def add_threads(parser: ArgumentParser) -> None:
    parser.add_argument("--threads", type=int, metavar="N", help="default: every core")


def add_computation(parser: ArgumentParser) -> None:
    add_threads(parser)
    parser.add_argument("--seed", type=int, default=0, metavar="N", help="default: 0")


def shows_progress(options: Namespace) -> bool:
    return not options.quiet and sys.stderr is not None and sys.stderr.isatty()


@contextmanager
def bar(options: Namespace, total: int | None, unit: str) -> Iterator[Report]:
    """Yields a function that takes the amount done. A pipe has no total, but still a speed."""
    if not shows_progress(options):
        yield lambda _: None
        return
    from tqdm import tqdm

    with tqdm(total=total, desc=options.command, unit=unit, unit_scale=True, leave=False) as shown:

        def report(done: float) -> None:
            shown.update(int(done) - shown.n)

        yield report
