from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import NDArray

_Bytes = NDArray[np.uint8]
_Indices = NDArray[np.uint32]
_Floats = NDArray[np.float64]
_Report = Callable[[float], None] | None

MAX_BITS: int
MAX_EDGES: int
MAX_TUNED_BITS: int
MAX_DEGREE: int
MAX_POSITIONS: int
MAX_FACTOR: float
TUNED_DEGREES: list[int]
DESIGN_RATES: list[int]
DESIGN_SIZES: list[int]

class Graph:
    source_bits: int
    code_bits: int
    edges: int
    lift: int
    positions: int
    coupling: int
    ring: bool
    family: int
    def __init__(
        self,
        source_bits: int,
        code_bits: int,
        lift: int,
        offsets: _Indices,
        columns: _Indices,
        shifts: _Bytes,
        positions: int,
        coupling: int,
        ring: bool,
        family: int,
    ) -> None: ...
    def offsets(self) -> _Indices: ...
    def columns(self) -> _Indices: ...
    def shifts(self) -> _Bytes: ...
    def fingerprint(self) -> int: ...
    def equals(self, other: Graph, /) -> bool: ...
    def unlifted(self) -> Graph: ...
    def neighbours(self, checks: _Indices, /) -> tuple[NDArray[np.int64], _Indices]: ...
    def decode(self, bits: _Bytes, /) -> _Bytes: ...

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

def simd_level() -> str: ...
def simd_levels() -> list[str]: ...
def require_graph_size(source_bits: int, code_bits: int, edges: int, /) -> None: ...
def validate_ensemble(ensemble: object, /) -> None: ...
def sample(ensemble: object, checks: int, seed: int, /) -> Graph: ...
def tuned(source_bits: int, rate: float, seed: int, edition: int, /) -> Graph: ...
def tuned_with(source_bits: int, code_bits: int, shares: Sequence[int], seed: int, /) -> Graph: ...
def encode(
    graph: Graph,
    sources: _Bytes,
    weights: _Floats | None,
    betas: Sequence[float],
    seed: int,
    method: Windowed | Reference | Soft | Exact,
    effort: int,
    threads: int,
    report: _Report,
    /,
) -> tuple[_Bytes, _Floats, _Indices]: ...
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
