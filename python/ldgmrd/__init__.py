"""Lossy compression of binary data with low-density generator-matrix (LDGM) codes.

>>> import numpy as np, ldgmrd
>>> x = np.random.default_rng(0).integers(0, 2, 4096)
>>> graph = ldgmrd.Graph.tuned(4096, rate=0.5)
>>> result = ldgmrd.encode(x, graph)
>>> float(np.mean(ldgmrd.decode(result.bits, graph) != x)) == result.distortion
True
"""

from . import _core, cavity, theory
from ._encoding import Encoding, decode, encode
from ._ensemble import Ensemble
from ._graph import Graph
from ._inference import Beliefs, ExactMarginals, belief_propagation, exact_marginals
from ._methods import Exact, Reference, Soft, Windowed

__version__ = "0.1.0"

__all__ = [
    "Beliefs",
    "Encoding",
    "Ensemble",
    "Exact",
    "ExactMarginals",
    "Graph",
    "Reference",
    "Soft",
    "Windowed",
    "belief_propagation",
    "cavity",
    "decode",
    "encode",
    "exact_marginals",
    "simd_level",
    "theory",
]


def simd_level() -> str:
    """The vector code path in use: "baseline", "avx2" or "avx512". All give the same results.

    It is the fastest that the processor has, unless the environment variable LDGMRD_SIMD names one.
    """
    return _core.simd_level()
