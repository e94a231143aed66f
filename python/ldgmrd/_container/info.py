"""What a container says about itself."""

import math
from dataclasses import KW_ONLY, dataclass, field
from typing import Any

from .._base import checks
from .._sources.form import DTYPES, Form


@dataclass(frozen=True)
class ContainerInfo:
    """What `container_info` returns.

    Attributes:
        shape: that of the array which `decompress` returns.
        kind: what was compressed: "npy" (any array), "raw" or "text".
        source_bits: the number of bits or values that were compressed.
        code_bits: the number of bits that stand for them. After version 1, all of the container's.
        errors: how many of them come back changed, as counted when compressing.
        container_bytes: the size of the container, with its headers and checksums.
        version: of the format: 1 for balanced bits, and 3 (once 2) for values and biased bits.
        edition: of the tuned graphs.
        seed: of the tuned graphs.
        rate: code_bits / source_bits, or 0 if there are none.
        distortion: the mean squared error, which for bits is the share that come back changed.
            This and the other errors were measured when compressing, over the finite values
            that are neither missing nor masked. Under 32 kB, this keeps nine digits.
        source: "bits" or "values".
        dtype: that of the array which `decompress` returns, as NumPy spells it.
        max_error: the largest absolute error.
        rms_error: the root of the distortion.
        signal_to_noise: the variance of the values over the distortion, in dB, or inf if nothing
            changed. None for bits.
        way: how it was coded: "balanced bits", "biased bits", "values" (each on its own), or
            "field" if any tile uses the likeness of neighbours.
        masked: whether `decompress` returns a masked array.
        tile_shape: that of the largest tile, or None if the flattened array was cut into runs.
    """

    shape: tuple[int, ...]
    kind: str
    source_bits: int
    code_bits: int
    errors: int
    container_bytes: int
    version: int
    edition: int
    seed: int
    rate: float = field(init=False)
    distortion: float = field(init=False)
    _: KW_ONLY
    source: str = "bits"
    dtype: str = "|u1"
    max_error: float = 0.0
    rms_error: float = 0.0
    signal_to_noise: float | None = None
    way: str = ""
    masked: bool = False
    tile_shape: tuple[int, ...] | None = None

    def __post_init__(self) -> None:
        count = max(1, self.source_bits)
        distortion = self.rms_error * self.rms_error
        if self.source == "bits":
            distortion = self.errors / count
            checks.store(self, max_error=float(self.errors > 0), rms_error=math.sqrt(distortion))
        checks.store(self, rate=self.code_bits / self.source_bits if self.source_bits else 0.0)
        bits = "balanced bits" if self.version == 1 else "biased bits"
        way = self.way or (bits if self.source == "bits" else "values")
        checks.store(self, distortion=distortion, way=way)

    @classmethod
    def _from_core(cls, fields: dict[str, Any]) -> "ContainerInfo":
        form = Form.from_core(fields)
        fields = fields | {"source": form.source, "dtype": DTYPES[fields["dtype"]]}
        fields["way"] = "field" if fields["is_field"] else ""
        fields["tile_shape"] = tuple(fields["tile_shape"]) or None
        del fields["form"], fields["is_field"]
        if fields["dtype"] != DTYPES[0]:
            fields["dtype"] = form.dtype  # with its byte order
        if form.source == "bits":
            fields["signal_to_noise"] = None
        return cls(form.shape or (), form.kind, **fields)

    def __setstate__(self, fields: dict[str, object]) -> None:
        """Pickles of earlier releases lack fields that follow from the others."""
        checks.store(self, **fields)
        self.__post_init__()
