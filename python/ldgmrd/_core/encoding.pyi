from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

from .graph import Graph

_Bytes = NDArray[np.uint8]
_Indices = NDArray[np.uint32]
_Floats = NDArray[np.float64]
_Report = Callable[[float], None] | None

MAX_FACTOR: float
MAX_EXACT_BITS: int

class Windowed:
    def __init__(
        self,
        randomized: bool,
        fraction: float,
        doubt: float,
        window: int,
        candidates: int,
        sweeps: int,
        max_sweeps: int,
        tolerance: float,
        /,
    ) -> None: ...

class Reference:
    def __init__(
        self,
        randomized: bool,
        tolerance: float,
        max_iterations: int,
        blind_anywhere: bool,
        reset_messages: bool,
        /,
    ) -> None: ...

class Soft:
    def __init__(self, sweeps: int, tries: int, coordinates: Sequence[float] | None, /) -> None: ...

class Exact: ...

class Elimination:
    def __init__(self, searched: int, tries: int, /) -> None: ...

def encode(
    graph: Graph,
    sources: _Bytes,
    weights: _Floats | None,
    beta: float | None,
    seed: int,
    method: object,
    effort: int,
    threads: int,
    report: _Report,
    /,
) -> tuple[_Bytes, _Floats, _Indices, _Floats, _Bytes]: ...
def default_is_soft(graph: Graph, /) -> bool: ...
def scale_weights(graph: Graph, weights: _Floats, /) -> tuple[_Floats, float]: ...
def belief_propagation(
    graph: Graph,
    source: _Bytes,
    weights: _Floats | None,
    beta: float,
    seed: int,
    tolerance: float,
    max_iterations: int,
    noise: float,
    fixed: NDArray[np.int8],
    report: _Report,
    /,
) -> tuple[_Floats, bool, int]: ...
def exact_marginals(
    graph: Graph, source: _Bytes, weights: _Floats | None, beta: float, report: _Report, /
) -> tuple[_Floats, float, float]: ...
