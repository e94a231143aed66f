from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

_Bytes = NDArray[np.uint8]
_Indices = NDArray[np.uint32]

MAX_BITS: int
MAX_EDGES: int
MAX_TUNED_BITS: int
MAX_DEGREE: int
MAX_POSITIONS: int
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

def require_graph_size(source_bits: int, code_bits: int, edges: int, /) -> None: ...
def validate_ensemble(ensemble: object, /) -> None: ...
def sample(ensemble: object, checks: int, seed: int, lifted: bool, /) -> Graph: ...
def tuned(source_bits: int, rate: float, seed: int, edition: int, /) -> Graph: ...
def tuned_with(source_bits: int, code_bits: int, shares: Sequence[int], seed: int, /) -> Graph: ...
