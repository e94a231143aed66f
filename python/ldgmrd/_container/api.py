"""`compress`, `decompress` and `container_info`."""

import io
import math
import os
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._base import arrays, checks, foreign, indexing
from .._base.progress import progress_bar
from .._files.streams import Binary, Path
from .._sources import coding
from .._sources.advice import LosslessEstimate
from .._sources.form import Form, dtype_name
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
    max_error: float | None = None,
    missing: float | Iterable[float] | None = None,
) -> bytes:
    """Compresses an array with loss, into a container that every later release can read.

    It takes real or integer values, under squared error, and bits, balanced or not. It finds the
    axes along which neighbours are alike, and uses that. NaN and infinities come back as they were.
    Pass `rate`, `distortion` or `max_error`, or the last with one of the others.

    Args:
        x: an array of any shape, masked or not, or anything with `__dlpack__` or a typed buffer:
            float16, bfloat16, float32, float64, integers, or zeros and ones.
        rate: the bits to spend on each entry: from 0.05 to the dtype's width for values, and in
            (0, 1] for bits. The container takes at most that, 0.1 % more, and 100 bytes.
        distortion: the largest mean squared error of the finite values, which for bits is the
            share that may change. It is measured, and never exceeded. 0 is lossless.
        effort: from 1, the fastest, to 9, the lowest distortion.
        seed: of the graphs and the encoder. The container records it.
        threads: to spread the tiles over. None uses every core. The result does not depend on it.
        progress: show a progress bar.
        source: "values" or "bits". None is values if anything is asked that bits cannot have, such
            as a rate above 1, or if x has floats other than 0 and 1. Otherwise it is bits.
        max_error: no value comes back further off, after rounding to the dtype. 0 is lossless.
        missing: one number or several. They come back exactly, no other entry comes back as one,
            and they do not count in the distortion.

    >>> x = np.random.default_rng(0).normal(size=(100, 200)).astype(np.float32)
    >>> blob = compress(x, rate=2)  # Shannon's bound on the error is 1/16.
    >>> len(blob) < 5105, bool(np.mean((decompress(blob) - x) ** 2) < 0.067)
    (True, True)
    >>> bits = x > 0
    >>> bool(np.mean(decompress(compress(bits, distortion=0.12)) != bits) <= 0.12)
    True
    """
    rules: dict[str, Any] = {"max_error": max_error, "missing": missing}
    settings = Settings(rate, distortion, effort, seed, threads, source, **rules)
    return compress_with(x, settings, progress=progress)


def compress_with(x: ArrayLike, settings: Settings, *, progress: bool = False) -> bytes:
    mask = np.ma.getmaskarray(x).ravel() if isinstance(x, np.ma.MaskedArray) else None
    array = _checked(foreign.as_array(x) if mask is None else np.ma.getdata(x), settings.source)
    form, file = Form("npy", array.shape, dtype_name(array.dtype)), io.BytesIO()
    flat = (array if array.dtype.isnative else array.astype(array.dtype.newbyteorder())).ravel()
    try:
        with progress_bar(progress, "compressing") as report:
            written = coding.write(flat, form, settings, file.write, report, mask)
    except coding.NotBitsError:
        try:
            arrays.bits("x", array.astype(np.float32) if form.dtype == "bfloat16" else array)
        except ValueError as error:
            raise ValueError(f'{error}; to compress numbers, pass source="values"') from None
        raise
    if Form.from_core(written).source == "bits":
        lossless = LosslessEstimate()
        lossless.watch(flat)
        lossless.advise(written)
    return file.getvalue()


def _checked(x: ArrayLike, source: str | None) -> NDArray[Any]:
    dtype = getattr(x, "dtype", None)
    if dtype is not None and np.iscomplexobj(x):
        raise ValueError("x is complex; pass its parts, as np.stack([x.real, x.imag])")
    if isinstance(dtype, np.dtype) and dtype.isbuiltin == 2:
        return np.asarray(x)  # Of a library's own dtype, such as bfloat16.
    array = arrays.numeric("x", x)
    # Objects have become float64 by now, which is only harmless if they are bits.
    objects = array.dtype == np.float64 and np.asarray(x).dtype.kind == "O"
    if objects and (source == "values" or arrays.first_non_bit(array) is not None):
        raise ValueError("x has dtype object; give it a numeric one, as with x.astype(np.float64)")
    return array


def decompress(
    blob: Source,
    *,
    at: indexing.Index | tuple[indexing.Index, ...] = None,
    threads: int | None = None,
    max_bytes: int | None = None,
) -> NDArray[Any]:
    """The array in a container, in its shape: floats and values in their dtype, and bits as uint8.

    Raw bytes that the command compressed come back as a flat array, highest bit of each byte
    first. A damaged container is a ValueError.

    Args:
        blob: a container, the path of one, or a binary file that stands at the start of one.
        at: a tuple of indices and slices, as in `np.s_[7, 10:80:3, ::-1]`, or a lone slice or index
            of the flattened array. Only the tiles that it touches are read.
        threads: to spread the tiles over. None uses every core.
        max_bytes: a larger result is a ValueError, before it is allocated. Pass it for containers
            that you do not trust, since a few bytes can stand for very many values.

    >>> blob = compress([[0, 1, 1], [1, 0, 0]], rate=1)
    >>> decompress(blob).tolist(), decompress(blob, at=slice(2, 5)).tolist()
    ([[0, 1, 1], [1, 0, 0]], [1, 1, 0])
    """
    indexing.check_index("at", at)
    with opened(blob) as source:
        reader = Reader(source, threads)
        info = reader.check(thorough=False)
        flat = not (at is None or at is ... or isinstance(at, tuple))
        whole = (info.source_bits,) if flat else info.shape
        indices = at if isinstance(at, tuple) else () if at is None else (at,)
        ranges, shape = indexing.ranges_of("at", indices, whole, info.source if flat else None)
        dtype, count = foreign.numpy_dtype(info.dtype), math.prod(shape)
        _check_size(count, dtype, info.source, max_bytes)
        entries, mask = np.empty(count, dtype), np.zeros(count, np.uint8) if info.masked else None
        rising = [r if r.step > 0 else r[::-1] for r in ranges]
        reader.decode(whole, rising, entries.view(np.uint8), mask)
    if not dtype.isnative:
        entries.byteswap(inplace=True)
    if mask is not None:
        entries = np.ma.MaskedArray(entries, mask.view(bool))
    entries = entries.reshape([len(r) for r in ranges])
    falling = tuple(axis for axis, r in enumerate(ranges) if r.step < 0)
    return (np.flip(entries, falling) if falling else entries).reshape(shape)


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
