"""NIST's Matrix Market format. The rows of the matrix are our code bits.

SciPy reads it, but only once we have checked it and made it plain. Its reader allocates what the
header claims, takes 1.5 for the integer 1, and passes over whatever else is on a line.
"""

import io
import re

import numpy as np

from ... import _core
from ..._base import optional
from ..._files import text
from .. import matrix
from . import limits
from .numbers import spaced

BANNER = re.compile(r"^[ \t\xa0\ufeff]*%%?MatrixMarket\b(.*)", re.IGNORECASE | re.MULTILINE)

_CHOICES = (
    ("matrix",),
    ("coordinate", "array"),
    ("pattern", "integer", "unsigned-integer", "real", "double"),
    ("general", "symmetric"),
)
_INDEX = "[0-9]{1,15}"
_NO_FRACTION = r"(?:\.0*)?(?:[eE][+-]?0+)?"
_EDGES = rf"(?:\+?{_INDEX}|-0){_NO_FRACTION}"
_ENTRIES = {  # a pattern, and the same in words
    "array": (rf"(?:\+?[01]|-0){_NO_FRACTION}", "one entry, 0 or 1"),
    "pattern": (f"{_INDEX} +{_INDEX}", "a row and a column"),
    "valued": (f"{_INDEX} +{_INDEX} +{_EDGES}", "a row, a column and a whole number of edges"),
}
_FILLED_LINE = re.compile(r"^ *[^ \n].*", re.MULTILINE)


def _qualifiers(decoded: str) -> tuple[str, bool, str]:
    """The layout, whether the entries lack values, and the symmetry."""
    if (banner := BANNER.search(decoded)) is None:
        raise ValueError("line 1: the file must start with %%MatrixMarket")
    words = spaced(text.content(banner[1])).lower().split()
    if len(words) != len(_CHOICES):
        example = "%%MatrixMarket matrix coordinate integer general"
        raise text.error_at(decoded, banner.start(), f"expected a line such as {example!r}")
    for word, choices in zip(words, _CHOICES, strict=True):
        if word not in choices:
            message = f"expected {' or '.join(choices)}, found {text.quoted(word)}"
            raise text.error_at(decoded, banner.start(), message)
    return words[1], words[2] == "pattern" and words[1] == "coordinate", words[3]


def _sizes(words: list[str], layout: str, symmetry: str) -> tuple[int, int, int]:
    """Rows, columns, and the entries that the file must hold."""
    names = ["rows", "columns"] + ["entries"] * (layout == "coordinate")
    if len(words) != len(names) or not all(re.fullmatch(_INDEX, word) for word in words):
        found = text.quoted(" ".join(words))
        raise ValueError(f"expected the numbers of {', '.join(names)}, found {found}")
    rows, columns, *listed = map(int, words)
    _core.require_graph_size(columns, rows, sum(listed))
    if symmetry == "symmetric" and rows != columns:
        raise ValueError(f"a matrix of {rows} by {columns} cannot be symmetric")
    in_array = rows * columns if symmetry == "general" else rows * (rows + 1) // 2
    entries = listed[0] if listed else in_array
    limits.check_claim(columns, entries, "source bits")
    return rows, columns, entries


def _with_checked_entries(content: str, start: int, kind: str, expected: int) -> str:
    pattern, wanted = _ENTRIES[kind]
    no_entry = re.compile(rf"^(?! *(?:{pattern} *)?$).+", re.MULTILINE)
    if wrong := no_entry.search(content, start):
        content = content[:start] + text.without_exponents(content[start:], 10**15 - 1)
        wrong = no_entry.search(content, start)
    if wrong:
        found = text.quoted(wrong[0].strip())
        raise text.error_at(content, wrong.start(), f"expected {wanted}, found {found}")
    if (count := sum(1 for _ in _FILLED_LINE.finditer(content, start))) != expected:
        message = f"the file ends after {count} entries, but its header calls for {expected}"
        raise text.error_at(content, len(content.rstrip()), message)
    return content


def read(decoded: str) -> _core.Graph:
    layout, only_pattern, symmetry = _qualifiers(decoded)
    content = spaced(text.content(decoded))
    if (header := _FILLED_LINE.search(content)) is None:
        raise ValueError("line 1: the file ends before its sizes")
    try:
        rows, columns, entries = _sizes(header[0].split(), layout, symmetry)
    except ValueError as error:
        raise text.error_at(content, header.start(), str(error)) from None
    kind = "array" if layout == "array" else "pattern" if only_pattern else "valued"
    content = _with_checked_entries(content, header.end(), kind, entries)

    optional.require("scipy", "reading a Matrix Market file")
    from scipy.io import mmread

    banner = f"%%MatrixMarket matrix {layout} {'pattern' if only_pattern else 'real'} {symmetry}\n"
    # Comments keep each entry on its line, for the sake of SciPy's errors.
    padding = "%\n" * (text.line_at(content, header.start()) - 2)
    body = content[header.start() :].replace("+", "").strip()
    try:
        found = mmread(io.BytesIO(f"{banner}{padding}{body}\n".encode()))
    except (ValueError, OverflowError) as error:
        cause = re.sub("^Line", "line", str(error)).rstrip(".")
        raise ValueError(f"{cause}; rows are 1 to {rows} and columns 1 to {columns}") from None
    if symmetry == "symmetric" and not isinstance(found, np.ndarray):
        listed = found.nnz
        found.sum_duplicates()
        if found.nnz < listed:  # Or a file with both triangles would cancel to its diagonal.
            raise ValueError("a symmetric matrix must list each entry once, and in one triangle")
    return matrix.graph_of_matrix(found)
