"""The results file: rows are appended as they come, and a later run picks them up."""

import csv
import io
import itertools
import os
import shutil
from collections.abc import Iterable
from pathlib import Path

from . import _reading
from ._columns import MEASURED, Row
from ._results import Results

PathLike = str | os.PathLike[str]


def _checked_path(path: object) -> Path:
    if not isinstance(path, (str, os.PathLike)):
        raise TypeError(f"path must be the name of a CSV file, got {path!r:.80}")
    return Path(path).expanduser()


def load(path: PathLike) -> Results:
    """Every finished row of a results file, from any version of the package.

    The file is only read, so this is safe while a sweep is writing to it.
    """
    file = _checked_path(path)
    return Results(_reading.read(file, file.read_bytes()).rows.values())


def _encoded(records: Iterable[Iterable[object]]) -> bytes:
    text = io.StringIO()
    # Truth values go in as 0 and 1, because spreadsheets translate the words.
    csv.writer(text, lineterminator="\n").writerows(
        [int(cell) if isinstance(cell, bool) else cell for cell in record] for record in records
    )
    return text.getvalue().encode()


class Store:
    """The rows that are known, by their keys. Without a path they stay in memory."""

    def __init__(self, path: PathLike | None) -> None:
        # Resolved, so that a rewrite goes through a link, and a change of folder does no harm.
        self._path = None if path is None else _checked_path(path).resolve()
        self._data = b""
        self._contents = _reading.Contents()
        self._writable = False
        if self._path is not None and self._path.exists():
            self._data = self._path.read_bytes()
            self._contents = _reading.read(self._path, self._data)
        self.rows = self._contents.rows

    def prepare(self) -> None:
        """Makes the file fit for appending. Before the work, which a bad path would waste."""
        if self._path is None or self._writable:
            return
        self._path.parent.mkdir(parents=True, exist_ok=True)
        with self._path.open("a+b") as file:
            file.seek(0)
            found = file.read()
        if found != self._data:
            self._contents = _reading.read(self._path, found)
        plain = _encoded([self._contents.columns, *map(self._cells, self._contents.rows.values())])
        if found != plain:
            _replace(self._path, plain, keep_original=not _only_cut_short(found, plain))
        self._writable = True

    def add(self, row: Row) -> None:
        self.rows[row["task"]] = row
        if self._path is not None:
            with self._path.open("ab") as file:
                file.write(_encoded([self._cells(row)]))

    def _cells(self, row: Row) -> list[object]:
        return [row.get(name) for name in self._contents.columns]


def _only_cut_short(found: bytes, plain: bytes) -> bool:
    """Whether a kill explains the difference, so that a rewrite loses nothing of the user's."""
    if not found.startswith(plain):
        return plain.startswith(found)
    rest = found[len(plain) :]
    start = rest.split(b",")[0]
    return b"\n" not in rest and any(kind.encode().startswith(start) for kind in MEASURED)


def _replace(path: Path, data: bytes, *, keep_original: bool) -> None:
    """In one step, so that a kill leaves either the old file or the new one."""
    if keep_original:
        names = (path.with_name(f"{path.name}.{number}.bak") for number in itertools.count(1))
        shutil.copy2(path, next(name for name in names if not name.exists()))
    draft = path.with_name(f"{path.name}.{os.getpid()}.tmp")
    try:
        with draft.open("wb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        shutil.copymode(path, draft)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
