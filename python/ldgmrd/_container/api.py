"""`compress`, `decompress` and `container_info`."""

import io
import math
import numbers
import os
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._base import arrays, checks
from .._base.progress import progress_bar
from .._files.streams import Binary, Path
from .._sources import coding
from .._sources.advice import LosslessEstimate
from .._sources.form import Form
from .._sources.settings import Settings
from .info import ContainerInfo
from .reading import Reader, opened

Source = bytes | bytearray | memoryview | Path | Binary


def compress(
    x: ArrayLike,
    rate: float | None = None,
    *,
    distortion: float | None = None,
    effort: int = 5,
    seed: int = 0,
    threads: int | None = None,
    progress: bool = False,
    source: str | None = None,
) -> bytes:
    """Compresses an array with loss, into a container that every later release can read.

    It takes real or integer values, under squared error, and bits, balanced or not. Each entry is
    coded as if its neighbours said nothing of it, so a smooth field is better left to a transform
    coder. NaN and infinities come back as they were. Pass either `rate` or `distortion`.

    Args:
        x: an array of any shape: float16, float32, float64, integers, or zeros and ones.
        rate: the bits to spend on each entry: from 0.05 to the dtype's width for values, and in
            (0, 1] for bits. The container takes at most that, 0.1 % more, and 100 bytes.
        distortion: the largest mean squared error of the finite values, which for bits is the
            share that may change. It is measured, and never exceeded. 0 is lossless.
        effort: from 1, the fastest, to 9, the lowest distortion.
        seed: of the graphs and the encoder. The container records it.
        threads: to spread the blocks over. None uses every core. The result does not depend on it.
        progress: show a progress bar.
        source: "values" or "bits". None is bits if all entries are 0 or 1 and the target suits
            bits, and otherwise values if x is floating. Other integers need "values".

    >>> x = np.random.default_rng(0).normal(size=(100, 200)).astype(np.float32)
    >>> blob = compress(x, rate=2)  # Shannon's bound on the error is 1/16.
    >>> len(blob) < 5105, bool(np.mean((decompress(blob) - x) ** 2) < 0.067)
    (True, True)
    >>> bits = x > 0
    >>> bool(np.mean(decompress(compress(bits, distortion=0.12)) != bits) <= 0.12)
    True
    """
    settings = Settings(rate, distortion, effort, seed, threads, source)
    return compress_with(x, settings, progress=progress)


def compress_with(x: ArrayLike, settings: Settings, *, progress: bool = False) -> bytes:
    array = _checked(x, settings.source)
    flat = np.asarray(array, array.dtype.newbyteorder("="), order="C").reshape(-1)
    form, file = Form("npy", array.shape, array.dtype.str), io.BytesIO()
    try:
        with progress_bar(progress, "compressing") as report:
            written = coding.write(flat.view(np.uint8), form, settings, file.write, report)
    except coding.NotBitsError:
        try:
            arrays.bits("x", array)
        except ValueError as error:
            raise ValueError(f'{error}; to compress numbers, pass source="values"') from None
        raise
    if Form.from_core(written).source == "bits":
        lossless = LosslessEstimate()
        lossless.watch(flat)
        lossless.advise(written)
    return file.getvalue()


def _checked(x: ArrayLike, source: str | None) -> NDArray[Any]:
    if isinstance(x, np.ma.MaskedArray) and np.ma.is_masked(x):
        raise ValueError("x has masked entries; pass x.filled(np.nan), and they come back as NaN")
    if getattr(x, "dtype", None) is not None and np.iscomplexobj(x):
        raise ValueError("x is complex; pass its parts, as np.stack([x.real, x.imag])")
    array = arrays.numeric("x", x)
    # Objects have become float64 by now, which is only harmless if they are bits.
    objects = array.dtype == np.float64 and np.asarray(x).dtype.kind == "O"
    if objects and (source == "values" or arrays.first_non_bit(array) is not None):
        raise ValueError("x has dtype object; give it a numeric one, as with x.astype(np.float64)")
    return array


def decompress(
    blob: Source,
    *,
    at: slice | int | None = None,
    threads: int | None = None,
    max_bytes: int | None = None,
) -> NDArray[Any]:
    """The array in a container, in its shape: values in their dtype, and bits one in each uint8.

    Raw bytes that the command compressed come back as a flat array, highest bit of each byte
    first. A damaged container is a ValueError.

    Args:
        blob: a container, the path of one, or a binary file that stands at the start of one.
        at: a slice or an index of the flattened array. Only the blocks that it spans are read.
        threads: to spread the blocks over. None uses every core.
        max_bytes: a larger result is a ValueError, before it is allocated. Pass it for containers
            that you do not trust, since a few bytes can stand for very many values.

    >>> blob = compress([[0, 1, 1], [1, 0, 0]], rate=1)
    >>> decompress(blob).tolist(), decompress(blob, at=slice(2, 5)).tolist()
    ([[0, 1, 1], [1, 0, 0]], [1, 1, 0])
    """
    if isinstance(at, bool) or not (at is None or isinstance(at, (slice, numbers.Integral))):
        raise TypeError(f"at must be a slice or an index of the flattened array, got {at!r:.80}")
    with opened(blob) as source:
        reader = Reader(source, threads)
        info = reader.check(thorough=False)
        wanted, shape = range(info.source_bits), info.shape
        if isinstance(at, slice):
            wanted = wanted[at]
            shape = (len(wanted),)
        elif at is not None:
            if not -len(wanted) <= at < len(wanted):
                raise ValueError(f"at is {at}, out of range for {len(wanted)} {info.source}")
            wanted, shape = wanted[at:][:1], ()
        dtype = np.dtype(info.dtype)
        _check_size(len(wanted), dtype, info.source, max_bytes)
        result = np.empty(len(wanted), dtype)
        turn = slice(None, None, 1 if wanted.step > 0 else -1)
        reader.decode([info.source_bits], [wanted[turn]], result.view(np.uint8))
    return (result if dtype.isnative else result.byteswap(inplace=True))[turn].reshape(shape)


def container_info(blob: Source, *, verify: bool = True) -> ContainerInfo:
    """The shape, rate and distortion of a container.

    Args:
        blob: as for `decompress`.
        verify: check every checksum and rebuild every graph. False reads only the headers.

    >>> info = container_info(compress(np.eye(8, dtype=bool), rate=0.25))
    >>> info.shape, info.code_bits
    ((8, 8), 16)
    """
    thorough = checks.flag("verify", verify)
    with opened(blob) as source:
        return Reader(source).check(thorough=thorough)


def _memory_bytes() -> float:
    try:
        pages = os.sysconf("SC_PHYS_PAGES")
        return pages * os.sysconf("SC_PAGE_SIZE") if pages > 0 else math.inf
    except (AttributeError, ValueError, OSError):  # Not every system tells.
        return math.inf


def _check_size(count: int, dtype: np.dtype[Any], source: str, max_bytes: int | None) -> None:
    size = count * dtype.itemsize
    start = f"{count} {source} take {size} bytes, past the limit of"
    if max_bytes is not None and size > checks.integer("max_bytes", max_bytes, 0, 2**200):
        raise ValueError(f"{start} max_bytes={max_bytes}")
    if size > _memory_bytes():
        raise ValueError(
            f"{start} this machine's memory; read them in parts with at=slice(...), or use the "
            "ldgmrd command"
        )
