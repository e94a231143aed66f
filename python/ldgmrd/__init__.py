"""Lossy compression close to Shannon's limit, with low-density generator-matrix (LDGM) codes.

`compress` takes arrays of values or bits, `embed` hides a message, and `encode` is the engine
under both.

>>> import numpy as np, ldgmrd
>>> x = np.random.default_rng(0).integers(0, 2, 4096)
>>> graph = ldgmrd.Graph.tuned(4096, rate=0.5)
>>> result = ldgmrd.encode(x, graph)
>>> float(np.mean(ldgmrd.decode(result.bits, graph) != x)) == result.distortion
True
"""

import importlib
from types import ModuleType

from . import _core, _moved, cavity, theory
from ._base.public import publish as _publish
from ._container.api import compress, container_info, decompress
from ._container.info import ContainerInfo
from ._encoding.api import Encoding, decode, encode
from ._encoding.decimation import Decimation
from ._encoding.inference import Beliefs, ExactMarginals, belief_propagation, exact_marginals
from ._encoding.methods import Elimination, Exact, Reference, Soft, Windowed
from ._graph.degrees import DegreeShares
from ._graph.ensemble import Ensemble
from ._graph.formats.xorsat import XorSat, read_xorsat
from ._graph.graph import Graph
from ._syndromes.cosets import syndrome
from ._syndromes.embedding import embed, embedding_capacity, extract

__version__ = "0.3.0"

__all__ = [
    "Beliefs",
    "ContainerInfo",
    "Decimation",
    "DegreeShares",
    "Elimination",
    "Encoding",
    "Ensemble",
    "Exact",
    "ExactMarginals",
    "Graph",
    "Reference",
    "Soft",
    "Windowed",
    "XorSat",
    "belief_propagation",
    "cavity",
    "compress",
    "container_info",
    "decode",
    "decompress",
    "embed",
    "embedding_capacity",
    "encode",
    "exact_marginals",
    "extract",
    "read_xorsat",
    "simd_level",
    "syndrome",
    "theory",
]

# Imported when first used, so that the command and the encoders start without them.
_LAZY_MODULES = ("experiments", "plot")


def __getattr__(name: str) -> ModuleType:
    if name in _LAZY_MODULES:
        return importlib.import_module(f".{name}", __name__)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*__all__, *_LAZY_MODULES, "__version__"})


def simd_level() -> str:
    """The vector code path in use: "baseline", "avx2" or "avx512". All give the same results.

    It is the fastest that the processor has, unless the environment variable LDGMRD_SIMD names one.
    """
    return _core.simd_level()


_publish(__name__)
_moved.restore_names()
