"""Decodes blocks of values and bits, and containers of version 2, as docs/format.md has them.

It uses nothing of ldgmrd.
"""

import math
import struct
from bisect import bisect_right
from functools import cache
from itertools import accumulate

from reference_decoder import (
    Generator,
    Records,
    combine,
    decode_blocks,
    digits,
    numbers,
    tuned_graph,
    up,
)

graph_of = cache(tuned_graph)
TYPES = "B?bHhIiQqefd"  # as struct spells them
LARGEST = {"e": 65504.0, "f": (2 - 2**-23) * 2.0**127, "d": (2 - 2**-52) * 2.0**1023}
LARGEST["E"] = (2 - 2**-7) * 2.0**127  # bfloat16


class Block:
    def __init__(self, data, seed, version=2):
        self.plain, self.at = digits(data), 0
        self.back = list(data)
        self.seed, self.planes, self.version = seed, 0, version
        last = 192 if version == 2 else self.word(1)
        if last < 192:
            size = 4 + last // 64
            self.states = [last % 64 * 256**size + self.word(size)]
        else:
            self.states = [self.word(7) for _ in range(2 if last == 193 else 1)]

    def take(self, k):
        self.at += k
        assert self.at <= len(self.plain)
        return self.plain[self.at - k : self.at]

    def bits(self, k):
        return int("0" + self.take(k), 2)

    def number(self):
        k = self.bits(2 * (self.plain.index("1", self.at) - self.at) + 1) - 1
        return k and 2 ** (k - 1) + self.bits(k - 1)

    def signed(self):
        v = self.number()
        return -(v + 1) // 2 if v % 2 else v // 2

    def word(self, size):
        return int.from_bytes([self.back.pop() if self.back else 0 for _ in range(size)], "big")

    def symbol(self, before):
        rest, slot = divmod(self.states.pop(0), 2**24)
        s = bisect_right(before, slot) - 1
        state = (before[s + 1] - before[s]) * rest + slot - before[s]
        self.states.append((state << 24) + self.word(3) if state < 2**32 else state)
        return s

    def bell(self):
        shape, octave, fraction = self.bits(3), self.number(), self.bits(5)
        centre, reach = self.signed(), self.bits(2)
        fine = min(octave, 7)
        middle, past = divmod(centre, 2 ** (7 - fine))
        size, side = 2 ** (octave - fine), 2 ** (fine + reach + 1) + 4
        power = (4096, 20, 9, 6, 4, 3, 2, 4096)[shape]
        for j in range(-side, side + 1):
            z = (j - past / 2 ** (7 - fine)) / ((32 + fraction) * 2**fine / 128)
            base, product = 1 + (abs(z) if shape == 7 else z * z / 2) / power, 1.0
            for digit in f"{power:b}":
                product = product * product * (base if digit == "1" else 1)
            yield (middle + j) * size, size, 1 / product + 2**-40

    def tree(self):
        depth = self.bits(7)
        nodes, length = [(self.signed() << max(0, depth - 12), depth)], 1
        while nodes:
            start, depth = nodes.pop()
            kind = self.bits(2)
            if kind == 1:
                nodes += [(start + 2 ** (depth - 1), depth - 1), (start, depth - 1)]
            elif kind != 2:
                if kind == 3:
                    start, depth = start + self.bits(depth), 0
                length += self.signed()
                root = 2 ** (length - 1) + self.bits(length - 1)
                yield from stair(start, depth, root, self.signed() if depth else 0)

    def integers(self, known, k=0):
        if not known:
            return []
        spans = list(self.bell() if self.version > 2 and self.bits(1) else self.tree())
        tables = {c: cell_table(spans, c, k) for c in set(known)}
        found = []
        for c in known:
            cells, before = tables[c]
            first, extra, _ = cells[self.symbol(before) if len(cells) > 1 else 0]
            found.append((first + (self.bits(extra) << k) + 2**63) % 2**64 - 2**63)
        return found

    def bend(self, n):
        """A function from the shares of a tuned graph's degrees to those of a plane."""
        if not self.bits(1):
            return None
        powers = [-24, 0, 4, -16, 0, 32]
        if n >= 2**15:
            powers = [(self.bits(5) - 16) * notch for notch in (4, 2, 2, 4, 8, 8)]

        def bent(k, share):
            share *= 16
            power = 0 if k == 1 else (powers[k // 2] + powers[(k + 1) // 2]) // 2
            for _ in range(abs(power)):
                share = share * 24 // 23 if power > 0 else share * 23 // 24
            return share

        return bent

    def plane(self, n):
        seed = combine(self.seed, self.planes)
        self.planes += 1
        random = Generator(0)
        random.state = seed
        dither = "".join(f"{random.next():064b}" for _ in range(up(n, 64)))[:n]
        word = "0" * n
        unit = 1 if self.version == 2 else 2 ** min(max(n.bit_length() // 2 - 2, 0), 7)
        if m := min(n, unit * self.bits(up(n, unit).bit_length())):
            lift, edges = graph_of(n, m, seed, bend=self.bend(n) if self.version > 2 else None)
            if self.version == 2:
                listed = enumerate((edge for row in edges for edge in row), 1)
                assert self.bits(8) == sum(k * sum(edge) for k, edge in listed) % 2**32 % 251
            word = decode_blocks(self.take(m), 1, n, m, lift, edges)
        return [int(a != b) for a, b in zip(dither, word, strict=True)]


def stair(start, depth, root, tilt):
    steps = 2 ** min(depth, 4)
    size, ratio, whole = 2**depth // steps, 1 + 6 * abs(tilt) / (root * steps), 0
    for _ in range(steps):
        whole = whole * ratio + 1
    weights = [root * root / whole]
    while len(weights) < steps:
        weights.append(weights[-1] * ratio)
    for j, weight in enumerate(weights[::-1] if tilt < 0 else weights):
        yield start + j * size, size, weight


def cell_table(spans, c, k):
    cells, total = [], 0.0
    for first, size, weight in spans:
        every = min(size, 2**k)
        if (skip := (c - first) % 2**k) < size:
            cells.append((first + skip, (size // every).bit_length() - 1, weight / every))
            total += weight / every  # Python's sum() would not round at each step.
    slots = (1 + math.floor(weight / total * (2**24 - len(cells))) for *_, weight in cells)
    return cells, [0, *accumulate(slots)]


def block_of_bits(block, n):
    out, places = bytearray(n), list(range(n))
    for digit in block.take(block.bits(4)):
        for place in places:
            out[place] = int(digit)
        places = [i for i, bit in zip(places, block.plane(len(places)), strict=True) if bit]
    for place, value in zip(places, block.integers([0] * len(places)), strict=True):
        out[place] = value % 2
    return bytes(out)


def mask_of(block, n):
    kept = block.bits(2)
    if kept != 1:
        return [kept // 2] * n
    above, mask, seen = block.number() + 1, [], {}
    for i in range(n):
        context = mask[i - 1] if i >= 1 else 0, mask[i - above] if i >= above else 0
        a, b = counts = seen.setdefault(context, [0, 0])
        mask.append(block.symbol([0, math.floor((a + 0.5) / (a + b + 1) * 2**24), 2**24]))
        counts[mask[-1]] += 1
    return mask


def patterns_of(block, count, letter):
    width = 8 * size_of(letter)
    if count == 0 or block.bits(1) == 0:
        return [block.bits(width) for _ in range(count)]
    shift = block.bits(6)
    return [
        ((-1 - v) << shift | 1 << width - 1 if v < 0 and letter in LARGEST else v << shift)
        % 2**width
        for v in block.integers([0] * count)
    ]


def groups_of(block, n):
    count = block.number() + 1
    if count == 1:
        return [0] * n
    length, first, both = block.number() + 1, block.number(), block.bits(1)
    rows = block.integers([0] * ((first + n - 1) // length + 1))
    columns = block.integers([0] * length) if both else [0] * length
    levels = (rows[i // length] + columns[i % length] for i in range(first, first + n))
    return [min(max(level, 0), count - 1) for level in levels]


class Lattice:
    def __init__(self, block):
        self.planes, exponent = block.bits(2), block.signed()
        self.step = math.ldexp(1024 + block.bits(10), exponent - 10)
        self.offset, count = block.bits(7), block.number()
        moved = block.signed() if count else 0
        self.shifts = {(moved + k) % 2**64: block.signed() for k in range(count)}

    def point(self, v):
        return (float(v) + (self.offset + self.shifts.get(v % 2**64, 0)) / 128) * self.step


def size_of(letter):
    return struct.calcsize("<" + letter.replace("E", "e"))


def nearest(point, letter):
    if letter == "E":
        point = min(max(point, -LARGEST[letter]), LARGEST[letter])
        grain = 2.0 ** max(math.frexp(point)[1] - 8, -133)
        return struct.pack("<f", math.copysign(round(point / grain) * grain, point))[2:]
    if letter in LARGEST:
        return struct.pack("<" + letter, min(max(point, -LARGEST[letter]), LARGEST[letter]))
    end = 256 ** size_of(letter)
    low, end = (-end // 2, end // 2) if letter.islower() else (0, end)
    return struct.pack("<" + letter, round(min(max(point, low), end - max(1, end >> 53))))


def block_of_values(block, n, letter, skipped=None):
    """Entries that are skipped come out as zeros."""
    skipped = skipped or [0] * n
    kept = [bit and not skip for bit, skip in zip(mask_of(block, n), skipped, strict=True)]
    patterns = iter(patterns_of(block, sum(kept), letter))
    out = [(next(patterns) if bit else 0).to_bytes(size_of(letter), "little") for bit in kept]
    mask = [bit or skip for bit, skip in zip(kept, skipped, strict=True)]
    if all(mask):
        return b"".join(out)
    group = groups_of(block, n)
    places = [[i for i in range(n) if group[i] == g and not mask[i]] for g in range(32)]
    groups = [(members, Lattice(block)) for members in places if members]
    labels = [0] * n
    for p in (0, 1):
        if listed := [i for members, lattice in groups if lattice.planes > p for i in members]:
            for i, bit in zip(listed, block.plane(len(listed)), strict=True):
                labels[i] += bit << p
    for members, lattice in groups:
        indices = block.integers([labels[i] for i in members], lattice.planes)
        for i, v in zip(members, indices, strict=True):
            out[i] = nearest(lattice.point(v), letter)
    return b"".join(out)


def decode(container):
    """The entries as little-endian bytes, their shape, and the fields of the end record."""
    record = Records(container)
    magic, version, edition, length, seed = struct.unpack("<5sBBBQ", record(16))
    assert (magic, version, edition) == (b"\x89LDGM", 2, 1)
    source, kind, *rest = numbers(record(length))
    shape = (rest[1:], rest, rest[2:])[kind]
    letter = TYPES[rest[0]].replace("?", "B") if source else None
    out, left = b"", math.prod(shape)
    while left > 0:
        size, n = divmod(int.from_bytes(record(6), "little"), 2**24)
        block = Block(record(size), seed)
        out += block_of_values(block, n, letter) if source else block_of_bits(block, n)
        left -= n
    changed, *errors = struct.unpack("<6sddf", record(26))
    assert (left, record.offset) == (0, len(container))
    return out, tuple(shape), (int.from_bytes(changed, "little"), *errors)
