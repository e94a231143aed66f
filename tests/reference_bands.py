"""Decodes the bands of a field as docs/format.md has them. It uses nothing of ldgmrd."""

from functools import reduce
from itertools import accumulate
from operator import add

import numpy as np

f32 = np.float32
THOUSANDTHS = [125, 100, 80, 180, 50, 40, 12, 120, 50, 18, 35, 60, 25, 50, 25, 40, 750, 100, 25]
FIRST_WEIGHTS = f32(np.array(THOUSANDTHS) / 1000).view(np.int32)
WEIGHT_LIMITS = f32([2**-10, 4]).view(np.int32)


class Table:
    def __init__(self, n, label, labels):
        shifted = n >= 42 + 4 * labels
        m = (1.125 + 0.25 * (n % 4)) * 2.0 ** (n // 4 - 9 - shifted)
        p = []
        for i in range(32):
            x = (i + 0.5) * labels if shifted else max(i * labels - label, 0)
            b = 1 + x * x / (7 * (1.22 * m + 0.33) * (1.22 * m + 0.33))
            p.append(2 * m / (m + (0.1 if labels == 1 else 0.6)) / ((b * b) * (b * b)))
        if not shifted:
            p[0] = 1 / (1 + 0.8 * m + 30 * m * m * m) if label else 1
        if label:
            p[1] *= 1 + 2 / (1 + 4 * m * m)
        total, strength = reduce(add, p), 150 * (1 + 0.07 / (m + 0.03))
        self.counts = [int(p[i] / total * strength * 2**14 + 300 / (i + 1)) for i in range(32)]
        self.period = 0
        self.renew()

    def renew(self):
        scale = ((2**24 - 32) << 32) // sum(self.counts)
        self.before = [0, *accumulate(1 + (c * scale >> 32) for c in self.counts[:-1]), 2**24]
        if sum(self.counts) > 2**24:
            self.counts = [c - c // 4 for c in self.counts]
        self.left = self.period = min(self.period + 4, 256)

    def read(self, block):
        symbol = block.symbol(self.before)
        self.counts[symbol] += 2**14
        self.left -= 1
        if not self.left:
            self.renew()
        return symbol


def usual_size(band):
    return f32(2.0 ** (band.level // 2 - 12) * (1.5 if band.level % 2 else 1))


def scan_axes(band):
    return sorted(range(len(band.shape)), key=lambda axis: min(band.shape[axis], 8))


def scanned(band, array):
    array = array.transpose(scan_axes(band))
    return array.reshape(-1, *array.shape[-2:])


def unscanned(band, array):
    axes = scan_axes(band)
    return array.reshape([band.shape[axis] for axis in axes]).transpose(np.argsort(axes))


def beside(array, axis, apart):
    """The sum of the entries on either side, with the nearest where there is none."""
    places = np.arange(array.shape[axis])
    return array.take(places - apart, axis, mode="clip") + array.take(
        places + apart, axis, mode="clip"
    )


def weighed(features, weights):
    return reduce(add, (f * w for f, w in zip(features, weights, strict=True)))


def moves(rate, misses, features):
    slopes = [(misses * feature).astype(np.int64).sum() for feature in features]
    return np.clip(f32(slopes) * rate, -(2**24), 2**24).astype(np.int32)


class BandReader:
    def __init__(self, block, labels, wide, plane):
        self.block, self.labels, self.wide, self.plane = block, labels, wide, plane
        self.w, self.tables, self.sizes = FIRST_WEIGHTS.copy(), {}, {}

    def guide_features(self, band, guide):
        sizes = self.sizes[guide]
        c = sizes + (beside(sizes, 1, 1) + beside(sizes, 0, 1))
        around = (c + beside(c, 2, 1) + beside(c, 2, 2) * f32(0.5)) * f32(0.05)
        sides = zip(band.shape, guide.shape, strict=True)
        over = np.ix_(*[(2 * np.arange(n) + 1) * m // (2 * n) for n, m in sides])
        for feature in (sizes, around):
            cut = unscanned(guide, (feature.view(np.int32) & -0x10000).view(f32))
            yield scanned(band, cut[over]) * min(usual_size(band) / usual_size(guide), f32(2**32))

    def read(self, band, guides):
        self.w += np.trunc((FIRST_WEIGHTS - self.w) / 8).astype(np.int32)
        self.v = np.zeros(12, np.int32)
        self.recent = self.lasting = usual_size(band)
        self.seen = self.due = 0
        zeros = scanned(band, np.zeros(band.shape, f32))
        guided = [feature for guide in guides for feature in self.guide_features(band, guide)]
        guided += [zeros] * (6 - len(guided))
        sheets, rows, columns = zeros.shape
        # Column c of the sizes and the leans is at c + 4. Leans also have rows of 0 around them.
        sizes = np.zeros((sheets, rows, columns + 8), f32)
        leans = np.zeros((sheets + 2, rows + 3, columns + 8), f32)
        out = np.zeros(zeros.shape)
        for sheet, row in np.ndindex(sheets, rows):
            own, first = sizes[sheet, row], 0
            while first < columns:
                end = min(columns, first + (16 if self.seen < 1024 or rows == 1 else 64))
                near = self.near_rows(sizes, sheet, row)
                if first == 0:
                    own[:4] = near[0][4]
                near_leans = [
                    leans[sheet + 2 - back, row + 2 - up]
                    for back, up in [(0, 0), (0, 1), (0, 2), (1, 0), (1, 1), (1, -1), (2, 0)]
                ]
                out[sheet, row, first:end] = self.read_run(
                    np.arange(first, end) + 4,
                    [own, *near],
                    near_leans,
                    [feature[sheet, row, first:end] for feature in guided],
                )
                first = end
            own[:4], own[-4:] = own[4], own[-5]
        self.sizes[band] = sizes[:, :, 4:-4].copy()
        return unscanned(band, out)

    def near_rows(self, sizes, sheet, row):
        usual = np.full(sizes.shape[2], self.recent)
        u = sizes[sheet, row - 1] if row else sizes[sheet - 1, row] if sheet else usual
        uu = sizes[sheet, row - 2] if row > 1 else u
        if not sheet:
            return u, uu, u, uu, uu, uu
        bu, b, bd = sizes[sheet - 1].take([row - 1, row, row + 1], 0, mode="clip")
        return u, uu, b, bu, bd, sizes[sheet - 2, row] if sheet > 1 else b

    def multiples(self, means, labels):
        last, found = 42 + 4 * self.labels, []
        for pattern, label in zip(means.view(np.int32).tolist(), labels, strict=True):
            n, shift = max((pattern >> 21) - 472, 0), 0
            if n >= last:
                n, shift = last + (n - last) % 4, min((n - last) // 4 + 1, 56)
            key = n, 0 if shift else label
            if key not in self.tables:
                self.tables[key] = Table(*key, self.labels)
            found.append((self.tables[key].read(self.block), shift, label))
        for index, shift, label in found:
            high = index + (self.block.number() if index == 31 else 0)
            yield max(((high << shift) + self.block.bits(shift)) * self.labels - label, 0)

    def read_run(self, at, size_rows, lean_rows, guided):
        def pair(row, apart):
            return row[at - apart] + row[at + apart]

        own, up, up2, back, back_up, back_down, back2 = size_rows
        s, u, uu, b, bu, bd, bb = lean_rows
        w, v = self.w.view(f32), f32(self.v) * f32(2**-20)
        features = [np.full(len(at), x, f32) for x in (0.0625, self.recent, self.lasting)]
        features += [up[at], up2[at], pair(up, 1), pair(up, 2) + pair(up2, 1), back[at], back2[at]]
        features += [pair(back, 1) + (back_up[at] + back_down[at]), *guided]
        leans = [u[at], uu[at], u[at - 1], u[at + 1], b[at], bb[at], b[at - 1], b[at + 1]]
        leans += [bu[at], bd[at]]
        expected, leaning = weighed(features, w[:16]), weighed(leans, v[2:])

        labels = [next(self.plane) for _ in at]
        multiples, mean = np.zeros(len(at), np.int64), expected.copy()
        multiples[0::2] = list(self.multiples(expected[0::2], labels[0::2]))
        own[at[0::2]] = multiples[0::2]
        own[at[-1] + 1 : at[-1] + 4] = own[at[0::2][-1]]
        odd = [feature[1::2] for feature in (expected, pair(own, 1), pair(own, 3))]
        mean[1::2] = weighed(odd, w[16:])
        multiples[1::2] = list(self.multiples(mean[1::2], labels[1::2]))
        size = own[at] = f32(multiples)

        s[at] = np.minimum(size / (mean + f32(0.0625)), f32(2))
        surprises = np.zeros(len(at), f32)
        for k in np.flatnonzero(size):
            z = (leaning[k] + s[at[k] - 2] * v[1] + s[at[k] - 1] * v[0]) * s[at[k]]
            z = min(max(z, f32(-1)), f32(1))
            odds = int(z * (f32(2) - abs(z)) * f32(120) + f32(128.5))
            minus = self.block.symbol([0, odds << 16, 2**24])
            s[at[k]] *= f32(1 - 2 * minus)
            surprises[k] = 256 * (1 - minus) - odds

        m = np.minimum(mean, f32(1024))
        of_one, of_two = f32([0.0625, 0] if self.labels == 1 else [0.5, 0.8])
        move = (size == 1) * of_one + (size == 2) * of_two - m * f32(0.5)
        point = size + (size > 0) * (move * (1 / (1 + m * (16 + m * 10))))
        tilt = np.clip(leaning + pair(s, 1) * v[0] + pair(s, 2) * v[1], -0.5, 0.5)
        points = np.copysign(point, s[at]) + tilt * f32(0.375) / (mean + f32(0.4))
        points = np.where((size >= 2**22) & bool(self.wide), np.copysign(multiples, s[at]), points)

        if self.seen >= self.due:
            youth = f32(256) / f32(256 + self.seen)
            rate = f32(6) + f32(60) * youth
            misses = [np.minimum((size - m) / (m + 0.625), 3) / m * 4096 for m in (expected, mean)]
            self.w[:16] += moves(rate, misses[0], features)
            self.w[16:] += moves(rate * f32(0.375), misses[1][1::2], odd)
            sign_misses = surprises * abs(s[at]) * 16
            self.v += moves(
                f32(0.3) + f32(2.2) * youth, sign_misses, [s[at - 1], s[at - 2], *leans]
            )
            self.w, self.v = np.clip(self.w, *WEIGHT_LIMITS), np.clip(self.v, -(2**22), 2**22)
            self.due = self.seen + min(self.seen // 256, 100)
        a = reduce(add, size[-8:], f32(2**-20)) / f32(len(size[-8:]))
        self.recent += (a - self.recent) * f32(0.7)
        self.lasting += (a - self.lasting) * (f32(len(at)) * f32(0.002))
        self.seen += len(at)
        return points
