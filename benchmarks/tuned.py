"""Distortion, reliability, speed and memory of tuned codes with soft decimation."""

from functools import partial
from itertools import product

import numpy as np

from ldgmrd import Graph, Soft, decode, encode, theory
from measuring import bytes_per_bit, compare, compare_simd_levels, main, race, random_bits, run
from polar import PolarCode

STANDARD = 2**17


def lengths() -> None:
    """An odd length beside round ones, at R = 0.5. rivals.py has the other lengths and efforts."""
    for size in (98_304, 100_003, 102_400):
        print(f"  N = {size}: {run(Graph.tuned(size, 0.5), 8)}")


def rates() -> None:
    """N = 2^17 at the default effort, beside Shannon's bound and the polar encoders."""
    blocks = 8
    for rate in (0.05, 0.1, 0.25, 0.75, 0.9, 0.95, 0.99):
        polar = PolarCode(STANDARD, rate)
        plain, listed = (
            polar.run(blocks, listed=flag).distortions.mean() for flag in (False, True)
        )
        print(
            f"  R = {rate}: Shannon {theory.shannon_distortion(rate):.5f}, polar {plain:.5f}, "
            f"list {listed:.5f}, ours {run(Graph.tuned(STANDARD, rate), blocks)}"
        )


def short() -> None:
    """Batches of short blocks at R = 0.5: beside long ones, and beside the polar list."""
    for effort in (1, 3, 5):
        print(f"  effort {effort}")
        sizes = {f"  N = {n}": (Graph.tuned(n, 0.5), 2**19 // n) for n in (STANDARD, 2**9, 2**11)}
        compare({name: partial(run, *batch, effort=effort) for name, batch in sizes.items()})
    for size in (2**9, 2**11):
        print(f"  list of 16, N = {size}: {PolarCode(size, 0.5).run(1000, listed=True)}")


def failures() -> None:
    """How far the worst block is above the mean."""
    for size, blocks in ((2**11, 10_000), (2**14, 1000)):
        for rate, effort in product((0.1, 0.5, 0.9), (1, 5)):
            found = run(Graph.tuned(size, rate), blocks, effort=effort).distortions
            print(
                f"  N = {size}, R = {rate}, effort {effort}, {blocks} blocks: "
                f"mean {found.mean():.5f}, worst +{found.max() - found.mean():.5f}"
            )


def structured() -> None:
    """Sources that are far from random, at N = 2^17 and R = 0.5."""
    text = np.unpackbits(np.frombuffer(np.__doc__.encode("ascii", "ignore"), np.uint8))
    patterns = {"random": random_bits(1, STANDARD), "zeros": 0, "ones": 1, "text": text}
    patterns["period 16"] = random_bits(1, 16)
    for name, pattern in patterns.items():
        result = encode(np.resize(pattern, STANDARD), Graph.tuned(STANDARD, 0.5))
        print(f"  {name}: D = {result.distortion:.5f}")


def weights() -> None:
    """The weighted distortion over its bound, at N = 2^17."""
    rng = np.random.default_rng(1)
    cases = {
        "uniform on [0, 1]": (0.5, rng.uniform(size=STANDARD)),
        "half of them zero": (0.25, rng.permutation(STANDARD) % 2),
        "exponential": (0.5, rng.exponential(size=STANDARD)),
    }
    for name, (rate, costs) in cases.items():
        found = run(Graph.tuned(STANDARD, rate), 4, weights=costs)
        ratio = found.distortions.mean() / theory.weighted_shannon_distortion(rate, costs)
        print(f"  {name}, R = {rate}: {found}, {ratio:.3f} × the bound")


def listed() -> None:
    """Against the polar list at its own distortion, at N = 2^17 and R = 0.5."""
    ours = partial(run, Graph.tuned(STANDARD, 0.5), 16, method=Soft(sweeps=200))
    compare(
        {"list of 16": partial(PolarCode(STANDARD, 0.5).run, 16, listed=True), "200 sweeps": ours},
        5,
    )


def costs() -> None:
    """Speeds at the default effort and R = 0.5, and memory."""
    graph = Graph.tuned(STANDARD, 0.5)
    compare(
        {
            "N = 2^17": partial(run, graph, 4),
            "N = 2^20": partial(run, Graph.tuned(2**20, 0.5), 1),
            "N = 2^17, effort 1": partial(run, graph, 16, effort=1),
            "N = 2^17, with weights": partial(run, graph, 4, weights=np.linspace(0, 1, STANDARD)),
        }
    )
    x, u = random_bits(1, STANDARD), random_bits(1, graph.code_bits)
    encoding, building, decoding = race(
        lambda: encode(x, graph), lambda: Graph.tuned(STANDARD, 0.5), lambda: decode(u, graph)
    )
    print(f"  building the graph takes {building / encoding:.3f} of an encode")
    print(f"  decode is {encoding / decoding:.0f} × as fast as encode")
    print(f"  {bytes_per_bit('Graph.tuned(2**20, 0.5)'):.0f} bytes a source bit")


def simd() -> None:
    """Each SIMD level at N = 2^17."""
    compare_simd_levels("Graph.tuned(2**17, 0.5)", 2)


if __name__ == "__main__":
    main(__doc__, lengths, rates, short, failures, structured, weights, listed, costs, simd)
