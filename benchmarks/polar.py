"""Polar codes for lossy compression: the baseline that our encoders are measured against."""

import ctypes
import functools
import os
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

import ldgmrd
from measuring import Run, random_bits

HERE = Path(__file__).parent
FLAGS = {
    "baseline": [],
    "avx2": ["-mavx2", "-mfma"],
    "avx512": ["-mavx512f", "-mavx512dq", "-mavx512bw", "-mavx512vl", "-mfma"],
}


@functools.cache
def _library() -> ctypes.CDLL:
    """Built with liberties that ldgmrd forgoes for the sake of one answer, such as fused adds."""
    level = ldgmrd.simd_level()
    with tempfile.TemporaryDirectory() as folder:
        target = Path(folder) / "polar.so"
        options = ["-std=c++17", "-O3", "-ffinite-math-only", "-fno-signed-zeros", *FLAGS[level]]
        options += ["-shared", "-fPIC", f"-DLDGMRD_LEVEL={level}", f"-I{HERE.parent / 'cpp'}"]
        compiler = os.environ.get("CXX", "c++")
        subprocess.run([compiler, *options, HERE / "polar.cpp", "-o", target], check=True)
        return ctypes.CDLL(str(target))


def _pointer(array: NDArray[np.generic]) -> ctypes.c_void_p:
    return ctypes.c_void_p(array.ctypes.data)


def transform(words: NDArray[np.uint8]) -> NDArray[np.uint8]:
    """Between codewords and their bits, both ways, for an array of shape (blocks, n)."""
    result = words.copy()
    for power in range(words.shape[1].bit_length() - 1):
        halves = result.reshape(len(words), -1, 2, 2**power)
        halves[:, :, 0] ^= halves[:, :, 1]
    return result


class PolarCode:
    """Its free bits are those that a Monte Carlo run of Shannon's test channel determines best."""

    def __init__(self, source_bits: int, rate: float) -> None:
        if source_bits < 64 or source_bits & (source_bits - 1):
            raise ValueError(f"source_bits must be a power of two from 64, got {source_bits}")
        noise = ldgmrd.theory.shannon_distortion(rate)
        scores = np.zeros(source_bits)
        rounds = max(16, 2**22 // source_bits)
        _library().polar_scores(source_bits, ctypes.c_double(noise), rounds, _pointer(scores))
        self.free = np.zeros(source_bits, bool)
        self.free[np.argsort(-scores)[: round(rate * source_bits)]] = True
        self._counts = np.concatenate([[0], np.cumsum(self.free)]).astype(np.uint32)
        self._coupling = 1 - 2 * noise

    def quantize(self, x: NDArray[np.uint8], *, listed: bool = False) -> NDArray[np.uint8]:
        """A codeword near each row of x, by successive cancellation, or with a list of 16."""
        sources = np.ascontiguousarray(x, np.uint8).reshape(-1, len(self.free))
        words = np.empty_like(sources)
        _library().polar_encode(
            len(self.free),
            ctypes.c_size_t(len(sources)),
            _pointer(self._counts),
            ctypes.c_float(self._coupling),
            ctypes.c_bool(listed),
            _pointer(sources),
            _pointer(words),
        )
        return words

    def contains(self, words: NDArray[np.uint8]) -> bool:
        return not transform(words)[:, ~self.free].any()

    def run(self, blocks: int, *, listed: bool = False) -> Run:
        """On the random blocks that `measuring.run` gives our encoders."""
        x = random_bits(blocks, len(self.free))
        start = time.process_time()
        words = self.quantize(x, listed=listed)
        speed = x.size / (time.process_time() - start)
        if not self.contains(words):
            raise RuntimeError("a polar encoder returned a word outside its code")
        return Run(np.mean(words != x, axis=1), speed)
