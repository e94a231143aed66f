"""The one call of the core's encoders."""

import warnings
from enum import IntEnum
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._base import checks
from .._base.arrays import Bits, Floats
from .._base.progress import Report
from .methods import Elimination, Method, resolve
from .problem import Problem


class Race(IntEnum):
    """What became of elimination on a block, as in encoding/batch.h."""

    NOT_RUN, TOO_LARGE, LOST, WON, UNOPPOSED = range(5)


class Found(NamedTuple):
    bits: Bits  # (blocks, code bits)
    convergence: Floats | None  # This and `order` are None unless the method has rounds.
    order: NDArray[np.uint32] | None
    betas: Floats
    races: NDArray[np.uint8]
    name: str  # of the method


def search(
    problem: Problem,
    method: Method | None,
    beta: float | None,
    effort: int,
    seed: int,
    threads: int | None,
    report: Report | None,
) -> Found:
    bits, convergence, order, betas, races = _core.encode(
        problem.graph._core,
        problem.sources,
        problem.weights,
        None if beta is None else checks.real("beta", beta, 0),
        checks.seed(seed),
        None if method is None else method._to_core(),
        checks.integer("effort", effort, 1, 9),
        checks.threads(threads),
        report,
    )
    if (races == Race.TOO_LARGE).any():
        limit = _core.syndromes.MAX_CORE_BITS
        warnings.warn(
            "elimination would probably do better than BP on this matrix, but it is too large: "
            f"peeling leaves more than {limit} code bits; use shorter blocks, or name a method",
            UserWarning,
            stacklevel=3,
        )
    method = resolve(method, problem.graph)
    if (eliminated := races >= Race.WON).any():
        others = "" if eliminated.all() else f"{method._name}+"
        return Found(bits, None, None, betas, races, others + Elimination()._name)
    if not method._has_rounds:
        return Found(bits, None, None, betas, races, method._name)
    return Found(bits, convergence, order.reshape(bits.shape), betas, races, method._name)
