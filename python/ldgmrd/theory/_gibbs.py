"""Shannon's bound for bits, and the Gibbs measure below its condensation threshold."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from ._numbers import Array, Floats, Values, checked, plain

_LN2 = math.log(2)
_FROZEN = 400.0  # From this β on, exp(−2β) is zero in a float.


def binary_entropy(p: Values) -> Values:
    """h₂(p) = −p log₂ p − (1 − p) log₂(1 − p).

    >>> binary_entropy(0.5)
    1.0
    """
    return plain(_binary_entropy(checked("p", p, 0, 1)), p)


def shannon_rate(distortion: Values, p: float | Values = 0.5) -> Values:
    """The least rate that reaches a distortion, for bits that are 1 with probability p.

    R = h₂(p) − h₂(D), and 0 from D = min(p, 1 − p) on.

    >>> round(shannon_rate(0.11), 4), round(shannon_rate(0.05, p=0.1), 4)
    (0.5001, 0.1826)
    """
    rarer = _rarer(p)
    wrong = np.minimum(checked("distortion", distortion, 0, 1), rarer)
    near_half = _redundancy(wrong) - _redundancy(rarer)
    rates = np.where(wrong < 0.25, _binary_entropy(rarer) - _binary_entropy(wrong), near_half)
    return plain(rates, distortion)


def shannon_distortion(rate: Values, p: float | Values = 0.5) -> Values:
    """Shannon's bound D_sh for bits that are 1 with probability p.

    It is the D ≤ ½ with h₂(p) − h₂(D) = R, and 0 from R = h₂(p) on.

    >>> round(shannon_distortion(0.5), 4), round(shannon_distortion(0.2, p=0.1), 4)
    (0.11, 0.046)
    """
    rates, rarer = checked("rate", rate, 0, 1), _rarer(p)
    as_if_fair = np.where(rates < _binary_entropy(rarer), rates + _redundancy(rarer), 1)
    bound = np.minimum(gibbs_distortion(shannon_beta(np.minimum(as_if_fair, 1))), rarer)
    return plain(np.where(rates == 0, rarer, bound), rate)


def shannon_beta(rate: Values) -> Values:
    """β_sh = ½ ln((1 − D_sh) / D_sh), at which the Gibbs distortion meets Shannon's bound.

    >>> round(shannon_beta(0.5), 3)
    1.045
    """
    rates = checked("rate", rate, 0, 1)
    regime = 1 * (rates > 1e-20) + (rates > 0.5) + (rates == 1)
    solvers: list[Callable[..., Floats]] = [_tiny_beta, _low_beta, _high_beta, lambda _: math.inf]
    if np.ndim(rates) == 0:
        return plain(solvers[regime](rates), rate)
    return plain(np.piecewise(rates, [regime == k for k in range(4)], solvers), rate)


def coupled_rate(rate: Values, positions: int | Values, coupling: int | Values) -> Values:
    """The true rate R (L + w − 1) / L of an open chain of L positions with coupling w.

    >>> coupled_rate(0.5, 64, 3)
    0.515625
    """
    length, width = _count("positions", positions), _count("coupling", coupling)
    return plain(checked("rate", rate, 0, 1) * ((length + (width - 1)) / length), rate)


def gibbs_distortion(beta: Values) -> Values:
    """(1 − tanh β) / 2: the mean distortion under the Gibbs measure, for β up to β_c.

    >>> round(gibbs_distortion(0.8), 3)
    0.168
    """
    return plain(_flip(_beta(beta)), beta)


def internal_energy(beta: Values) -> Values:
    """u = d(βf)/dβ = 1 − tanh β for each source bit, for β up to β_c.

    >>> internal_energy(0)
    1.0
    """
    return 2 * gibbs_distortion(beta)


def free_energy(beta: Values, rate: float | Values) -> Values:
    """f = −E ln Z / βN = −[ln(1 + exp(−2β)) + (R − 1) ln 2] / β, for β up to β_c.

    For a chain, R is the true rate. At β = 0, f is −inf unless R is 0 too.

    >>> round(free_energy(0.5, 0.5), 4)
    0.0666
    """
    betas, rates = checked("beta", beta, 0, math.inf), checked("rate", rate, 0, 1)
    exponent = -2 * np.minimum(betas, _FROZEN)
    hot = -rates * _LN2 - np.log1p(np.expm1(exponent) / 2)
    cold = (1 - rates) * _LN2 - np.log1p(np.exp(exponent))
    with np.errstate(all="ignore"):
        energy = np.where(betas < 1, hot, cold) / betas
    return plain(np.where((betas == 0) & (rates == 0), 1.0, energy), beta)


def large_degree_complexity(beta: Values, rate: float | Values) -> Values:
    """The complexity as l → ∞, in nats: Σ = [R − 1 + h₂((1 − tanh β) / 2)] ln 2. Zero at β_sh.

    >>> round(large_degree_complexity(0.92, 0.5), 4)
    0.053
    """
    betas, rates = _beta(beta), checked("rate", rate, 0, 1)
    hot, cold = rates * _LN2 - _capacity(betas), (rates - 1) * _LN2 + _entropy(betas)
    return plain(np.where(betas < 1, hot, cold), beta)


def large_degree_distortion(beta: Values, rate: float | Values) -> Values:
    """The mean distortion as l → ∞: (1 − tanh β) / 2 up to β_sh, and D_sh beyond.

    >>> large_degree_distortion(2.0, 0.5) == shannon_distortion(0.5)
    True
    """
    bound = shannon_distortion(checked("rate", rate, 0, 1))
    return plain(np.maximum(gibbs_distortion(beta), bound), beta)


def weighted_shannon_beta(rate: Values, weights: ArrayLike) -> Values:
    """The β of reverse water-filling, when an error in bit a costs w_a.

    Bit a is wrong with probability D_a = 1 / (1 + exp(2β w_a)), and β makes the mean of
    1 − h₂(D_a) equal R. It is inf when the rate covers every bit of non-zero weight.

    >>> round(weighted_shannon_beta(0.25, [2, 0]), 4)
    0.5226
    """
    return plain(_water_filling(rate, weights)[..., 0], rate)


def weighted_shannon_distortion(rate: Values, weights: ArrayLike) -> Values:
    """The least mean of w_a D_a over all bits at a rate; see `weighted_shannon_beta`.

    >>> round(weighted_shannon_distortion(0.25, [2, 0]), 4)
    0.11
    """
    return plain(_water_filling(rate, weights)[..., 1], rate)


def _rarer(p: object) -> Floats:
    ones = checked("p", p, 0, 1)
    return np.minimum(ones, 1 - ones)


def _redundancy(rarer: Floats) -> Floats:
    """1 − h₂(p) for p ≤ ½, with all its digits near ½."""
    near_half = _capacity(np.arctanh(1 - 2 * np.maximum(rarer, 0.25))) / _LN2
    return np.where(rarer < 0.25, 1 - _binary_entropy(rarer), near_half)


def _count(name: str, value: object) -> Floats:
    counts = checked(name, value, 1, 2**53)
    if np.any(counts % 1):
        raise ValueError(f"{name} must be a whole number, got {value!r:.60}")
    return counts


def _beta(value: object) -> Floats:
    return np.minimum(checked("beta", value, 0, math.inf), _FROZEN)


def _binary_entropy(p: Floats) -> Floats:
    rare = np.minimum(p, 1 - p)
    return -(rare * np.log2(np.where(rare > 0, rare, 1)) + (1 - rare) * np.log1p(-rare) / _LN2) + 0


def _flip(beta: Floats) -> Floats:
    odds = np.exp(-2 * beta)
    return odds / (1 + odds)


def _entropy(beta: Floats) -> Floats:
    """The entropy in nats of a bit with half-log-odds β. Precise where it is small."""
    return np.log1p(np.exp(-2 * beta)) + 2 * beta * _flip(beta)


def _capacity(beta: Floats) -> Floats:
    """ln 2 − entropy = β tanh β − ln cosh β. Precise where it is small."""
    return beta * np.tanh(beta) - np.log1p(2 * np.sinh(beta / 2) ** 2)


def _slope(beta: Floats) -> Floats:
    """The derivative of the capacity."""
    return beta * (1 / np.cosh(beta)) ** 2


def _tiny_beta(rate: Floats) -> Floats:
    return math.sqrt(2 * _LN2) * np.sqrt(rate)


def _low_beta(rate: Floats) -> Floats:
    beta = _tiny_beta(rate) * (1 + rate * (0.35 + 0.32 * rate))
    for _ in range(3):  # Newton, from a start that is within 0.1%
        beta = beta - (_capacity(beta) - rate * _LN2) / _slope(beta)
    return beta


def _high_beta(rate: Floats) -> Floats:
    target = np.log((1 - rate) * _LN2)
    beta = (np.log(1.8 - 1.05 * target) - target) / 2
    for _ in range(3):  # Newton on ln entropy, which is nearly straight
        entropy = _entropy(beta)
        beta = beta + (np.log(entropy) - target) * entropy / _slope(beta)
    return beta


def _water_filling(rate: object, weights: ArrayLike) -> Array:
    """(β, distortion) along a new last axis."""
    rates = np.asarray(checked("rate", rate, 0, 1))
    costs = checked("weights", weights, 0, np.finfo(float).max)
    if np.ndim(costs) != 1 or costs.size == 0:
        raise ValueError(f"weights must be a non-empty 1-D array, got shape {np.shape(costs)}")
    points = _core.bounds.water_filling(rates.ravel(), np.ascontiguousarray(costs))
    return points.reshape(*rates.shape, 2)
