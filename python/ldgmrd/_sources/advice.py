"""A quick estimate of whether a lossless compressor would do better on bits."""

import warnings
import zlib
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import theory
from .._base.arrays import Bits

_PIECE_BITS = 1 << 23
_SAMPLES = 4
_SAMPLE_BYTES = 1 << 14
_HEADER_BITS = 160  # No compressor is free, and a few bits look biased by chance.


def _deflated_share(packed: Bits) -> float:
    parts = np.array_split(packed, _SAMPLES)
    sample = b"".join(part[:_SAMPLE_BYTES].tobytes() for part in parts)
    return len(zlib.compress(sample, 1)) / len(sample)


def _novel_share(packed: Bits) -> float:
    """Sees repeats too far apart for deflate, in the words that follow one arbitrary byte."""
    starts = np.flatnonzero(packed[:-8] == 0x5A)[: len(packed) // 64] + 1
    if len(starts) < 64:
        return 1.0
    words = packed[starts[:, None] + np.arange(8)].view(np.uint64)
    return len(np.unique(words)) / len(starts)


class LosslessEstimate:
    """The least of what bias, short repeats and long repeats allow, for the bits that it sees."""

    def __init__(self) -> None:
        self._held = bytearray()
        self._bits = 0.0

    def watch(self, chunk: NDArray[Any]) -> None:
        for first in range(0, len(chunk), _PIECE_BITS):
            self._held += (chunk[first : first + _PIECE_BITS] != 0).data
            if len(self._held) >= _PIECE_BITS:
                self._weigh()

    def _weigh(self) -> None:
        bits, self._held = np.frombuffer(self._held, bool)[:_PIECE_BITS], self._held[_PIECE_BITS:]
        entropy = theory.binary_entropy(int(np.count_nonzero(bits)) / len(bits))
        packed = np.packbits(bits)
        self._bits += len(bits) * min(entropy, _deflated_share(packed), _novel_share(packed))

    def advise(self, written: dict[str, Any]) -> None:
        if self._held:
            self._weigh()
        needless = written["version"] > 1 and written["errors"] == 0  # It uses the bias already.
        if not needless and self._bits + _HEADER_BITS < written["code_bits"]:
            warnings.warn(
                "the input is so biased or repetitive that a lossless compressor such as xz or "
                f"zstd would do better: a rate of about {self._bits / written['source_bits']:.3f} "
                "with no bit changed",
                stacklevel=4,
            )
