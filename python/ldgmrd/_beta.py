"""The β that `beta=None` stands for: Shannon's, times a measured factor."""

import numpy as np

from . import _beta_table as table
from . import _core, theory
from ._arrays import Floats
from ._graph import Graph
from ._methods import Exact, Method, Soft
from ._problem import Problem

# Shannon's β is infinite at rate 1. Tuned codes above this rate are built around one of this rate.
_HIGHEST_RATE = _core.DESIGN_RATES[-1] / 1000
# The randomized rule is flat in β from about here on, as a multiple of the hard rule's best.
_RANDOMIZED_MARGIN = 1.15


def _interpolate(values: Floats, knots: tuple[float, ...], at: float) -> Floats:
    """Along the first axis, linearly in the logarithm of `at`."""
    shares = [np.interp(np.log(at), np.log(knots), unit) for unit in np.eye(len(knots))]
    return np.asarray(np.tensordot(shares, values, axes=1))


def _typical_degree(graph: Graph) -> float:
    """The harmonic mean: the checks of low degree decide where BP stops converging."""
    degrees = np.diff(graph._core.offsets())
    degrees = degrees[degrees > 0]
    return float(len(degrees) / np.sum(1 / degrees)) if len(degrees) else 1.0


def _factor(graph: Graph, method: Method, rate: float) -> float:
    if isinstance(method, Exact) or (isinstance(method, Soft) and graph.family == "tuned"):
        return 1.0
    if isinstance(method, Soft):
        factors = np.array(table.SOFT)
    else:
        factors = _interpolate(np.array(table.HARD), table.COUPLINGS, graph.coupling)
    by_rate = _interpolate(factors, table.DEGREES, _typical_degree(graph))
    factor = float(_interpolate(by_rate, table.RATES, rate))
    if isinstance(method, Soft) or method.rule == "hard":
        return factor
    return min(1.0, _RANDOMIZED_MARGIN * factor)


def _water_level(rate: float, weights: Floats) -> float:
    counted = np.count_nonzero(weights) / len(weights)
    if counted == 0:
        return theory.shannon_beta(rate)
    return theory.weighted_shannon_beta(min(rate, _HIGHEST_RATE * counted), weights)


def default_betas(problem: Problem, method: Method) -> list[float]:
    """For each block, in the units of the problem's scaled weights."""
    graph = problem.graph
    # The rate away from the ends of a chain.
    bit_positions = graph.positions + (0 if graph.ring else graph.coupling - 1)
    rate = min(graph.rate * graph.positions / bit_positions, _HIGHEST_RATE)
    if problem.weights is None:
        levels = [theory.shannon_beta(rate)]
    else:
        levels = [_water_level(rate, row) for row in problem.weights]
    factor = _factor(graph, method, rate)
    # Four digits, so that the last ones of NumPy's logarithms cannot change the code bits.
    betas = [min(float(f"{factor * level:.4g}"), _core.MAX_FACTOR) for level in levels]
    return betas * len(problem.sources) if len(betas) == 1 else betas
