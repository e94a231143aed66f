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
        code_bits: the number of bits that stand for them. In version 2, all of the container's.
        errors: how many of them come back changed, as counted when compressing.
        container_bytes: the size of the container, with its headers and checksums.
        version: of the format: 1 for balanced bits, and 2 for values and biased bits.
        edition: of the tuned graphs.
        seed: of the tuned graphs.
        rate: code_bits / source_bits, or 0 if there are none.
        distortion: the mean squared error, which for bits is the share that come back changed.
            This and the other errors were measured when compressing, over the finite values.
        source: "bits" or "values".
        dtype: that of the array which `decompress` returns, as NumPy spells it.
        max_error: the largest absolute error.
        rms_error: the root of the distortion.
        signal_to_noise: the variance of the values over the distortion, in dB, or inf if nothing
            changed. None for bits.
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

    def __post_init__(self) -> None:
        count = max(1, self.source_bits)
        distortion = self.rms_error * self.rms_error
        if self.source == "bits":
            distortion = self.errors / count
            checks.store(self, max_error=float(self.errors > 0), rms_error=math.sqrt(distortion))
        checks.store(self, rate=self.code_bits / self.source_bits if self.source_bits else 0.0)
        checks.store(self, distortion=distortion)

    @classmethod
    def _from_core(cls, fields: dict[str, Any]) -> "ContainerInfo":
        form = Form.from_core(fields)
        fields = fields | {"source": form.source, "dtype": DTYPES[fields["dtype"]]}
        del fields["form"]
        if fields["dtype"] != DTYPES[0]:
            fields["dtype"] = form.dtype  # with its byte order
        if form.source == "bits":
            fields["signal_to_noise"] = None
        return cls(form.shape or (), form.kind, **fields)

    def __setstate__(self, fields: dict[str, object]) -> None:
        """Pickles of release 0.1.0 lack the errors that follow from the others."""
        checks.store(self, **fields)
        self.__post_init__()
