"""Elimination, syndromes, and chains as matrices."""

import time
from collections.abc import Callable
from functools import partial
from typing import Any

import ldgmrd
from ldgmrd import Ensemble, Graph
from measuring import main, random_bits


def timed(call: Callable[[], Any]) -> tuple[Any, float]:
    """The result, and the processor's seconds."""
    start = time.process_time()
    return call(), time.process_time() - start


def as_matrix(degree: int, source_bits: int) -> Graph:
    return Graph.from_matrix(Ensemble(degree, 0.5).sample(source_bits, 7).to_matrix())


def cell(graph: Graph, **options: Any) -> str:  # noqa: ANN401
    x = random_bits(1, graph.source_bits, 2)[0]
    result, seconds = timed(lambda: ldgmrd.encode(x, graph, threads=1, **options))
    return f"{result.method} {result.distortion:.4f} ({seconds:.2f} s)"


def matrices() -> None:
    """soft decimation, elimination and the default, on one block each"""
    for degree in (3, 5, 8, 16, 32, 64):
        graph = as_matrix(degree, 16384)
        cells = [cell(graph, method=method) for method in ("soft", "elimination", None)]
        print(f"  degree {degree}:", *cells, sep=" | ")
    print("  dense:", cell(Graph.from_matrix(random_bits(8192, 16384))))


def efforts() -> None:
    """elimination at each effort: the mean of 8 blocks of 2048 bits at rate 1/2"""
    x = random_bits(8, 2048, 2)
    graphs = {
        "Poisson 8": as_matrix(8, 2048),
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
