from collections.abc import Callable, Sequence
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from .graph import Graph

_Bytes: TypeAlias = NDArray[np.uint8]
_Costs: TypeAlias = NDArray[np.float64]  # infinite where wet
_Report: TypeAlias = Callable[[float], None] | None

MAX_ELEMENTS: int

def capacity(up: _Costs, down: _Costs, seed: int, report: _Report, /) -> int: ...
def steps(
    low_bytes: _Bytes,
    message: _Bytes,
    up: _Costs,
    down: _Costs,
    seed: int,
    effort: int,
    threads: int,
    report: _Report,
    /,
) -> NDArray[np.int8]: ...
def extract(low_bytes: _Bytes, seed: int, report: _Report, /) -> _Bytes: ...
def tuned_uneven(source_bits: int, rate: float, seed: int, edition: int, /) -> Graph: ...
def try_design(
    code_bits: int,
    shares: Sequence[int],
    coordinates: Sequence[float],
    edge_updates: float,
    source: _Bytes,
    weights: _Costs,
    seed: int,
    /,
) -> _Bytes: ...
