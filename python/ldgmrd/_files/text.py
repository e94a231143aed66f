"""Text files, however an editor, a shell or a spreadsheet has saved them."""

import codecs
import re
from decimal import Decimal
from functools import lru_cache

from .streams import Binary, read_up_to

MAX_BYTES = 2**31
START_BYTES = 1 << 16  # that are looked at to tell what a file holds

# UTF-32 comes first, as its little-endian mark starts with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1b-\x1f\x7f]")
# Neither a spreadsheet's #N/A or #DIV/0! nor the end of 1% may hide the rest of a line.
_COMMENT = re.compile(r"(?:#(?!N/A\b|NAME\?|[A-Z/0]{3,6}!)|%(?<!\d%)|//)[^\n]*")
# Files joined with cat have byte-order marks inside, and old DOS files end with Ctrl-Z.
_INVISIBLE = re.compile("[\ufeff\u200b\x1a]")
_SEPARATOR_HINT = re.compile(r"\Asep=[,;\t]$", re.MULTILINE)
# Fortran writes 1 as 0.1000000E+01, or with a D.
_SCIENTIFIC = re.compile(
    r"(?<![^\s,;])[+-]?(?:[0-9]{1,9}(?:\.[0-9]{0,40})?|\.[0-9]{1,40})[ed][+-]?[0-9]{1,3}(?![^\s,;])",
    re.IGNORECASE,
)
_ODD_SPACE = re.compile(r"[^\S \t\n]")


def encoding(data: bytes) -> str:
    """The codec for text that starts so, which drops any byte-order mark.

    It is "utf-8-sig" for all that is not UTF-16 or UTF-32, and so also for legacy code pages.
    """
    for mark, name in _MARKS:
        if data.startswith(mark):
            return name
    # Without a mark, wide text shows in the zero high bytes of ASCII characters. A long run of
    # zeros is no text, but what a power cut leaves at the end of a file.
    start = data[:256]
    if start.endswith(bytes(4)):
        start = start.rstrip(b"\0")
    zeros = [start[offset::4].count(0) for offset in range(4)]
    if len(start) >= 8 and min(zeros[1:3]) > len(start) // 8:
        return "utf-32-le" if zeros[3] > zeros[0] else "utf-32-be"
    even, odd = sum(zeros[0::2]), sum(zeros[1::2])
    if len(start) >= 4 and max(even, odd) > len(start) // 4:
        return "utf-16-le" if odd > even else "utf-16-be"
    return "utf-8-sig"


def decode(data: bytes) -> str:
    """With "\\n" for every line ending.

    All that we read is ASCII, so bytes of an unknown code page can only be in comments, or errors.
    """
    text = data.decode(encoding(data), errors="replace")
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def is_text(decoded: str) -> bool:
    return _CONTROL.search(decoded) is None


def content(decoded: str) -> str:
    """Without comments and exotic spaces, and with every line where it was."""
    if any(mark in decoded for mark in "#%/"):
        decoded = _COMMENT.sub("", decoded)
    if decoded.isascii() and not any(mark in decoded for mark in "\x0b\x0c\x1a"):
        return decoded
    return _ODD_SPACE.sub(" ", _INVISIBLE.sub("", decoded))


def without_separator_hint(content: str) -> str:
    """Excel takes a first line such as sep=; to name the separator."""
    return _SEPARATOR_HINT.sub("", content)


@lru_cache(maxsize=64)
def _as_integer(word: str, most: int) -> str:
    number = Decimal(word.lower().replace("d", "e"))
    return str(int(number)) if 0 <= number <= most and number == int(number) else word


def without_exponents(content: str, most: int) -> str:
    """With plain digits for each number that has an exponent and is whole, from 0 to `most`."""
    return _SCIENTIFIC.sub(lambda word: _as_integer(word[0], most), content)


def read_decoded(file: Binary) -> str:
    data = read_up_to(file, MAX_BYTES + 1)
    if len(data) > MAX_BYTES:
        raise ValueError(f"the text is past the limit of {MAX_BYTES} bytes")
    return decode(data)


def read_content(file: Binary) -> str:
    return content(read_decoded(file))


def line_at(text: str, position: int) -> int:
    return text.count("\n", 0, position) + 1


def error_at(text: str, position: int, message: str) -> ValueError:
    return ValueError(f"line {line_at(text, position)}: {message}")


def quoted(word: str) -> str:
    return repr(word if len(word) <= 30 else word[:27] + "...")
