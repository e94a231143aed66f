"""A decoder that follows docs/format.md, and uses nothing of ldgmrd."""

import math
import re
import struct
import zlib
from pathlib import Path

GAMMA = 0x9E3779B97F4A7C15
DEGREES = (1, 2, 3, 4, 6, 9, 14, 24, 40, 70, 120)
RATE_KNOTS = (20, 100, 250, 500, 750, 850, 920, 960)
SIZE_KNOTS = (5, 8, 11, 14, 17)
PAGE = Path(__file__).parents[1] / "docs" / "format.md"


def scramble(z):
    z = (z ^ z >> 30) * 0xBF58476D1CE4E5B9 % 2**64
    z = (z ^ z >> 27) * 0x94D049BB133111EB % 2**64
    return z ^ z >> 31


def combine(h, v):
    return scramble(scramble((h + GAMMA) % 2**64) ^ v)


class Generator:
    def __init__(self, seed):
        self.state = combine(seed, 2)

    def next(self):
        self.state = (self.state + GAMMA) % 2**64
        return scramble(self.state)

    def below(self, n):
        while True:
            p = (self.next() >> 32) * n
            if p % 2**32 >= 2**32 % n:
                return p >> 32

    def shuffle(self, a, n):
        for k in range(n, 1, -1):
            other = self.below(k)
            a[k - 1], a[other] = a[other], a[k - 1]


def up(a, b):
    return (a + b - 1) // b


def table(name):
    """From the page itself, which must be enough for a decoder."""
    block = re.search(rf"^{name}\n((?: +[\d ]+\n)+)", PAGE.read_text("utf-8"), re.MULTILINE)[1]
    return [[int(n) for n in line.split()] for line in block.splitlines()]


EQUAL = RATE_KNOTS, table("shares by rate"), table("factors by size")


def look_up(table, knots, value):
    value = min(max(value, 1024 * knots[0]), 1024 * knots[-1])
    r = next(r for r in range(len(knots)) if value <= 1024 * knots[r + 1])
    part = (value - 1024 * knots[r]) // (knots[r + 1] - knots[r])
    return [(table[r][k] * (1024 - part) + table[r + 1][k] * part) // 1024 for k in range(11)]


def shares(n, m, coded, design):
    knots, rate_table, size_table = design
    v = max(1, 2 * min(coded, n - m))
    t = v.bit_length() - 1
    by_rate = look_up(rate_table, knots, 1024000 * m // n)
    by_size = look_up(size_table, SIZE_KNOTS, 1024 * t + (1024 * v >> t) - 1024)
    return [a * b // 1000 for a, b in zip(by_rate, by_size, strict=True)]


def tuned_graph(n, m, seed, design=EQUAL, bend=None):
    """The lift, and for each row its edges as (column, shift)."""
    highest = design[0][-1]
    coded = min(m, highest // (1000 - highest) * (n - m))
    lift = 16 if coded >= 384 or (coded == 0 and m >= 16) else 1
    rows = up(n, lift)
    copies = up(m, lift) if coded == 0 else (m - coded) // lift
    columns = up(m, lift) - copies
    random = Generator(seed)

    classes = ["copy"] * (copies if columns else rows)
    if columns:
        share = shares(n, m, coded, design)
        if bend:
            share = [bend(k, plain) for k, plain in enumerate(share)]
        total = sum(share)
        for k in range(11):
            length = copies + (sum(share[: k + 1]) * (rows - copies) + total // 2) // total
            classes += [k] * (length - len(classes))
        random.shuffle(classes, rows - 1 if n % lift else rows)

    edges = [[] for _ in range(rows)]
    for j, row in enumerate(row for row in range(rows) if classes[row] == "copy"):
        edges[row].append((j, 0))
    deck, top = list(range(copies, copies + columns)), columns
    for k in range(11):
        for row in (row for row in range(rows) if classes[row] == k):
            taken = set()
            for _ in range(min(DEGREES[k], up(columns, 2))):
                if top == columns:
                    random.shuffle(deck, columns)
                    top = 0
                place = next(p for p in range(top, columns) if deck[p] not in taken)
                deck[top], deck[place] = deck[place], deck[top]
                taken.add(deck[top])
                edges[row].append((deck[top], random.below(16) if lift == 16 else 0))
                top += 1
    return lift, full_rank(edges, classes, range(copies, m)) if lift == 1 else edges


def full_rank(edges, classes, columns):
    rows = [{column for column, _ in row} for row in edges]
    stored, dependent = {}, []
    for row, kind in zip(rows, classes, strict=True):
        if kind == "copy":
            continue
        rest = set(row)
        while rest and min(rest) in stored:
            rest ^= stored[min(rest)]
        if rest:
            stored[min(rest)] = rest
        else:
            dependent.append(row)
    for j, column in enumerate(column for column in columns if column not in stored):
        dependent[j] ^= {column}
    return [[(column, 0) for column in sorted(row)] for row in rows]


def fingerprint(n, m, lift, edges):
    offsets = [0]
    for row in edges:
        offsets.append(offsets[-1] + len(row))
    columns = [column for row in edges for column, _ in row]
    shifts = [shift for row in edges for _, shift in row] if lift == 16 else []
    h = combine(combine(n, m), lift)
    for v in offsets + columns + shifts:
        h = combine(h, v)
    return h


def digits(data):
    return "".join(f"{byte:08b}" for byte in data)


def decode_blocks(code, blocks, n, m, lift, edges):
    # Each integer holds one code bit of all blocks, so that one XOR serves them all.
    words = [int(code[bit : blocks * m : m], 2) for bit in range(m)] + [0] * lift
    checks = []
    for a in range(n):
        word = 0
        for column, shift in edges[a // lift]:
            word ^= words[lift * column + (a + shift) % lift]
        checks.append(f"{word:0{blocks}b}")
    interleaved = "".join(checks)
    return "".join(interleaved[block::blocks] for block in range(blocks))


def numbers(description):
    rest, found = digits(description), []
    while "1" in rest:
        length = 2 * rest.index("1") + 1
        found.append(int(rest[:length], 2) - 1)
        rest = rest[length:]
    return found


class Records:
    def __init__(self, container):
        self.container, self.offset = container, 0

    def __call__(self, size):
        data, checksum = struct.unpack_from(f"<{size}sI", self.container, self.offset)
        assert checksum == zlib.crc32(data, self.offset % 2**32)
        self.offset += size + 4
        return data


def decode(container):
    """Of version 1: the bits as a string of digits, their shape, and the recorded errors."""
    record = Records(container)
    magic, version, edition, length, seed = struct.unpack("<5sBBBQ", record(16))
    assert (magic, version, edition) == (b"\x89LDGM", 1, 1)
    kind, *rest = numbers(record(length))
    bits = ""
    while (header := record(14))[:6] != bytes(6):
        source_bits, blocks, m, expected = struct.unpack("<IHII", header)
        n, size = up(source_bits, blocks), up(blocks * m, 8)
        payload = b"".join(record(min(16384, size - at)) for at in range(0, size, 16384))
        lift, edges = tuned_graph(n, m, seed)
        assert fingerprint(n, m, lift, edges) % 2**32 == expected
        bits += decode_blocks(digits(payload), blocks, n, m, lift, edges)[:source_bits]
    shape = (rest[1:], [len(bits)], rest[2:])[kind]
    assert (record.offset, math.prod(shape)) == (len(container), len(bits))
    return bits, tuple(shape), int.from_bytes(header[6:], "little")
