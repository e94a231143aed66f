"""Decodes a tile of version 3, as docs/format.md has it. It uses nothing of ldgmrd."""

import math
import struct
from collections import defaultdict
from itertools import accumulate

from reference_blocks import (
    LARGEST,
    Block,
    block_of_bits,
    block_of_values,
    nearest,
    patterns_of,
    size_of,
)
from reference_fields import field

FRACTION_BITS = {"e": 10, "E": 7, "f": 23, "d": 52}
LEAST_GRAIN = {"e": 2.0**-24, "E": 2.0**-133, "f": 2.0**-149, "d": 5e-324}
# Planes, rows and places back.
FLAT = "0 1 0, 0 1 -1, 0 1 1, 0 0 2, 0 2 0, 0 1 -2, 0 1 2, 0 2 -1, 0 2 1, 0 0 3, 0 2 -2, 0 1 -3"
DEEP = "0 1 0, 1 0 0, 0 1 -1, 1 0 -1, 1 -1 0, 1 0 1, 1 1 0, 0 1 1, 0 0 2, 0 2 0, 2 0 0, 1 1 -1"
MASKED = "masked"


class Numbers:
    """Patterns, their ranks and their values."""

    def __init__(self, letter):
        self.letter, self.floating = letter, letter in LARGEST
        self.size = size_of(letter)
        self.width = 8 * self.size
        self.sign = 2 ** (self.width - 1)
        self.finite = 0, 2**self.width - 1
        if self.floating:
            self.finite = self.rank(self.nearest(-math.inf)), self.rank(self.nearest(math.inf))

    def rank(self, pattern):
        if self.floating and pattern >= self.sign:
            return 2**self.width - 1 - pattern
        return pattern ^ self.sign if self.floating or self.letter.islower() else pattern

    def of_rank(self, rank):
        if self.floating and rank < self.sign:
            return 2**self.width - 1 - rank
        return rank ^ self.sign if self.floating or self.letter.islower() else rank

    def value(self, pattern):
        if self.letter == "E":
            return Numbers("f").value(pattern << 16)
        return struct.unpack("<" + self.letter, pattern.to_bytes(self.size, "little"))[0]

    def nearest(self, value):
        return int.from_bytes(nearest(value, self.letter), "little")

    def grain(self, value):
        exponent = math.frexp(value)[1] - 1 - FRACTION_BITS[self.letter]
        return max(LEAST_GRAIN[self.letter], math.ldexp(1 if value else 0, exponent))

    def held(self, pattern, limits):
        return self.of_rank(min(max(self.rank(pattern), limits[0]), limits[1]))

    def short(self, block):
        if not self.floating:
            return block.signed() % 2**self.width
        digits = block.bits(self.width.bit_length())
        return block.bits(digits) << self.width - digits


class Grid:
    def __init__(self, n, shape, row=0):
        strides = [math.prod(shape[a:]) for a in reversed(range(len(shape))) if shape[a] > 1]
        self.row, self.plane, *_ = [s for s in strides or [row] if 1 < s < n] + [0, 0]

    def back(self, planes, rows, places):
        return max(1, planes * self.plane + rows * (self.row or 5) + places)


class Learned:
    def __init__(self):
        self.zero, self.seen = 2**31, 0

    def learn(self, bit):
        room = self.zero if bit else 2**32 - 1 - self.zero
        self.zero += (-1 if bit else 1) * (room // (self.seen + 2))
        self.seen = min(self.seen + 1, 1023)

    def read(self, block, parent=None):
        if parent and self.seen == 0:
            self.zero, self.seen = parent.zero, min(parent.seen, 3)
        bit = block.symbol([0, self.zero >> 8 | 1, 2**24])
        self.learn(bit)
        if parent and self.seen <= 32:
            parent.learn(bit)
        return bit


def regions(block, grid, marks):
    listed = (DEEP if grid.plane else FLAT).split(",")
    backs = [1] + [grid.back(*map(int, offsets.split())) for offsets in listed]
    bit, model = defaultdict(int), defaultdict(Learned)
    for first in range(0, len(marks), 32):
        span, usual = range(first, min(first + 32, len(marks))), bit[first - 1]
        known = [
            bit[i]
            for back in (grid.row, grid.plane)
            for i in range(first - back - 1, min(first, span.stop - back + 1))
            if back
        ]
        if all(b == usual for b in known) and not model["calm", usual].read(block):
            bit.update(dict.fromkeys(span, usual))
            continue
        for i in span:
            if marks[i] is None:
                context = tuple(bit[i - back] for back in backs)
                bit[i] = model[context].read(block, model[context[:6]])
    return [i for i, mark in enumerate(marks) if mark is None and bit[i]]


def mask(block, grid, marks):
    """The places that get the next mark."""
    free = [i for i, mark in enumerate(marks) if mark is None]
    code = block.bits(2)
    if code >= 2:
        return free if code == 3 else regions(block, grid, marks)
    count = block.number() + 1
    if code == 1:
        zero = (len(free) - count) * 2**24 // len(free)
        return [i for i in free if block.symbol([0, zero, 2**24])]
    shift, places = (len(marks) // count).bit_length() - 1, [-1]
    for _ in range(count):
        high = 0
        while not block.bits(1):
            high += 1
        places.append(places[-1] + 1 + (high << shift) + block.bits(shift))
    return places[1:]


def read_marks(block, numbers, n, shape):
    """For each place None, MASKED or a pattern."""
    marks = [None] * n
    if not block.bits(1):
        return marks
    grid = Grid(n, shape, 0 if shape else block.number())
    has_masked, layers, has_rare = block.bits(1), block.number(), block.bits(1)
    for layer in range(-has_masked, layers):
        mark = MASKED if layer < 0 else numbers.short(block)
        for i in mask(block, grid, marks):
            marks[i] = mark
    places = mask(block, grid, marks) if has_rare else []
    for i, pattern in zip(places, patterns_of(block, len(places), numbers.letter), strict=True):
        marks[i] = pattern
    return marks


def read_stride(block, numbers):
    """A function from a pattern, a number of steps and limits to a pattern."""
    ranks = 2 * block.number() - 1
    size = Numbers("d").value(Numbers("d").short(block)) if ranks < 0 else None
    cut = block.bits(3)

    def moved(pattern, steps, limits):
        if steps == 0:
            return pattern
        sign, start = 1 if steps > 0 else -1, numbers.held(pattern, limits)
        if size is None:
            rank = numbers.rank(start) + sign * (abs(steps) * ranks - ranks * cut // 16)
            return numbers.of_rank(min(max(rank, limits[0]), limits[1]))
        value = numbers.value(start)
        distance = (float(abs(steps)) - cut / 16) * max(size, numbers.grain(value))
        return numbers.held(numbers.nearest(value + sign * distance), limits)

    return moved


def read_steps(block, grid, free):
    up, behind = (grid.row, grid.plane or 2 * grid.row) if grid.row else (2, 3)
    step, model, lately = defaultdict(int), defaultdict(Learned), 0
    for i in free:
        around = [step[i - b] for b in (1, up, behind, up + 1, up - 1, 2, behind - 1, behind + 1)]
        signs = tuple((s > 0) - (s < 0) for s in around[:6])
        expected = 32 * sum(min(abs(s), 2**48) for s in around) + (lately >> 7)
        shift = (expected >> 11).bit_length()
        level = shift > 0, expected >> shift >> max(0, (expected >> shift).bit_length() - 2)
        level += ((expected >> shift).bit_length(),)
        high = model["first", level, shift > 0 or signs[:3]].read(block, model[0, level])
        while 0 < high < 14 and model[high, level].read(block):
            high += 1
        high += block.number() if high == 14 else 0
        size = (high << shift) + block.bits(shift)
        negative = size and model["sign", signs].read(block, model["sign", signs[:3]])
        step[i] = -size if negative else size
        lately += (min(size, 2**47) << 9) - (lately >> 6)
    return step


def patches(block, numbers, grid, marks):
    fresh = iter(patterns_of(block, block.number(), numbers.letter))
    up, behind = grid.back(0, 1, 0), grid.plane or grid.back(0, 1, -2)
    out, model = defaultdict(int), defaultdict(Learned)
    for i, mark in enumerate(marks):
        backs = 1, up, behind, grid.back(0, 1, -1), up + 1, behind + 1, 2
        a, b, c, d, e, f, g = (out[i - back] for back in backs)
        context = a == b, a == c, a == d, b == c, b == d, a == e, b == e, c == f, a == g
        offers = a, b, c, d
        taken = (
            offer
            for k, offer in enumerate(offers)
            if offer not in offers[:k] and not model[context, k].read(block)
        )
        found = next(taken, None) if mark is None else a
        out[i] = next(fresh) if found is None else found
    return [out[i] for i in range(len(marks))]


def ends_of_blocks(block, way, n):
    cut = block.number() if way == 1 else n
    return [(first, end) for first, end in ((0, cut), (cut, n)) if first < end]


def palette(block, numbers, indices):
    """The pattern of each index that occurs."""
    used, double = sorted(set(indices)), Numbers("d")
    patterns = [numbers.short(block) for _ in range(block.number())]
    levels = used[len(patterns) :]
    origin, step = (double.value(double.short(block)) for _ in range(2))
    places = [index - levels[0] for index in levels]
    if block.bits(1):
        places = accumulate(block.integers([0] * (len(levels) - 1)), initial=0)
    rank = 0
    for place, shift in zip(places, block.integers([0] * len(levels)), strict=True):
        if step != 0:
            rank = numbers.rank(numbers.nearest(origin + float(place % 2**64) * step))
        rank = (rank + shift) % 2**numbers.width
        patterns.append(numbers.of_rank(rank))
    return dict(zip(used, patterns, strict=True))


def read_body(block, numbers, shape, marks, masked):
    n, way = len(marks), block.number()
    if way <= 1:
        skipped = [mark is not None for mark in marks]
        data = b"".join(
            block_of_values(block, end - first, numbers.letter, skipped[first:end])
            for first, end in ends_of_blocks(block, way, n)
        )
        size = numbers.size
        return [int.from_bytes(data[k : k + size], "little") for k in range(0, len(data), size)]
    if way == 2:
        origin, moved = numbers.short(block), read_stride(block, numbers)
        steps = iter(block.integers([0] * marks.count(None)))
        return [moved(origin, next(steps) if m is None else 0, numbers.finite) for m in marks]
    if way == 3:
        return [numbers.nearest(value) for value in field(block, shape)]
    if way == 4:
        return patches(block, numbers, Grid(n, shape), marks)
    inner = Block(bytes(block.bits(8) for _ in range(block.number())), block.seed, version=3)
    out = read_tile(inner, {5: Numbers("I"), 6: numbers}[way], n, shape, masked)
    return out if way == 6 else list(map(palette(block, numbers, out).get, out))


def finish(block, numbers, shape, marks, out):
    limits = [numbers.rank(numbers.short(block)) if block.bits(1) else e for e in numbers.finite]
    swaps = {numbers.short(block): numbers.short(block) for _ in range(block.number())}
    if tuple(limits) != numbers.finite:
        out = [numbers.held(pattern, limits) for pattern in out]
    out = [swaps.get(pattern, pattern) for pattern in out]
    if not block.bits(1):
        return out
    exact = read_marks(block, numbers, len(out), shape)
    if block.bits(1):
        moved = read_stride(block, numbers)
        free = [i for i in range(len(out)) if marks[i] is None and exact[i] is None]
        step = read_steps(block, Grid(len(out), shape), free)
        out = [moved(pattern, step[i], limits) for i, pattern in enumerate(out)]
    return stamped(out, exact)


def stamped(out, marks):
    return [p if m is None else 0 if m is MASKED else m for p, m in zip(out, marks, strict=True)]


def read_tile(block, numbers, n, shape, masked):
    """The patterns. It adds the places of the masked ones to `masked`."""
    marks, out = read_marks(block, numbers, n, shape), [0] * n
    masked.update(i for i, mark in enumerate(marks) if mark is MASKED)
    if None in marks:
        out = read_body(block, numbers, shape, marks, masked)
        if block.bits(1):
            out = finish(block, numbers, shape, marks, out)
    return stamped(out, marks)


def decode_tile(data, letter, n, shape, seed):
    """The entries as little-endian bytes, and a byte for each that is 1 if it is masked.

    `letter` is the type as struct spells it, "?" for bits or "E" for bfloat16. A run has no shape.
    """
    block = Block(data, seed, version=3)
    if letter == "?":
        ends = ends_of_blocks(block, block.number(), n)
        return b"".join(block_of_bits(block, end - first) for first, end in ends), bytes(n)
    numbers, masked = Numbers(letter), set()
    out = read_tile(block, numbers, n, shape, masked)
    entries = b"".join(p.to_bytes(numbers.size, "little") for p in out)
    return entries, bytes(i in masked for i in range(n))
