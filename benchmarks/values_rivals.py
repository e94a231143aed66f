"""Races `compress` against other compressors of values, on Gaussian noise.

pip install ".[benchmarks]"
python benchmarks/values_rivals.py [--output figures/values.png]
"""

import argparse
import math
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import constriction
import matplotlib.pyplot as plt
import numpy as np
import pysz
import zfpy
from numpy.typing import NDArray
from scipy import special

import ldgmrd
from values import mean_square, normal

SIDE = 1024
RATES = (1, 2, 3, 4, 6)
SHOWN_RATE = 3  # beside the speeds
# Tseng, Sun, Hou and De Sa, QTIP (arXiv 2406.11235): a trellis of 2^16 states on a unit Gaussian.
TRELLIS_RATE, TRELLIS_ERROR = 2, 0.069

Values = NDArray[np.float32]
# Compresses to about a rate, and gives the bytes that it took and a function that decompresses.
Coder = Callable[[Values, int], tuple[float, Callable[[], NDArray[Any]]]]


def step_for(rate: int) -> float:
    return math.sqrt(math.tau * math.e) / 2**rate


def ours(x: Values, rate: int, effort: int) -> tuple[float, Callable[[], NDArray[Any]]]:
    blob = ldgmrd.compress(x, rate, effort=effort, threads=1)
    return len(blob), partial(ldgmrd.decompress, blob)


def rounding(x: Values, rate: int) -> tuple[float, Callable[[], NDArray[Any]]]:
    """Rebuilt at the mean of each cell. Its tables are not counted."""
    cells = np.rint(x.ravel() / step_for(rate)).astype(np.int32)
    cells -= cells.min()
    counts = np.bincount(cells)
    means = np.bincount(cells, x.ravel()) / np.maximum(counts, 1)
    model = constriction.stream.model.Categorical(counts / x.size, perfect=False)
    coder = constriction.stream.stack.AnsCoder()
    coder.encode_reverse(cells, model)
    return coder.get_compressed().nbytes, lambda: means[coder.decode(model, x.size)]


def lloyd_max(x: Values, rate: int) -> tuple[float, Callable[[], NDArray[Any]]]:
    """At a fixed rate, with no entropy coder. Its table is not counted."""
    ordered = np.sort(x.ravel())
    sums = np.concatenate([[0], np.cumsum(ordered, dtype=np.float64)])
    points = 3**0.5 * special.ndtri((np.arange(2**rate) + 0.5) / 2**rate)  # best at high rates
    for _ in range(500):
        bounds = ((points[1:] + points[:-1]) / 2).astype(x.dtype)
        ends = np.concatenate([[0], np.searchsorted(ordered, bounds), [x.size]])
        np.divide(np.diff(sums[ends]), np.diff(ends), out=points, where=np.diff(ends) > 0)
    cells = np.searchsorted(bounds, x)
    return rate * x.size / 8, lambda: points[cells]


def sz3(x: Values, rate: int) -> tuple[float, Callable[[], NDArray[Any]]]:
    """With prediction off, which would only harm it on noise."""
    config = pysz.szConfig()
    config.errorBoundMode, config.cmprAlgo = pysz.szErrorBoundMode.ABS, pysz.szAlgorithm.NOPRED
    config.absErrorBound = step_for(rate) / 2
    blob, _ = pysz.sz.compress(x, config)
    return len(blob), lambda: pysz.sz.decompress(blob, x.dtype, x.shape)[0]


def zfp(x: Values, rate: int) -> tuple[float, Callable[[], NDArray[Any]]]:
    blob = zfpy.compress_numpy(x, tolerance=2**1.5 * step_for(rate))
    return len(blob), partial(zfpy.decompress_numpy, blob)


class Point(NamedTuple):
    rate: float
    gap: float  # dB above the bound for independent Gaussian values of variance 1
    speed: float  # of compression, in values a second


def gap_of(rate: float, error: float) -> float:
    return 10 * math.log10(error / ldgmrd.theory.gaussian_distortion(rate))


def run(coder: Coder, x: Values, rate: int) -> Point:
    start = time.process_time()
    size, decompress = coder(x, rate)
    speed = x.size / (time.process_time() - start)
    spent = 8 * size / x.size
    return Point(spent, gap_of(spent, mean_square(x, decompress().reshape(x.shape))), speed)


def race_at_all_rates(x: Values, coder: Coder, name: str) -> list[Point]:
    points = [run(coder, x, rate) for rate in RATES]
    listed = ", ".join(f"{p.gap:.2f} dB at {p.rate:.2f}" for p in points)
    print(f"  {name}: {listed}; {np.median([p.speed for p in points]) / 1e6:.3g} M values/s")
    return points


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--output", type=Path, default=Path("figures/values.png"))
    output = parser.parse_args().output
    x = normal(SIDE * SIDE).reshape(SIDE, SIDE)
    x /= x.std()
    coders: dict[str, tuple[Coder, str]] = {
        "zfp": (zfp, "tab:brown"),
        "the best levels at a fixed rate\n(Lloyd–Max)": (lloyd_max, "tab:purple"),
        "SZ3": (sz3, "tab:green"),
        "rounding, then entropy coding": (rounding, "tab:orange"),
        "ldgmrd, effort 1": (partial(ours, effort=1), "tab:cyan"),
        "ldgmrd, default effort": (partial(ours, effort=5), "tab:blue"),
    }
    figure, (left, right) = plt.subplots(1, 2, figsize=(10.5, 4), layout="constrained", sharey=True)
    shown = {}
    for name, (coder, colour) in coders.items():
        points = race_at_all_rates(x, coder, name.replace("\n", " "))
        rates, gaps, speeds = zip(*points, strict=True)
        left.plot(rates, gaps, "o-", color=colour, markersize=4, label=name)
        nearest = min(points, key=lambda point: abs(point.rate - SHOWN_RATE))
        shown[name] = nearest._replace(speed=float(np.median(speeds)))
        right.plot(shown[name].speed / 1e6, nearest.gap, "o", color=colour, zorder=3)
    trellis = gap_of(TRELLIS_RATE, TRELLIS_ERROR)
    left.plot(
        TRELLIS_RATE, trellis, "k*", markersize=9, label="a trellis code (QTIP, as published)"
    )

    efforts = {1: shown["ldgmrd, effort 1"], 5: shown["ldgmrd, default effort"]}
    efforts |= {effort: run(partial(ours, effort=effort), x, SHOWN_RATE) for effort in (3, 7)}
    curve = [(point.speed / 1e6, point.gap) for _, point in sorted(efforts.items())]
    right.plot(*zip(*curve, strict=True), ".-", color="tab:blue", linewidth=1)
    for effort, place in zip(sorted(efforts), curve, strict=True):
        right.annotate(f"effort {effort}", place, xytext=(6, -10), textcoords="offset points")

    left.set(title="2²⁰ values of Gaussian noise", xlabel="bits a value", yscale="log")
    left.set(ylabel="squared error, in dB above Shannon's bound", ylim=(0.015, 15))
    left.set_yticks(ticks := [0.02, 0.05, 0.1, 0.2, 0.5, 1, 2, 5, 10], map(str, ticks))
    right.set(title=f"Speed of compression, near {SHOWN_RATE} bits", xscale="log")
    right.set(xlabel="million values a second, on one thread")
    right.xaxis.set_major_formatter("{x:g}")
    for ax in (left, right):
        ax.grid(alpha=0.25)
    figure.legend(loc="outside right center", fontsize=9)
    output.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(output, dpi=100)
    print(f"wrote {output}")


if __name__ == "__main__":
    main()
