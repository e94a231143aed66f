"""What the encoder benchmarks share. Their seeds are small; designs were fitted to others."""

import argparse
import ctypes
import os
import subprocess
import sys
import time
from collections.abc import Callable, Collection
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

import ldgmrd


def random_bits(blocks: int, size: int, seed: int = 1) -> NDArray[np.uint8]:
    return np.random.default_rng(seed).integers(0, 2, (blocks, size), np.uint8)


def seconds(call: Callable[[], object]) -> float:
    start = time.perf_counter()
    call()
    return time.perf_counter() - start


def race(*calls: Callable[[], object], rounds: int = 3) -> list[float]:
    """The best time of each call. They take turns, so that a noisy machine treats them alike."""
    return list(np.min([[seconds(call) for call in calls] for _ in range(rounds)], axis=0))


@dataclass(frozen=True)
class Run:
    distortions: NDArray[np.float64]
    speed: float  # source bits a second

    def __str__(self) -> str:
        blocks = len(self.distortions)
        error = f" ± {self.distortions.std(ddof=1) / blocks**0.5:.5f}" if blocks > 1 else ""
        return f"D = {self.distortions.mean():.5f}{error}, {self.speed / 1e6:.3g} Mbit/s"


def run(graph: ldgmrd.Graph, blocks: int, middle: bool = False, **options: Any) -> Run:  # noqa: ANN401
    """Encodes random blocks as one batch, on one thread and in CPU time unless told otherwise.

    With `middle`, the distortion is that of the middle half of a chain's positions.
    """
    x = random_bits(blocks, graph.source_bits)
    options = {"threads": 1} | options
    clock = time.process_time if options["threads"] == 1 else time.perf_counter
    start = clock()
    result = ldgmrd.encode(x, graph, **options)
    speed = x.size / (clock() - start)
    if not middle:
        return Run(np.asarray(result.weighted_distortion), speed)
    end = graph.positions // 4
    return Run(result.position_distortion[:, end : graph.positions - end].mean(axis=1), speed)


def fastest(calls: Collection[Callable[[], Run]], rounds: int = 3) -> list[Run]:
    """As `race`, for calls that time themselves."""
    turns = zip(*([call() for call in calls] for _ in range(rounds)), strict=True)
    return [max(column, key=lambda turn: turn.speed) for column in turns]


def compare(runs: dict[str, Callable[[], Run]], rounds: int = 3) -> None:
    """Prints the fastest of several turns of each run, and its speed over the first one's."""
    best = fastest(runs.values(), rounds)
    for name, turn in zip(runs, best, strict=True):
        print(f"  {name}: {turn} ({turn.speed / best[0].speed:.3g} ×)")


def in_new_process(code: str, **environment: str) -> str:
    setup = f"import sys; sys.path.insert(0, {os.path.dirname(__file__)!r})\n"
    setup += "from ldgmrd import *\nfrom measuring import *\n"
    command = [sys.executable, "-c", setup + code]
    return subprocess.check_output(command, env=os.environ | environment, text=True)


def compare_simd_levels(graph: str, blocks: int) -> None:
    """`graph` is the expression that builds it."""

    def at(level: str) -> Callable[[], Run]:
        code = f"r = run({graph}, {blocks}); print(r.speed, *r.distortions)"

        def call() -> Run:
            speed, *distortions = map(float, in_new_process(code, LDGMRD_SIMD=level).split())
            return Run(np.array(distortions), speed)

        return call

    compare({level: at(level) for level in ldgmrd._core.simd_levels()})


def peak_memory() -> int:
    """In bytes, on Linux."""
    with open("/proc/self/status") as status:
        return next(1024 * int(line.split()[1]) for line in status if line.startswith("VmHWM"))


def cost(graph: ldgmrd.Graph, method: str) -> str:
    """The speed of encoding one block, and the peak memory beyond its graph and source."""
    run(ldgmrd.Graph.tuned(1000, 0.5), 1)  # loads what any first call would
    x = random_bits(1, graph.source_bits)
    ctypes.CDLL(None).malloc_trim(0)  # or what sampling freed would serve the encoder unseen
    Path("/proc/self/clear_refs").write_text("5")  # restarts the peak
    before = peak_memory()
    start = time.process_time()
    ldgmrd.encode(x, graph, method=method)
    speed = x.size / (time.process_time() - start)
    return f"{speed / 1e6:.3g} Mbit/s, {(peak_memory() - before) / 1e6:.1f} MB"


def bytes_per_bit(graph: str) -> float:
    """The rise in peak memory from building that graph and encoding one block."""
    code = "run(Graph.tuned(1000, 0.5), 1)\n"  # loads what any first call would
    code += f"before = peak_memory(); graph = {graph}; run(graph, 1)\n"
    return float(in_new_process(code + "print((peak_memory() - before) / graph.source_bits)"))


def main(description: str | None, *sections: Callable[[], None]) -> None:
    by_name = {section.__name__: section for section in sections}
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("sections", nargs="*", help=f"some of: {', '.join(by_name)}")
    names = parser.parse_args().sections or list(by_name)
    if unknown := set(names) - set(by_name):
        parser.error(f"no such section: {', '.join(unknown)}")
    for name in names:
        print(f"{name}: {by_name[name].__doc__}", flush=True)
        by_name[name]()
