"""Distortion, reliability, speed and memory of soft decimation as a wave along a chain."""

from functools import partial
from itertools import product

import numpy as np

from ldgmrd import Ensemble, Graph, cavity, encode, theory
from measuring import compare, in_new_process, main, random_bits, run


def lifted(degree: int = 5, rate: float = 0.5, L: int = 32, w: int = 3, n: int = 16384) -> Graph:
    return Ensemble(degree, rate, L, w, regular=True).sample(n, seed=1, lifted=True)


def paper() -> None:
    """The paper's chain, whole, against the hard rule; and that ensemble lifted at n = 2048."""
    ensemble = Ensemble(5, 0.5, 64, 3)
    runs = {m: partial(run, ensemble.sample(2000), 4, method=m) for m in ("bpgd-h", "soft")}
    compare(runs | {"lifted": partial(run, ensemble.sample(2048, lifted=True), 4)}, rounds=2)


def regular() -> None:
    """The middle of a regular lifted chain: l = 5, L = 32, w = 3 and n = 16384."""
    for effort, blocks in ((1, 8), (3, 8), (5, 8), (7, 4)):
        print(f"  effort {effort}: {run(lifted(), blocks, middle=True, effort=effort)}")


def limit() -> None:
    """The middle of larger chains at high efforts, at L = 32. This takes about 4 minutes."""
    for degree, w, n, effort, blocks in ((6, 4, 2**15, 7, 4), (7, 5, 2**16, 9, 2)):
        found = run(lifted(degree, w=w, n=n), blocks, middle=True, effort=effort)
        print(f"  l = {degree}, w = {w}, n = {n}, effort {effort}: {found}", flush=True)


def rates() -> None:
    """The middle at other rates and couplings, with l = 5, L = 32 and n = 16384."""
    for rate in (0.25, 0.375, 0.5, 0.625, 0.75):
        optimum = cavity.optimal_distortion(Ensemble(5, rate, regular=True)).value
        print(f"  R = {rate}: Shannon {theory.shannon_distortion(rate):.5f}, D_opt {optimum:.5f}")
        for w in (3, 4, 5):
            measure = partial(run, lifted(rate=rate, w=w), middle=True)
            print(f"    w = {w}: {measure(3)}; bpgd-h: {measure(1, method='bpgd-h')}", flush=True)


def weights() -> None:
    """The middle with weights uniform on [0, 1], over its bound, at n = 8192."""
    graph = lifted(n=8192)
    costs = np.random.default_rng(1).uniform(size=graph.source_bits)
    x, half = random_bits(2, len(costs)), slice(len(costs) // 4, len(costs) * 3 // 4)
    bound = theory.weighted_shannon_distortion(0.5, costs[half])
    for method in ("soft", "bpgd-h"):
        wrong = encode(x, graph, method=method, weights=costs).reconstruction != x
        print(f"  {method}: {np.mean((wrong * costs)[:, half]) / bound:.3f} × the bound")


def ring() -> None:
    """The paper's chain closed to a ring, whole and in the middle."""
    graph = Ensemble(5, 0.5, 64, 3, ring=True).sample(2000)
    for method, middle in product(("bpgd-h", "soft"), (False, True)):
        found = run(graph, 4, middle=middle, method=method)
        print(f"  {method}, {'middle' if middle else 'whole'}: {found}")


def stalls() -> None:
    """1000 lifted chains of each kind with l = 5, L = 16, w = 3 and n = 2048, each a new graph."""
    for kind in ("regular", "Poisson"):
        ensemble, found = Ensemble(5, 0.5, 16, 3, regular=kind == "regular"), []
        for seed in range(1000):
            graph = ensemble.sample(2048, seed, lifted=True)
            found.append(encode(random_bits(1, graph.source_bits, seed)[0], graph).distortion)
        print(f"  {kind}: mean {np.mean(found):.5f}, worst +{max(found) - np.mean(found):.5f}")


def scaling() -> None:
    """L = 100 and 1000 at n = 2048: speed, and the memory that `encode` takes with its result."""
    for is_lifted in (True, False):
        print(f"  lifted={is_lifted}")
        graphs = {
            L: f"Ensemble(5, 0.5, {L}, 3).sample(2048, lifted={is_lifted})" for L in (100, 1000)
        }
        for (L, graph), method in product(graphs.items(), ("soft", "bpgd-h")):
            print(
                f"    L = {L}, {method}: " + in_new_process(f"print(cost({graph}, {method!r}))"),
                end="",
            )


if __name__ == "__main__":
    main(__doc__, paper, regular, limit, rates, weights, ring, stalls, scaling)
