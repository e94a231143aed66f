"""Marginals of the Gibbs measure: estimated by BP, or exact for small codes."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _core
from .._base import arrays, checks
from .._base.arrays import Floats
from .._base.progress import progress_bar
from .._graph.graph import Graph
from .problem import Scaled, prepare


@dataclass(frozen=True, eq=False)
class Beliefs:
    """What `belief_propagation` returns.

    Attributes:
        biases: the paper's η_i; positive favours 0. It is ±inf for a fixed bit.
        marginals: P(u_i = 1) = (1 − tanh βη_i) / 2.
        converged: whether the messages settled within `tolerance`.
        iterations: how many were made.
    """

    biases: Floats
    marginals: Floats
    converged: bool
    iterations: int


@dataclass(frozen=True, eq=False)
class ExactMarginals:
    """What `exact_marginals` returns.

    Attributes:
        marginals: P(u_i = 1).
        log_partition: ln Z, with Z = Σ_u exp(−2β Σ_a w_a [x_a ≠ x̂_a(u)]).
        mean_distortion: the Gibbs average of the (weighted) distortion.
    """

    marginals: Floats
    log_partition: float
    mean_distortion: float


def _fixed_values(fixed: object, code_bits: int) -> NDArray[np.int8]:
    values = np.full(code_bits, -1, np.int8)
    if fixed is None:
        return values
    if not isinstance(fixed, Mapping):
        raise TypeError(f"fixed must map code bits to 0 or 1, got {type(fixed).__name__}")
    for bit, value in fixed.items():
        index = checks.integer("a key of fixed", bit, 0, code_bits - 1)
        values[index] = arrays.bits(f"fixed[{index}]", value)
    return values


def belief_propagation(
    x: ArrayLike,
    graph: Graph,
    beta: float,
    *,
    weights: ArrayLike | None = None,
    fixed: Mapping[int, int] | None = None,
    noise: float = 0.0,
    tolerance: float = 1e-10,
    max_iterations: int = 1000,
    seed: int = 0,
    progress: bool = False,
) -> Beliefs:
    """Iterates the BP equations with the flooding schedule, and no decimation. Exact on trees.

    Zero messages are a fixed point unless a check has degree 1, so on the paper's ensembles
    every bias stays 0 until some bits are `fixed` or the start has `noise`.

    Args:
        x: one block of source bits.
        graph: the code.
        beta: β ≥ 0.
        weights: the cost of each source bit, as in `encode`.
        fixed: code bits to hold, as {index: value}.
        noise: each message η̂ starts uniform in ±noise, which is at most 1.
        tolerance: ε. BP has converged once the mean |change of η̂| in an iteration is below it.
        max_iterations: T.
        seed: of the noise.
        progress: show a progress bar.

    >>> graph = Graph.from_matrix([[1, 1]])  # Two checks on one code bit, both asking for 1.
    >>> belief_propagation([1, 1], graph, beta=0.5).biases.round(6).tolist()
    [-2.0]
    """
    problem = prepare(x, graph, weights, batch_allowed=False)
    scaled = Scaled.of(problem)
    scaled_beta = scaled.beta(beta)
    with progress_bar(progress, "belief propagation") as report:
        biases, converged, iterations = _core.belief_propagation(
            graph._core,
            problem.sources,
            scaled.weights,
            scaled_beta,
            checks.seed(seed),
            checks.real("tolerance", tolerance, 0),
            checks.integer("max_iterations", max_iterations, 1, 10**9),
            checks.real("noise", noise, 0, 1),
            _fixed_values(fixed, graph.code_bits),
            report,
        )
    fields = np.multiply(biases, scaled_beta, out=biases.copy(), where=np.isfinite(biases))
    marginals = np.exp(-np.logaddexp(0, 2 * fields))
    return Beliefs(biases * scaled.scale, marginals, converged, iterations)


def exact_marginals(
    x: ArrayLike,
    graph: Graph,
    beta: float,
    *,
    weights: ArrayLike | None = None,
    progress: bool = False,
) -> ExactMarginals:
    """The marginals and ln Z of the Gibbs measure, by summing over all words of up to 28 code bits.

    >>> exact = exact_marginals([1, 1], Graph.from_matrix([[1, 1]]), beta=0.5)
    >>> round(exact.log_partition, 6)  # ln(1 + e⁻²)
    0.126928
    """
    problem = prepare(x, graph, weights, batch_allowed=False)
    scaled = Scaled.of(problem)
    scaled_beta = scaled.beta(beta)
    with progress_bar(progress, "summing") as report:
        marginals, log_partition, distortion = _core.exact_marginals(
            graph._core, problem.sources, scaled.weights, scaled_beta, report
        )
    return ExactMarginals(marginals, log_partition, distortion * scaled.scale)
