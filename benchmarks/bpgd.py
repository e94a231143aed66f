"""Distortion, speed and memory of BP guided decimation on the paper's ensembles."""

import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np

from ldgmrd import Ensemble, Graph, decode, theory
from measuring import Run, bytes_per_bit, compare, compare_simd_levels, main, race, random_bits, run

PAPER = "Ensemble(5, 0.5, 64, 3).sample(2000)"


def chain(degree: int = 5, positions: int = 64, n: int = 2000) -> Graph:
    return Ensemble(degree, 0.5, positions, 3).sample(n)


def distortion() -> None:
    """The hard rule at N = 128000 with beta=None, 8 blocks each."""
    for degree in (3, 4, 5):
        print(f"  coupled, l = {degree}: {run(chain(degree), 8)}")
    for effort in (1, 9):
        print(f"  coupled, l = 5, effort {effort}: {run(chain(), 8, effort=effort)}")
    for degree in (3, 4, 5):
        print(f"  uncoupled, l = {degree}: {run(Ensemble(degree, 0.5).sample(128_000), 8)}")


def sampling() -> None:
    """The randomized rule on the chain at l = 5 and β = 0.8, 8 blocks each."""
    print(f"  (1 − tanh β) / 2 = {theory.gibbs_distortion(0.8):.5f}")
    for effort in (5, 9):
        print(f"  effort {effort}: {run(chain(), 8, beta=0.8, method='bpgd-r', effort=effort)}")


def algorithm_one() -> None:
    """Against Algorithm 1, on a chain short enough for it: L = 16, n = 500, β = 1.03."""
    graph = chain(positions=16, n=500)
    methods = ("reference-h", "bpgd-h")
    compare({m: partial(run, graph, 8, beta=1.03, method=m) for m in methods}, rounds=1)


def simd() -> None:
    """Each SIMD level on the paper's chain."""
    compare_simd_levels(PAPER, 1)


def threads() -> None:
    """A batch of 32. Two separate calls at once show the most that this machine's cores allow."""
    graph = chain(positions=16)

    def separately() -> Run:
        start = time.perf_counter()
        with ThreadPoolExecutor(2) as pool:
            first, _ = pool.map(lambda _: run(graph, 16), range(2))
        return Run(first.distortions, 32 * graph.source_bits / (time.perf_counter() - start))

    calls = {f"threads={count}": partial(run, graph, 32, threads=count) for count in (1, 2)}
    compare(calls | {"two calls of 16": separately}, rounds=2)


def scaling() -> None:
    """Tenfold L, tenfold n, and memory."""
    sizes = ((64, 2000), (640, 2000), (64, 20_000))
    compare({f"L = {L}, n = {n}": partial(run, chain(5, L, n), 1) for L, n in sizes}, rounds=2)
    for graph in (PAPER, "Ensemble(5, 0.5).sample(128_000)"):
        print(f"  {graph}: {bytes_per_bit(graph):.0f} bytes a source bit")


def decoding() -> None:
    """Against SciPy's sparse product, in its best layout and with no conversion counted."""
    graph = chain()
    matrix = graph.to_matrix().T.tocsr().astype(np.uint8)
    for blocks in (1, 32):
        u = random_bits(blocks, graph.code_bits).squeeze()
        columns = np.ascontiguousarray(u.T)
        ours, scipy = race(partial(decode, u, graph), lambda v=columns: matrix @ v & 1, rounds=30)
        speed = blocks * graph.source_bits / ours / 1e6
        print(f"  {blocks} blocks: {speed:.0f} Mbit/s, {scipy / ours:.2f} × SciPy")


if __name__ == "__main__":
    main(__doc__, distortion, sampling, algorithm_one, simd, threads, scaling, decoding)
