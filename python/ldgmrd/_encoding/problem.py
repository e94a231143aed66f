"""A source and its weights, checked against a graph and laid out for the core."""

from dataclasses import dataclass

import numpy as np

from .. import _core
from .._base import arrays, checks
from .._base.arrays import Bits, Floats
from .._graph.graph import Graph, check_graph


@dataclass(frozen=True)
class Problem:
    graph: Graph
    batched: bool
    sources: Bits  # (blocks, N)
    weights: Floats | None  # (1, N) or (blocks, N)

    def costs(self, wrong: Bits) -> Floats:
        """The weighted distortion of each block, from its errors."""
        if self.weights is None:
            return np.asarray(wrong.mean(axis=1))
        paid = np.where(wrong.view(np.bool_), self.weights, 0)
        paid /= self.graph.source_bits  # first, so that the sum cannot overflow
        return np.asarray(paid.sum(axis=1))


@dataclass(frozen=True)
class Scaled:
    """One block's weights over their scale, by which β is multiplied, as `encode` has them."""

    weights: Floats | None  # (1, N)
    scale: float

    @classmethod
    def of(cls, problem: Problem) -> "Scaled":
        if problem.weights is None:
            return cls(None, 1.0)
        weights, scale = _core.scale_weights(problem.graph._core, problem.weights)
        return cls(weights[None], scale)

    def beta(self, given: object) -> float:
        return min(checks.real("beta", given, 0) * self.scale, _core.MAX_FACTOR)


def _checked_weights(weights: object, shape: tuple[int, ...], wet_allowed: bool) -> Floats:
    array = arrays.numeric("weights", weights)
    if array.shape not in (shape, shape[-1:]):
        wanted = " or ".join(map(str, dict.fromkeys((shape[-1:], shape))))
        raise ValueError(f"weights has shape {array.shape}, but must have shape {wanted}")
    with np.errstate(over="ignore"):
        rows = np.asarray(array, np.float64, order="C")
    wrong = ~(rows >= 0) if wet_allowed else ~(np.isfinite(rows) & (rows >= 0))
    if wrong.any():
        index = arrays.first_true(wrong)
        raise ValueError(
            f"{arrays.element('weights', index)} is {array[index]}, but weights must be "
            + ("0 or more" if wet_allowed else "finite and not negative")
        )
    return rows.reshape(-1, shape[-1])


def prepare(
    x: object,
    graph: object,
    weights: object,
    *,
    batch_allowed: bool = True,
    wet_allowed: bool = False,
) -> Problem:
    graph = check_graph(graph)
    source = arrays.numeric("x", x)
    hint = ""
    if graph.family == "matrix" and source.shape[-1:] == (graph.code_bits,):
        hint = "; if the matrix was transposed, pass Graph.from_matrix(G.T)"
    arrays.check_blocks("x", source, graph.source_bits, "source bits", hint)
    if source.ndim == 2 and not batch_allowed:
        raise ValueError(f"x has shape {source.shape}, but this call takes one block at a time")
    sources = arrays.bits("x", source).reshape(-1, graph.source_bits)

    rows = None if weights is None else _checked_weights(weights, source.shape, wet_allowed)
    return Problem(graph, source.ndim == 2, sources, rows)
