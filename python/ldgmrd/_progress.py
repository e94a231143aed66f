"""The progress bar of long calls."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from . import _checks

Report = Callable[[float], None]


@contextmanager
def progress_bar(shown: bool, title: str) -> Iterator[Report | None]:
    """Yields a function that takes the fraction done, or None if no bar is wanted."""
    if not _checks.flag("progress", shown):
        yield None
        return
    from tqdm.auto import tqdm

    with tqdm(total=1.0, desc=title, bar_format="{l_bar}{bar}| {elapsed}<{remaining}") as bar:

        def report(fraction: float) -> None:
            bar.n = fraction
            bar.refresh()

        yield report
        report(1.0)
