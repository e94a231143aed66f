"""The payload-distortion bound: how many bits changes of a given total cost can carry.

At the bound each element changes on its own, with a probability ∝ exp(−λ cost). The payload is the
entropy of those changes, and the distortion their mean cost (Filler, Judas and Fridrich, 2011).
"""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _core
from .._base import arrays, checks, costs
from ._numbers import Array

_NEVER = 300.0  # From about this λ × cost on, a change is never made.


class _Curve:
    """The bound for a list of costs, one array for each way to change. inf forbids a change."""

    def __init__(self, ways: list[Array]) -> None:
        every = np.stack([way.ravel() for way in ways])
        self.free = self._bits(every == 0)
        self.capacity = self._bits(every < math.inf)
        with np.errstate(divide="ignore"):
            self._logs = np.log(every[:, (every < math.inf).any(axis=0)])
        self._costs = np.where(self._logs < math.inf, np.exp(self._logs), 0)

    @staticmethod
    def _bits(possible: NDArray[np.bool_]) -> float:
        return float(np.log2(1 + possible.sum(axis=0)).sum())

    def at(self, log_level: float) -> tuple[float, float]:
        """The payload and the distortion at λ = exp(log_level)."""
        exponents = np.exp(np.minimum(self._logs + log_level, math.log(_NEVER)))
        odds = np.exp(-exponents) * (exponents < _NEVER - 1)
        total = odds.sum(axis=0)
        chances = odds / (1 + total)
        nats = np.log1p(total).sum() + (chances * exponents).sum()
        return float(nats) / math.log(2), float((chances * self._costs).sum())

    def where(self, axis: int, target: float) -> tuple[float, float]:
        """The point whose payload (axis 0) or distortion (axis 1) is nearest to the target."""
        logs = self._logs[np.isfinite(self._logs)]
        if logs.size == 0:
            return self.free, 0.0

        def excess(level: float) -> float:
            return math.log(max(self.at(level)[axis], 5e-324)) - math.log(target)

        low, high = -40 - logs.max(), math.log(_NEVER) - logs.min()
        return self.at(_core.bounds.water_level(excess, low, high, -float(np.median(logs))))

    def payload(self, distortion: float) -> float:
        return self.where(1, distortion)[0] if distortion > 0 else self.free


def payload_bound(
    distortion: float,
    cost: ArrayLike | None = None,
    *,
    cost_up: ArrayLike | None = None,
    cost_down: ArrayLike | None = None,
    wet: float = costs.WET,
) -> float:
    """The most bits that changes of this total cost can carry, on average.

    With `cost`, each element has two choices: to stay or to flip. With `cost_up` and `cost_down`
    it has three. A change that costs `wet` or more is never made.

    >>> round(payload_bound(110, np.ones(1000)), 1)
    499.9
    """
    spent = checks.real("distortion", distortion, 0)
    return _curve_of(cost, cost_up, cost_down, wet).payload(spent)


def distortion_bound(
    payload: float,
    cost: ArrayLike | None = None,
    *,
    cost_up: ArrayLike | None = None,
    cost_down: ArrayLike | None = None,
    wet: float = costs.WET,
) -> float:
    """The least mean total cost of carrying this many bits: the inverse of `payload_bound`.

    >>> round(distortion_bound(1500, cost_up=np.ones(1000), cost_down=np.ones(1000)), 1)
    500.0
    """
    bits = checks.real("payload", payload, 0)
    curve = _curve_of(cost, cost_up, cost_down, wet)
    if bits > curve.capacity * (1 + 1e-12):
        raise ValueError(f"payload is {bits:g} bits, past the capacity of {curve.capacity:g}")
    return curve.where(0, bits)[1] if bits > curve.free else 0.0


def payload_loss(
    cover: ArrayLike,
    marked: ArrayLike,
    payload: float,
    *,
    cost: ArrayLike | None = None,
    cost_up: ArrayLike | None = None,
    cost_down: ArrayLike | None = None,
    wet: float = costs.WET,
) -> float:
    """1 − payload / bound: the share of the bits that a result gives away, for what it has spent.

    `payload` is in bits, so 8 × len(message). The cover and its costs mean what they do in
    `embed`. The bound holds on average, so a lucky result on a small cover can lose less than 0.

    >>> round(payload_loss([0, 0, 0, 0], [0, 1, 1, 0], 3), 2)
    0.25
    """
    before, after = costs.integers("cover", cover), costs.integers("marked", marked)
    bits = checks.real("payload", payload, 0)
    if before.shape != after.shape:
        raise ValueError(f"marked has shape {after.shape}, but cover has shape {before.shape}")
    up, down = costs.of_cover(before, cost, cost_up, cost_down, wet)
    # Modulo 2⁶⁴, so that the difference is exact for every pair of dtypes.
    sizes = np.abs((after.astype(np.uint64) - before.astype(np.uint64)).view(np.int64))
    paid = np.where(sizes == 0, 0, np.where(after > before, up, down))
    if (forbidden := (sizes > 1) | (sizes < 0) | np.isinf(paid)).any():
        index = arrays.first_true(forbidden)
        raise ValueError(
            f"{arrays.element('marked', index)} is {after[index]} where cover has {before[index]}, "
            "but that change is wet or larger than 1"
        )
    bound = _Curve([up, down]).payload(float(paid.sum()))
    if bound == 0:
        return 0.0 if bits == 0 else -math.inf
    return 1 - bits / bound


def _curve_of(cost: object, cost_up: object, cost_down: object, wet: object) -> _Curve:
    if cost is None and cost_up is None and cost_down is None:
        raise TypeError("give cost, or cost_up and cost_down, with an entry for each element")
    return _Curve(costs.of_changes(cost, cost_up, cost_down, wet))
