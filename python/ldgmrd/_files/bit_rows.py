"""Lines of 0s and 1s, as people and programs spell and separate them."""

import re
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .._base.arrays import Bits
from . import text

_ALPHABET = "01 \t\n,;"
# A whole field that spells one bit in another way: 1.0, 1.000000e+00, -0., 0E-01, "1" or True.
_SPELLED_BIT = re.compile(
    r"""(?<![^\s,;])(["']?)"""
    r"(?:(?:\+|-(?=0))?([01])(?:(?<=0)(?:\.0*)?e[+-]?[0-9]+|(?:\.0*)?(?:e[+-]?0+)?)"
    r"|(true|false)|([01]+))\1(?![^\s,;])",
    re.IGNORECASE,
)
_STRAY = re.compile(f"[^{_ALPHABET}]")
_FRACTION = re.compile(r"\.0*(?:[eE][+-]?0+)?")
_UNMARKED = re.compile(f"[^!{_ALPHABET}]|(?<![01])!|[01](?!!)|![01]")
_FIELD_BREAK = re.compile(r"[ \t\n,;]")
_EMPTY_FIELD = re.compile(r"(?:^|[,;])[ \t]*[,;][ \t]*[01]|[01] *\t *\t[ \t]*[01]", re.MULTILINE)
_EMPTY = "a field is empty, where a bit should be"
_LONE_DIGIT = re.compile(r"(?<![01])[01] *[,;]")
_DECIMAL_COMMA = re.compile(r"(?<![^\s;])([01]),(0+(?:[eE][+-]?0+)?)(?![^\s;])")


class Rows(NamedTuple):
    """The lines that hold any bits."""

    bits: Bits
    widths: NDArray[np.intp]
    lines: NDArray[np.intp]
    separator: str


def _without_decimal_commas(content: str) -> str:
    """Reads 1,00;0,00 as two bits, as much of the world writes them."""
    first = _DECIMAL_COMMA.search(content, 0, 4096)
    if first is None or _DECIMAL_COMMA.sub("", content).strip(" \t\n;"):
        return content
    if first[2] != "0":
        return _DECIMAL_COMMA.sub(r"\1", content)
    if re.search(r"0[ ]*[;\t][ ]*[01]", content):
        raise text.error_at(
            content,
            first.start(),
            f"{first[0]!r} may be two bits or one with a decimal comma; use one kind of separator",
        )
    return content


def _without_common_fraction(content: str) -> str:
    """Where every field ends alike, as np.savetxt has it, this is far quicker than _SPELLED_BIT."""
    fraction = _FRACTION.search(content, 0, 4096)
    if fraction is None or "!" in content:
        return content
    marked = content.replace(fraction[0], "!")
    return content if _UNMARKED.search(marked) else marked.replace("!", "")


def _plain(content: str, remedy: str) -> str:
    """With nothing but 0, 1 and separators."""
    content = _without_common_fraction(_without_decimal_commas(content))
    if _STRAY.search(content):
        content = _SPELLED_BIT.sub(
            lambda bit: bit[2] or bit[4] or str(int(bit[3].lower() == "true")), content
        )
    if _STRAY.search(content):
        content = text.without_exponents(content, 1)
    if stray := _STRAY.search(content):
        at = stray.start()
        before = _FIELD_BREAK.split(content[max(0, at - 12) : at])[-1]
        word = before + _FIELD_BREAK.split(content[at : at + 40])[0]
        raise text.error_at(
            content,
            at,
            f"{text.quoted(word)} is not a bit; start a heading or comment with #{remedy}",
        )
    return content


def _check_fields(content: str) -> None:
    """In a table, a gap or the number 10 would shift every later bit."""
    if not any(separator in content for separator in ",;\t"):
        return
    if gap := _EMPTY_FIELD.search(content):
        raise text.error_at(content, gap.end(), _EMPTY)
    if (run := re.search("[01]{2,}", content)) and _LONE_DIGIT.search(content):
        raise text.error_at(content, run.start(), f"{text.quoted(run[0])} is not a bit")


def _separator(content: str) -> str:
    """The one between the first two bits of a line, if there is any."""
    between = re.search(r"[01]([ \t,;]*)[01]", content)
    return next((mark for mark in ",;\t " if between and mark in between[1]), "")


def _check_outer_fields(content: str, rows: Rows) -> None:
    """Separators may frame every row alike, but must not stand where other rows have a bit."""
    mark = rows.separator
    if mark in ("", " "):
        return
    tight = content.replace(" ", "")
    if mark != "\t":
        tight = tight.replace("\t", "")
    if not any(end in f"\n{tight}\n" for end in (f"\n{mark}", f"{mark}\n")):
        return
    lines = tight.split("\n")
    filled = [lines[number - 1] for number in rows.lines]
    before = np.array([len(line) - len(line.lstrip(mark)) for line in filled])
    after = np.array([len(line) - len(line.rstrip(mark)) for line in filled])
    full = rows.widths == rows.widths.max()
    gaps = (before > before.min()) | (~full & (after > after[full].min()))
    if gaps.any():
        raise ValueError(f"line {rows.lines[gaps.argmax()]}: {_EMPTY}")


def parse(content: str, remedy: str = "") -> Rows:
    """Of text without comments. `remedy` ends the message about a word that is not a bit."""
    content = _plain(text.without_separator_hint(content), remedy)
    _check_fields(content)
    characters = np.frombuffer(content.encode().translate(None, b" \t,;") + b"\n", np.uint8)
    breaks = characters == ord("\n")
    widths = np.diff(np.flatnonzero(breaks), prepend=-1) - 1
    filled = np.flatnonzero(widths)
    bits = characters[~breaks] - np.uint8(ord("0"))
    rows = Rows(bits, widths[filled], filled + 1, _separator(content))
    _check_outer_fields(content, rows)
    return rows
