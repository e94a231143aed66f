from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

_Floats = NDArray[np.float64]

def water_level(
    excess: Callable[[float], float], low: float, high: float, start: float, /
) -> float: ...
def water_filling(rates: _Floats, weights: _Floats, /) -> _Floats: ...
def least_cost(weights: _Floats, code_bits: float, /) -> float: ...
