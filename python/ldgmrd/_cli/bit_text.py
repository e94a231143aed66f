"""Text of 0s and 1s."""

import re
import warnings
from collections.abc import Callable

import numpy as np

from .._base.arrays import Bits
from .._files import bit_rows, text
from .._files.streams import Binary
from .._sources.form import Form

_REMEDY = "pass --kind raw to compress the bytes of the file"


def resembles_bits(content: str) -> bool:
    """Also with mistakes in it, which should get an error rather than be taken for raw bytes."""
    content = re.sub("(?i)true|false", "1", content)
    visible = re.sub(r"[\s,;\"']", "", content)
    numeric = re.sub(r"[^0-9.eE+-]", "", visible)
    return bool(re.search("[01]", visible)) and 2 * len(numeric) > len(visible)


def read(file: Binary) -> tuple[Form, Bits]:
    remedy = f", save other numbers as a .npy array, or {_REMEDY}"
    bits, widths, lines, separator = bit_rows.parse(text.read_content(file), remedy)
    if len(bits) == 0:
        raise ValueError(f"the text holds no bits; {_REMEDY}")
    width = int(widths[0])
    shape: tuple[int, ...] = (len(bits),)
    uneven = np.flatnonzero(widths != width)
    if len(uneven) == 0 and len(widths) > 1 and width > 1:
        shape = (len(widths), width)
    elif len(uneven) > 0 and (uneven[0] < len(widths) - 1 or widths[-1] > width):
        warnings.warn(
            f"line {lines[uneven[0]]} has {widths[uneven[0]]} bits and line {lines[0]} "
            f"has {width}, so all are read as one sequence, and will come back in lines of {width}",
            stacklevel=1,
        )
    return Form("text", shape, separator=separator, width=width), bits


def writer(file: Binary, form: Form, total: int) -> Callable[[Bits], None]:
    done = 0

    def write(piece: Bits) -> None:
        nonlocal done
        cells = np.empty((len(piece), 2), np.uint8)  # each bit, and what follows it or else 0
        cells[:, 0] = piece + ord("0")
        cells[:, 1] = ord(form.separator or "\0")
        if form.width > 0:
            cells[(-done - 1) % form.width :: form.width, 1] = ord("\n")
        done += len(piece)
        if done == total:
            cells[-1, 1] = ord("\n")
        file.write(cells.tobytes().replace(b"\0", b""))

    return write
