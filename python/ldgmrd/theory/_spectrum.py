"""Reverse water-filling: the rate-distortion function of a Gaussian source with memory.

At a water level θ, a component of variance v gets the error min(θ, v), for max(0, ½ log₂ v/θ) bits.
"""

import math

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from ._numbers import Array, Values, checked, plain


def spectrum_distortion(rate: Values, spectrum: ArrayLike) -> Values:
    """The least mean squared error at R bits a value, of a Gaussian source with this spectrum.

    Args:
        rate: R ≥ 0.
        spectrum: the variances of the source's independent components, in an array of any shape.
            Their mean is its variance. For a stationary field, they are its spectral density on a
            grid of frequencies; in general, the eigenvalues of its covariance.

    >>> round(spectrum_distortion(1, [4, 1]), 6), round(spectrum_distortion(0.25, [4, 1]), 6)
    (0.5, 1.5)
    """
    rates = np.asarray(checked("rate", rate, 0, math.inf))
    water = _Water(spectrum)
    errors = [water.distortion_at(float(bits)) for bits in rates.flat]
    return plain(np.reshape(errors, rates.shape), rate)


def spectrum_rate(distortion: Values, spectrum: ArrayLike) -> Values:
    """The least bits a value that reach a mean squared error; see `spectrum_distortion`.

    >>> round(spectrum_rate(0.5, [4, 1]), 6), spectrum_rate(3, [4, 1])
    (1.0, 0.0)
    """
    errors = np.asarray(checked("distortion", distortion, 0, math.inf))
    water = _Water(spectrum)
    rates = [water.rate_at(float(error)) for error in errors.flat]
    return plain(np.reshape(rates, errors.shape), distortion)


class _Water:
    """Levels are ln θ, and means are over the components whose variance is not zero."""

    def __init__(self, spectrum: ArrayLike) -> None:
        variances = np.ravel(checked("spectrum", spectrum, 0, np.finfo(float).max))
        if variances.size == 0:
            raise ValueError("spectrum must hold at least one variance, but it is empty")
        self._logs: Array = np.log(variances[variances > 0])
        self._share: float = self._logs.size / variances.size

    def _nats(self, level: float) -> float:
        """Twice the rate."""
        return float(np.maximum(self._logs - level, 0).mean())

    def _log_error(self, level: float) -> float:
        return level + math.log(np.exp(np.minimum(self._logs - level, 0)).mean())

    def distortion_at(self, rate: float) -> float:
        if self._share == 0 or (nats := 2 * math.log(2) * rate / self._share) > 1e4:
            return 0.0
        # With every component above the water, this is the level.
        high = float(self._logs.max())
        low = min(float(self._logs.mean()) - nats, high)
        level = _core.bounds.water_level(lambda at: self._nats(at) - nats, low, high, low)
        return self._share * math.exp(self._log_error(level))

    def rate_at(self, distortion: float) -> float:
        if self._share == 0:
            return 0.0
        if distortion == 0:
            return math.inf
        low, high = math.log(distortion) - math.log(self._share), float(self._logs.max())
        if low >= self._log_error(high):
            return 0.0
        level = _core.bounds.water_level(lambda at: low - self._log_error(at), low, high, low)
        return self._share * self._nats(level) / (2 * math.log(2))
