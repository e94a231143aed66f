"""Shannon's bounds, and the Gibbs measure below its condensation threshold.

Unless a function says otherwise, the source is fair coin flips, R is the rate, D the fraction of
wrong bits and β the inverse temperature of the measure ∝ exp(−2β · errors). Numbers give Python
floats, and arrays broadcast.
"""

from ._gibbs import (
    binary_entropy,
    coupled_rate,
    free_energy,
    gibbs_distortion,
    internal_energy,
    large_degree_complexity,
    large_degree_distortion,
    shannon_beta,
    shannon_distortion,
    shannon_rate,
    weighted_shannon_beta,
    weighted_shannon_distortion,
)
from ._payload import distortion_bound, payload_bound, payload_loss
from ._sources import gaussian_distortion, rate_distortion
from ._spectrum import spectrum_distortion, spectrum_rate

__all__ = [
    "binary_entropy",
    "coupled_rate",
    "distortion_bound",
    "free_energy",
    "gaussian_distortion",
    "gibbs_distortion",
    "internal_energy",
    "large_degree_complexity",
    "large_degree_distortion",
    "payload_bound",
    "payload_loss",
    "rate_distortion",
    "shannon_beta",
    "shannon_distortion",
    "shannon_rate",
    "spectrum_distortion",
    "spectrum_rate",
    "weighted_shannon_beta",
    "weighted_shannon_distortion",
]
