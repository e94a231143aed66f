"""Decodes a field as docs/format.md has it, with NumPy for its float32 arithmetic.

It uses nothing of ldgmrd, and takes the longest filter from that page.
"""

import math
import re
from dataclasses import dataclass
from itertools import accumulate, pairwise
from pathlib import Path

import numpy as np

from reference_bands import BandReader

PAGE = (Path(__file__).parents[1] / "docs" / "format.md").read_text(encoding="utf-8")


def interpolating(taps):
    w, weights = 0.5, []
    for k in range(1, taps):
        w = w * (2 * k + 1) ** 2 / (4 * k * (k + 1))
    for k in range(taps):
        weights.append(w)
        w = -w * ((2 * k + 1) * (taps - 1 - k)) / ((2 * k + 3) * (taps + 1 + k))
    return [w * 0.414213562373095 for w in weights], [w * 0.707106781186548 for w in weights]


def sharpest():
    lists = re.search(r"\nu = ([−\d\s]+)\nv = ([−\d\s]+)", PAGE).groups()
    return [[float(f"{w}e-8") for w in text.replace("−", "-").split()] for text in lists]


FILTERS = [[], [[-1.58613434], [-0.05298012], [0.88291108], [0.44350685]]]
for u, v in [*map(interpolating, (2, 3, 5, 8, 12)), sharpest()]:
    FILTERS.append([[-w for w in u], v, [-w for w in u]])


@dataclass(eq=False)
class Band:
    shape: tuple
    parts: list  # (splits, part) on each axis
    lowest: bool
    level: int = 0
    coefficients: np.ndarray = None

    def middles(self):
        return [(part + 0.5) / 2**splits for splits, part in self.parts]

    def distance(self, other):
        terms = zip(self.middles(), other.middles(), self.parts, other.parts, strict=True)
        return in_order(
            abs(a - b) / (2.0**-p + 2.0**-q) + 0.125 * abs(p - q) for a, b, (p, _), (q, _) in terms
        )


def in_order(terms):
    """Python's own sum() carries its rounding errors along."""
    return list(accumulate(terms))[-1]


def read_node(block, band, bands):
    axes = [axis for axis, side in enumerate(band.shape) if side > 1]
    if not axes or not block.bits(1):
        bands.append(band)
        return band
    axis = axes[block.bits((len(axes) - 1).bit_length())]
    kind = block.bits(3)
    angle = None if kind else block.bits(5)
    wraps = kind and band.shape[axis] % 2 == 0 and block.bits(1)
    halves = []
    for high in (0, 1):
        shape, parts = list(band.shape), list(band.parts)
        shape[axis] = (shape[axis] + 1 - high) // 2
        parts[axis] = parts[axis][0] + 1, 2 * parts[axis][1] + (high ^ parts[axis][1] % 2)
        halves.append(read_node(block, Band(tuple(shape), parts, band.lowest and not high), bands))
    return axis, kind, angle, wraps, halves


def join(node, real):
    if isinstance(node, Band):
        return node.coefficients.astype(real) if node.level else np.zeros(node.shape, real)
    axis, kind, angle, wraps, halves = node
    low, high = (np.moveaxis(join(half, real), axis, 0) for half in halves)
    n = len(low) + len(high)
    x = np.empty((n, *low.shape[1:]), real)
    x[0::2] = low * real(1 / 1.1398 if kind == 1 else 1)
    x[1::2] = high * real(1 / 0.8873 if kind == 1 else 1)
    if kind == 0:
        t = (angle - 16) * 0.0517766953
        c, s = real((1 - t * t) / (1 + t * t)), real(2 * t / (1 + t * t))
        even, odd = x[0 : n - 1 : 2], x[1::2]
        even[:], odd[:] = c * even - s * odd, c * odd + s * even
    at = periodic if wraps else mirrored
    for step, weights in reversed(list(enumerate(FILTERS[kind]))):
        places = np.arange(1 - step % 2, n, 2)
        x[places] += in_order(
            (at(x, places - 2 * k - 1) + at(x, places + 2 * k + 1)) * real(-weights[k])
            for k in reversed(range(len(weights)))
        )
    return np.moveaxis(x, 0, axis)


def periodic(x, places):
    return x[places % len(x)]


def mirrored(x, places):
    period = 2 * len(x) - 2
    return x[np.minimum(places % period, -places % period)]


def field(block, box):
    """The flat values of a box, as floats."""
    shape = [side for side in box if side > 1] or [1]
    moved = len(shape) > 1 and shape[-1] < 8
    if moved:
        shape = [shape[-1], *shape[:-1]]
    e = block.signed()
    centre = math.ldexp(block.signed(), e)
    f = e + block.signed()
    step = math.ldexp(1024 + block.bits(10), f)
    labels, wide = block.bits(1) + 1, block.bits(1)
    padded, bands = (1,) * (3 - len(shape)) + tuple(shape), []
    tree = read_node(block, Band(padded, [(0, 0)] * len(padded), True), bands)
    bands.sort(key=lambda band: in_order(middle * middle for middle in band.middles()))
    level = 36
    for band in bands:
        if block.bits(1):
            band.level = level = level + block.signed()

    count = sum(math.prod(band.shape) for band in bands if band.level)
    plane = [0] * count
    if labels == 2 and count:
        pieces = -(-count // 2**17)
        ends = [k * count // pieces for k in range(pieces + 1)]
        plane = [bit for first, last in pairwise(ends) for bit in block.plane(last - first)]
    reader = BandReader(block, labels, wide, iter(plane))
    for k, band in enumerate(bands):
        if band.level:
            before = [b for b in bands[max(0, k - 256) : k][::-1] if b.level and not b.lowest]
            band.coefficients = reader.read(band, sorted(before, key=band.distance)[:3])

    y = join(tree, np.float64 if wide else np.float32).reshape(shape).astype(float)
    return (centre + step * (np.moveaxis(y, 0, -1) if moved else y)).ravel().tolist()
