"""What both codecs do to a chunk."""

import math
from dataclasses import asdict, dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._base import checks
from .._container.api import compress_with, container_info, decompress
from .._sources.form import dtype_name
from .._sources.settings import Settings
from .padding import Padding, without_padding

_LEAST_RATE = 0.05
_DEVIATIONS = 4  # from chance, that make a region of a value


def check_dtype(dtype: np.dtype[Any]) -> None:
    dtype_name(dtype)
    if dtype.itemsize > 8:
        raise ValueError(f"an array of dtype {dtype} cannot be compressed; convert it to float64")


@dataclass(frozen=True, kw_only=True)
class Configuration:
    """Stores keep these fields in their metadata, so they must stay."""

    rate: float | None = None
    distortion: float | None = None
    effort: int = 5
    seed: int = 0
    max_error: float | None = None
    missing: Any = None  # None, a number, or a tuple of several

    def __post_init__(self) -> None:
        checked = self._settings()
        fields = {name: getattr(checked, name) for name in asdict(self)}
        # JSON has neither NaN nor infinities, which are kept in any case.
        finite = tuple(filter(math.isfinite, checked.missing or ()))
        fields["missing"] = finite[0] if len(finite) == 1 else finite or None
        checks.store(self, **fields)

    def _settings(self, fill: object = None) -> Settings:
        # Always values, whatever one chunk holds. Zarr and Dask work on many chunks at once.
        return Settings(**asdict(self), threads=1, source="values", fill=fill)

    def to_json(self) -> dict[str, Any]:
        given = {name: value for name, value in asdict(self).items() if value is not None}
        return given | ({"missing": list(self.missing)} if type(self.missing) is tuple else {})

    def compress(self, chunk: NDArray[Any], fill: object) -> bytes:
        """`fill` is the array's fill value, or None to guess it."""
        check_dtype(chunk.dtype)
        if chunk.dtype.kind == "b":
            chunk = chunk.astype(np.uint8).view(bool)  # A true may be any byte but 0.
        box = without_padding(chunk)
        settings = self._settings(_likely_fill(chunk) if fill is None else fill)
        if box.size == chunk.size:
            return compress_with(chunk, settings)
        if box.size == chunk.size - 1:
            return compress_with(chunk, _for_one_fewer(settings, chunk))
        padding = Padding(chunk.shape, chunk[(slice(-1, None),) * chunk.ndim].tobytes()).to_bytes()
        width = 8 * chunk.itemsize
        if self.rate is not None and _LEAST_RATE <= self.rate <= width:
            rate = (self.rate * chunk.size - 8 * len(padding)) / box.size  # the whole budget
            settings = replace(settings, rate=min(max(rate, _LEAST_RATE), width))
        return padding + compress_with(box, settings)


def _for_one_fewer(settings: Settings, chunk: NDArray[Any]) -> Settings:
    """Any last entry of a line could be padding. The ceiling then holds for the others alone."""
    if not settings.distortion:
        return settings
    counted = np.isfinite(chunk) & ~np.isin(chunk, settings.missing or ())
    count = max(int(np.count_nonzero(counted)), 1)
    return replace(settings, distortion=settings.distortion * (count - 1) / count)


def _likely_fill(chunk: NDArray[Any]) -> object:
    """Of 0, the extremes and the last entry, the one that most clearly forms a region, if any."""
    flat = np.asarray(chunk).reshape(-1)
    finite = flat if flat.dtype.kind in "biu" else flat[np.isfinite(flat)]
    if finite.size == 0 or flat.dtype.kind == "b":
        return None

    def pairs_past_chance(value: object) -> float:
        equal = flat == value
        by_chance = int(np.count_nonzero(equal)) ** 2 / flat.size
        pairs = int(np.count_nonzero(equal[1:] & equal[:-1]))
        return pairs - by_chance - _DEVIATIONS * math.sqrt(by_chance + 1)

    candidates = flat.dtype.type(0), finite.min(), finite.max(), finite[-1]
    best = max(candidates, key=pairs_past_chance)
    return best if pairs_past_chance(best) > 0 else None


def decompress_chunk(data: bytes, shape: tuple[int, ...] | None = None) -> NDArray[Any]:
    """With a `shape`, a chunk of any other is refused before it is decoded."""
    padding, container = Padding.split(data)
    stored = container_info(container, verify=False).shape
    if padding is not None:
        padding.check(stored)
        stored = padding.shape
    # Release 0.2.0 stored a chunk flat where a filter had flattened it.
    if shape is not None and stored not in (shape, (math.prod(shape),)):
        raise ValueError(f"a chunk has shape {stored}, but the array's have {shape}")
    box = decompress(container, threads=1)
    return (box if padding is None else padding.around(box)).reshape(shape or stored)
