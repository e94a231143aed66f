"""How far a result is from Shannon's bound, and the warning where a tuned graph falls short."""

import warnings

import numpy as np

from .. import _core
from .._base.arrays import Floats
from .problem import Problem

# A cost is far from the bound at this multiple of it, plus what short blocks and low efforts add.
_FAR = 1.25
_SHORT_BLOCK_MARGIN = 6.0  # over the square root of N − M
_LOW_EFFORT_MARGIN = 3.0  # halved by each step of effort
# With fewer dropped bits, the bound says little about one block.
_FEWEST_DROPPED = 64
# Weights within this ratio of each other do about as well as equal ones.
_EVEN = 2


def warn_if_far_from_bound(problem: Problem, costs: Floats, effort: int) -> None:
    """For a tuned graph that was designed for equal weights, and got others."""
    graph, rows = problem.graph, problem.weights
    if rows is None or graph.family != "tuned" or len(costs) == 0:
        return
    bounds, limits = np.zeros((2, len(rows)))
    for k, row in enumerate(rows):
        dropped = np.count_nonzero(row) - graph.code_bits
        if dropped >= _FEWEST_DROPPED and row.min() < row.max() / _EVEN:
            bounds[k] = _core.bounds.least_cost(row, graph.code_bits)
            limits[k] = _FAR + _SHORT_BLOCK_MARGIN / dropped**0.5 + _LOW_EFFORT_MARGIN / 2**effort
    with np.errstate(all="ignore"):
        ratios = np.where(bounds > 0, costs / bounds, 0)
    far = np.flatnonzero(ratios > limits)
    if len(far) == 0:
        return
    worst = far[np.argmax(ratios[far])]
    where = f" in block {worst}, the worst of {len(far)} that are far from it"
    other = 'Graph.tuned(..., weights="uneven")' if graph.rate >= 0.5 else "a graph of another seed"
    warnings.warn(
        f"the weighted distortion is {ratios[worst]:.3g} times Shannon's bound"
        f"{where if problem.batched else ''}, as this graph was designed for equal weights; "
        f"try {other}, longer blocks or a higher effort",
        UserWarning,
        stacklevel=3,
    )
