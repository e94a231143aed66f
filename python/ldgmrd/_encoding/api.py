"""Encoding and decoding."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._base import arrays
from .._base.arrays import Floats
from .._base.progress import progress_bar
from .._graph.graph import Graph
from . import methods
from .decoding import decode
from .leaders import checked_syndrome, leaders
from .problem import prepare
from .result import Encoding
from .search import search
from .shortfall import warn_if_far_from_bound

__all__ = ["Encoding", "decode", "encode"]


def encode(
    x: ArrayLike,
    graph: Graph,
    beta: float | None = None,
    method: str | methods.Method | None = None,
    effort: int = 5,
    weights: ArrayLike | None = None,
    seed: int = 0,
    threads: int | None = None,
    progress: bool = False,
    *,
    syndrome: ArrayLike | None = None,
) -> Encoding:
    """Finds code bits u whose reconstruction uG is close to x.

    The encoders seek typical words of the measure μ(u) ∝ exp(−2β Σ_a w_a [x_a ≠ x̂_a(u)]).

    Args:
        x: zeros and ones, of shape (source_bits,), or (blocks, source_bits) for a batch.
        graph: the code.
        beta: the inverse temperature β ≥ 0. None picks a good one.
        method: "soft", "bpgd-h", "bpgd-r", "reference-h", "reference-r", "exact", "elimination",
            or a `Soft`, `Windowed`, `Reference`, `Exact` or `Elimination` with its knobs set. None
            is "bpgd-h" on the paper's ensembles and on coupled chains, unless they are lifted, and
            "soft" on other graphs. On a matrix, with `beta` None too, it keeps "elimination" where
            that does better.
        effort: from 1, the fastest, to 9, the lowest distortion.
        weights: w, the cost of getting each source bit wrong: 0 for "don't care", and inf for a
            bit that must not change. One row serves a whole batch.
        seed: of the encoder's own random choices. It is not needed to decode.
        threads: to spread a batch over. None uses every core. The result does not depend on it.
        progress: show a progress bar.
        syndrome: s, of `graph.syndrome_bits` bits, for all blocks or for each. The reconstruction
            then has this syndrome: it is a word of that coset, in place of a code word.

    Raises:
        ValueError: if no word agrees with x on all bits of infinite weight.

    Warns:
        UserWarning: if uneven weights leave a graph that was tuned for equal ones far from the
            bound, or if a matrix that needs elimination is too large for it.

    >>> graph = Graph.tuned(10_000, 0.5)
    >>> x = np.random.default_rng(0).integers(0, 2, 10_000)
    >>> result = encode(x, graph)
    >>> len(result.bits), result.distortion < 0.115
    (5000, True)
    """
    problem = prepare(x, graph, weights, wet_allowed=True)
    chosen = methods.resolve(method, graph)
    sources, coset = problem.sources, None
    if syndrome is not None:
        shape = sources.shape if problem.batched else sources.shape[1:]
        coset = arrays.bits("syndrome", checked_syndrome(syndrome, graph, "x", shape)).copy()
        problem = replace(problem, sources=sources ^ leaders(coset, graph))

    with progress_bar(progress, "encoding") as report:
        asked = None if method is None else chosen
        found = search(problem, asked, beta, effort, seed, threads, report)
    bits, convergence, order, betas, _, name = found

    reconstruction = graph._core.decode(bits)
    wrong = reconstruction ^ problem.sources
    if coset is not None:
        reconstruction = wrong ^ sources
    checks = graph.source_bits // graph.positions
    errors = wrong.reshape(len(wrong), graph.positions, checks).sum(axis=2, dtype=np.uint32)
    weighted = distortion = errors.sum(axis=1) / graph.source_bits
    if problem.weights is not None:
        weighted = problem.costs(wrong)
    if beta is None and chosen == methods.Soft():
        warn_if_far_from_bound(problem, weighted, effort)

    used: float | Floats = betas
    if beta is not None:
        used = float(beta)
    elif problem.weights is None or np.ndim(weights) == 1:  # type: ignore[arg-type]
        used = float(betas[0]) if len(betas) else float("nan")

    def shaped(values: NDArray[Any]) -> Any:  # noqa: ANN401
        if problem.batched:
            return values
        return values[0] if values.ndim > 1 else float(values[0])

    return Encoding(
        bits=shaped(bits),
        reconstruction=shaped(reconstruction),
        distortion=shaped(distortion),
        weighted_distortion=shaped(weighted),
        position_distortion=shaped(errors / checks),
        convergence=None if convergence is None else shaped(convergence),
        decimation_order=None if order is None else shaped(order),
        rate=graph.rate,
        beta=used,
        method=name,
        syndrome=coset,
    )
