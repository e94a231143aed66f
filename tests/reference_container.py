"""The framing of container version 3, as docs/format.md has it. It uses nothing of ldgmrd."""

import math
import struct
import zlib
from itertools import product
from typing import NamedTuple

import reference_tiles
from reference_blocks import Block
from reference_decoder import Records, up

TYPES = "B?bHhIiQqefdgE"  # as struct spells them, then long double and bfloat16
ONES = {"e": b"\x00\x3c", "f": struct.pack("<f", 1), "d": struct.pack("<d", 1), "E": b"\x80\x3f"}


class Errors(NamedTuple):
    changed: int
    root: float
    largest: float
    ratio: float
    field: bool


class Decoded(NamedTuple):
    entries: bytes  # little-endian
    mask: bytes | None
    shape: tuple[int, ...]
    errors: Errors
    tile_bytes: int


def short_errors(text, entries, values):
    field, most, count = text.bits(1), text.bits(1), text.number()
    changed = entries - count if most else count
    if not values or changed == 0:
        return Errors(changed, 0, 0, math.inf, bool(field))
    root = text.bits(63) if text.bits(1) else text.bits(42) << 21
    exponent = (root >> 52) + text.signed()
    zeros = text.bits(6)
    largest = (exponent << 52) + (text.bits(52 - zeros) << zeros)
    floats = struct.unpack("<ddf", struct.pack("<QQI", root, largest, text.bits(32)))
    return Errors(changed, *floats, bool(field))


def ranges(side, parts):
    least, longer = divmod(side, parts)
    starts = [k * least + min(k, longer) for k in range(parts + 1)]
    return [range(starts[k], starts[k + 1]) for k in range(parts)]


def boxes(shape, parts):
    """For each, the places of its entries in the flattened array, and the shape of its tile."""
    for box in product(*map(ranges, shape, parts)):
        places = [0]
        for side, indices in zip(shape, box, strict=True):
            places = [place * side + index for place in places for index in indices]
        yield places, tuple(len(indices) for indices in box if len(indices) > 1) or (1,)


def opening(record):
    """The content, after both checksums."""
    header = record(16)
    magic, version, size = struct.unpack("<5sBH", header[:8])
    assert (magic, version) == (b"\x89LDGM", 3)
    rest, checksum = struct.unpack_from(f"<{max(0, size - 8)}sI", record.container, 20)
    assert checksum == zlib.crc32(header + rest)
    record.offset += len(rest) + 4
    return (header[8:] + rest)[:size]


def decode(container):
    record = Records(container)
    content = opening(record)
    text = Block(content, None)
    assert text.number() + 1 == 1
    seed = text.number()
    values, _, masked = text.bits(1), text.bits(1), text.bits(1)
    letter, kind = TYPES[text.bits(5)], text.bits(2)
    if kind == 2:
        _ = text.bits(3), text.number()
    shape = tuple(text.number() for _ in range(text.number()))
    count = math.prod(shape)
    grid = boxes(shape, [text.number() + 1 for _ in shape]) if text.bits(1) else None
    errors = short_errors(text, count, values) if text.bits(1) else None

    coded = "?" if not values else "B" if masked and letter == "?" else letter
    entries, mask, done, stored = [b""] * count, bytearray(count), 0, 0
    while done < count:
        if errors:
            n, tile = count, content[up(text.at, 8) :]
        else:
            size, n = divmod(int.from_bytes(record(6), "little"), 2**22)
            n, tile = n + 1, record(size)
        places, sides = next(grid) if grid else (range(done, done + n), ())
        assert len(places) == n
        data, marks = reference_tiles.decode_tile(tile, coded, n, sides, seed)
        if coded != letter == "?":
            data = bytes(map(bool, data))
        width = len(data) // n
        for k, place in enumerate(places):
            entries[place], mask[place] = data[k * width : (k + 1) * width], marks[k]
        done, stored = done + n, stored + len(tile)
    if not errors:
        changed, *floats, field = struct.unpack("<6sddfB", record(27))
        errors = Errors(int.from_bytes(changed, "little"), *floats, bool(field))
    assert record.offset == len(container)
    if not values and (one := ONES.get(letter)):
        entries = [one if any(bit) else bytes(len(one)) for bit in entries]
    return Decoded(b"".join(entries), bytes(mask) if masked else None, shape, errors, stored)
