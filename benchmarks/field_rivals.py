"""Other compressors of arrays with memory, and their errors at any size.

Each gets the array in the layout that suits it. Its results are clamped to the array's range and
rounded to its dtype, as those of ldgmrd are.
"""

import io
from collections.abc import Callable
from functools import partial

import imagecodecs
import numpy as np
import pysz
import zfpy
from PIL import Image

from field_arrays import Array

# Takes a knob that is about the error wanted, and gives the bytes and the result.
Rival = Callable[[Array, float], tuple[int, Array]]
JPEG_2000_BITS = 22  # to which floats are scaled


def planar(coder: Rival, x: Array, knob: float) -> tuple[int, Array]:
    """As floats, with colours on the first axis, and the channels of a sound one by one."""
    if x.ndim == 2 and x.shape[1] < 8:
        sizes, channels = zip(*(planar(coder, channel, knob) for channel in x.T), strict=True)
        return sum(sizes), np.stack(channels, axis=1)
    axis = 0 if x.shape[-1] < 8 else -1
    real = np.result_type(x, np.float32)
    size, y = coder(np.ascontiguousarray(np.moveaxis(x, -1, axis), real), knob)
    return size, np.moveaxis(y, axis, -1)


def sperr(x: Array, knob: float, mode: str = "psnr") -> tuple[int, Array]:
    level = 20 * np.log10(np.ptp(x) / knob) if mode == "psnr" else knob
    blob = imagecodecs.sperr_encode(x, level=level, mode=mode)
    return len(blob), imagecodecs.sperr_decode(blob).reshape(x.shape)


def sz3(x: Array, knob: float) -> tuple[int, Array]:
    config = pysz.szConfig()
    config.errorBoundMode, config.absErrorBound = pysz.szErrorBoundMode.ABS, knob
    blob, _ = pysz.sz.compress(x, config)
    return len(blob), pysz.sz.decompress(blob, x.dtype, x.shape)[0]


def zfp(x: Array, knob: float) -> tuple[int, Array]:
    blob = zfpy.compress_numpy(x, tolerance=16 * knob)
    return len(blob), zfpy.decompress_numpy(blob)


def is_colour(x: Array) -> bool:
    return x.ndim == 3 and x.shape[-1] == 3


def jpeg_2000(x: Array, knob: float) -> tuple[int, Array]:
    """A stack of fields is one tall picture."""
    low, scale, bits = 0.0, 1.0, 8 * x.itemsize
    picture = x if is_colour(x) else x.reshape(-1, x.shape[-1])
    if x.dtype.kind == "f":
        low, scale, bits = (
            float(x.min()),
            (2**JPEG_2000_BITS - 1) / float(np.ptp(x)),
            JPEG_2000_BITS,
        )
        picture = np.rint((picture.astype(float) - low) * scale).astype(np.uint32)
    level = max(1.0, 20 * np.log10(2**bits / (knob * scale)))
    blob = imagecodecs.jpeg2k_encode(
        picture, level=level, codecformat="j2k", reversible=False, bitspersample=bits
    )
    return len(blob), imagecodecs.jpeg2k_decode(blob).reshape(x.shape) / scale + low


def avif(x: Array, quality: float) -> tuple[int, Array]:
    """Its knob is a quality, up to 100. It is told to mind the squared error, and not the eye."""
    file, layout = io.BytesIO(), "4:4:4" if is_colour(x) else "4:0:0"
    options = {"quality": int(quality), "speed": 3, "advanced": {"tune": "psnr"}}
    Image.fromarray(x).save(file, "AVIF", subsampling=layout, **options)
    with Image.open(file) as picture:
        return len(file.getvalue()), np.asarray(picture.convert("RGB" if is_colour(x) else "L"))


def rivals_for(x: Array) -> dict[str, Rival]:
    rivals: dict[str, Rival] = {"SZ3": partial(planar, sz3), "zfp": partial(planar, zfp)}
    if sum(side >= 8 for side in x.shape) >= 2:
        rivals = {"SPERR": partial(planar, sperr), "JPEG 2000": jpeg_2000} | rivals
    return rivals


def finished(y: Array, x: Array) -> Array:
    y = np.clip(y, np.nanmin(x), np.nanmax(x))
    return (y if x.dtype.kind == "f" else np.rint(y)).astype(x.dtype)


def mean_square(x: Array, y: Array) -> float:
    return float(np.nanmean((x.astype(float) - y) ** 2))


def point(rival: Rival, x: Array, knob: float) -> tuple[float, float]:
    """Bits a value, and the mean squared error."""
    size, y = rival(x, knob)
    return 8 * size / x.size, mean_square(x, finished(y, x))


def curve(rival: Rival, x: Array, most: float) -> list[tuple[float, float]]:
    """Points an octave of the knob apart, until one takes more than `most` bits a value."""
    points = []
    for knob in float(np.std(x)) / 2.0 ** np.arange(22):
        points.append(point(rival, x, knob))
        if points[-1][0] > most or points[-1][1] == 0:
            break
    return sorted(points)


def error_at(points: list[tuple[float, float]], rate: float) -> float:
    """Between two points, in the logarithm of the error; infinite if no point is that small."""
    rates, errors = np.transpose(points)
    logs = np.log(np.maximum(np.minimum.accumulate(errors), 1e-300))
    return float(np.exp(np.interp(rate, rates, logs, left=np.inf)))
