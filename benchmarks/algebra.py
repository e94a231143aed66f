"""Elimination, syndromes, and chains as matrices."""

import time
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

import ldgmrd
from ldgmrd import Ensemble, Graph
from measuring import main, random_bits


def timed(call: Callable[[], Any]) -> tuple[Any, float]:
    """The result, and the processor's seconds."""
    start = time.process_time()
    return call(), time.process_time() - start


def regular(degree: int, bit_degree: int, code_bits: int) -> Graph:
    sockets = np.random.default_rng(7).permutation(np.repeat(np.arange(code_bits), bit_degree))
    return Graph.from_checks(sockets.reshape(-1, degree))


def poisson(degree: int, rate: float, code_bits: int) -> Graph:
    return Graph.from_matrix(Ensemble(degree, rate).sample(round(code_bits / rate), 7).to_matrix())


def cell(graph: Graph, **options: Any) -> str:  # noqa: ANN401
    x = random_bits(1, graph.source_bits, 2)[0]
    result, seconds = timed(lambda: ldgmrd.encode(x, graph, threads=1, **options))
    return f"{result.method} {result.distortion:.4f} ({seconds:.2f} s)"


def matrices() -> None:
    """soft decimation, elimination and the default, on one block each"""
    shapes = [(3, 6), (4, 8), (5, 6), (7, 8)]
    graphs = {f"regular {shape}": regular(*shape, 8400) for shape in shapes}
    graphs |= {f"Poisson {degree}": poisson(degree, 0.5, 8192) for degree in (3, 5, 8, 16, 32, 64)}
    for name, graph in graphs.items():
        cells = [cell(graph, method=method) for method in ("soft", "elimination", None)]
        print(f"  {name}, (1 − R) / 2 = {(1 - graph.rate) / 2:.4f}:", *cells, sep=" | ")
    print("  dense:", cell(Graph.from_matrix(random_bits(8192, 16384))))


def efforts() -> None:
    """elimination at each effort: the mean of 8 blocks of 2048 bits at rate 1/2"""
    x = random_bits(8, 2048, 2)
    graphs = {
        "Poisson 8": poisson(8, 0.5, 1024),
        "dense": Graph.from_matrix(random_bits(1024, 2048)),
    }
    for name, graph in graphs.items():
        for effort in (1, 3, 5, 7, 9):
            call = partial(ldgmrd.encode, x, graph, method="elimination", effort=effort, threads=1)
            result, seconds = timed(call)
            print(
                f"  {name}, {effort}: {result.distortion.mean():.4f}, {seconds / 8:.3f} s a block"
            )


def chain() -> None:
    """a (5, 64, 3) chain with n = 1000: sampled, as a matrix with its positions, and without"""
    sampled = Ensemble(5, 0.5, 64, 3).sample(1000)
    matrix = sampled.to_matrix()
    own = Graph.from_matrix(matrix, positions=64, coupling=3)
    for graph in (sampled, own, Graph.from_matrix(matrix)):
        print(f"  {cell(graph)}")


def syndromes() -> None:
    """the first syndrome on a graph, which finds the basis, and a later one"""
    graphs = {f"tuned 2^{k}": partial(Graph.tuned, 2**k, 0.75) for k in (16, 20, 23)}
    for degree, size in ((5, 2**14), (5, 2**17), (20, 2**14), (20, 2**16)):
        graphs[f"Poisson {degree}, {size}"] = partial(Ensemble(degree, 0.5).sample, size)
    for name, make in graphs.items():
        graph = make()
        call = partial(ldgmrd.syndrome, random_bits(1, graph.source_bits), graph)
        print(f"  {name}: {1000 * timed(call)[1]:.3g} ms, then {1000 * timed(call)[1]:.3g} ms")


if __name__ == "__main__":
    main(__doc__, matrices, efforts, chain, syndromes)
