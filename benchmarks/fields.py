"""Races `compress` on arrays with memory, with every byte counted. See field_arrays.py."""

import math
from functools import partial
from typing import Any

import imagecodecs
import numpy as np
import zstandard
from scipy import ndimage

import ldgmrd
from field_arrays import HELD_OUT, RACED, Array, array, gaussian_field, squared_wavenumbers
from field_rivals import (
    avif,
    curve,
    error_at,
    finished,
    mean_square,
    planar,
    point,
    rivals_for,
    sperr,
    sz3,
)
from measuring import main, race

RATES = (0.5, 3)


def ours(x: Array, **options: Any) -> tuple[float, float]:  # noqa: ANN401
    """Bits a value, and the mean squared error."""
    blob = ldgmrd.compress(x, source="values", threads=1, **options)
    return 8 * len(blob) / x.size, mean_square(x, ldgmrd.decompress(blob))


def decibels(error: float, other: float) -> float:
    return 10 * math.log10(error / other)


def title(name: str) -> str:
    x = array(name)
    return (
        f"  {name} ({' × '.join(map(str, x.shape))}, {x.dtype}{', held out' * (name in HELD_OUT)})"
    )


def errors() -> None:
    """dB less error than the best rival has at the same size, near 0.5 and 3 bits a value."""
    for name in RACED:
        x = array(name)
        curves = {rival: curve(coder, x, max(RATES)) for rival, coder in rivals_for(x).items()}
        found = []
        for rate, error in (ours(x, rate=rate) for rate in RATES):
            least, best = min((error_at(points, rate), rival) for rival, points in curves.items())
            lead = f"{decibels(least, error):+.1f}" if error else f"lossless in {rate:.2f} bits"
            found.append(f"{lead} ({best})")
        print(f"{title(name)}: {', '.join(found)}", flush=True)


def bounded() -> None:
    """Bits a value if no error may pass a thousandth of the range, and their share of a rival's."""
    for name in RACED:
        x = array(name)
        x = x.astype(np.result_type(x, np.float32))  # Or the bound would make pictures lossless.
        bound = float(np.ptp(x)) / 1000
        blob = ldgmrd.compress(x, max_error=bound, threads=1)
        assert np.abs(ldgmrd.decompress(blob) - x.astype(float)).max() <= bound
        sizes = {"SZ3": planar(sz3, x, bound)[0]}
        if "SPERR" in rivals_for(x):
            sizes["SPERR"] = planar(partial(sperr, mode="pwe"), x, bound)[0]
        shares = ", ".join(f"{len(blob) / size:.2f} of {rival}" for rival, size in sizes.items())
        print(f"{title(name)}: {8 * len(blob) / x.size:.2f}, {shares}", flush=True)


def gaussian() -> None:
    """dB above the bound for Gaussian fields of 2¹⁹ values, at 0.5 and 3 bits."""
    turns = np.exp(2j * np.pi * np.fft.fftfreq(2**19))
    spectra = {
        "AR(1) with coefficient 0.9": np.abs(1 - 0.9 * turns) ** -2,
        "2-D, (k² + 0.01)^−1.5": (squared_wavenumbers(512, 1024) + 0.01) ** -1.5,
    }
    for name, spectrum in spectra.items():
        points = [ours(gaussian_field(spectrum), rate=rate) for rate in RATES]
        gaps = [decibels(e, ldgmrd.theory.spectrum_distortion(r, spectrum)) for r, e in points]
        print(f"  {name}: {', '.join(f'{gap:.2f}' for gap in gaps)}", flush=True)


def efforts() -> None:
    """dB gained over effort 1 at 0.5 and 3 bits. Effort 2 adds the plane, and nothing else."""

    def levelled(name: str, rate: float) -> list[float]:
        x = array(name).astype(np.float32)
        first = [ours(x, rate=rate * factor, effort=1) for factor in (0.9, 1.1)]
        points = [ours(x, rate=rate, effort=effort) for effort in (2, 5, 8)]
        return [decibels(error_at(first, spent), error) for spent, error in points]

    for rate in RATES:
        gains = np.array([levelled(name, rate) for name in HELD_OUT])
        for effort, column in zip((2, 5, 8), gains.T, strict=True):
            spread = f"{column.min():.2f} to {column.max():.2f}"
            print(f"  {rate} bits, effort {effort}: {column.mean():.2f} ({spread})", flush=True)


def photographs() -> None:
    """dB less error than AVIF has at the same size. Below 0, AVIF wins."""
    for name in ("camera", "astronaut"):
        x = array(name)
        found = []
        for rate, error in (point(avif, x, quality) for quality in (30, 55, 80, 94)):
            found.append(f"{decibels(error, ours(x, rate=rate)[1]):+.1f} at {rate:.2f} bits")
        print(f"{title(name)}: {', '.join(found)}", flush=True)


def holes() -> None:
    """Ocean temperatures at 2 bits a value. Rivals get the nearest values on land, and a mask."""
    x = array("ocean")
    land = np.isnan(x)
    rate, error = ours(x, rate=2)
    with_nan = ldgmrd.compress(x, distortion=error)
    marked = ldgmrd.compress(np.where(land, -9999, x), distortion=error, missing=-9999)
    print(f"  −9999 with missing= over NaN, at one distortion: {len(marked) / len(with_nan):.4f}")
    filled = x[tuple(ndimage.distance_transform_edt(land, None, False, True))]
    mask = 8 * len(zstandard.compress(np.packbits(land).tobytes(), 19)) / x.size
    for name, rival in rivals_for(x).items():
        points = [(0.0, math.inf)]
        for knob in 8 * error**0.5 / 2.0 ** np.arange(7):
            size, y = rival(filled, knob)
            points.append((8 * size / x.size + mask, mean_square(x, finished(y, x))))
            if points[-1][1] < error:
                break
        rates, reached = np.transpose(points[:0:-1])
        theirs = np.interp(math.log(error), np.log(reached), rates)
        print(f"  our size over that of {name}, at the same error: {rate / theirs:.2f}", flush=True)


def speed() -> None:
    """Beside SPERR at 2 bits, on one thread: its time over ours, and its error over ours."""
    for name in ("wind", "turbulence"):
        x = array(name)
        encode = partial(imagecodecs.sperr_encode, x, level=2, mode="bpp")
        calls = [encode, *(partial(ldgmrd.compress, x, 2, effort=e, threads=1) for e in (1, 5))]
        theirs, *blobs = (call() for call in calls)
        readers = [partial(imagecodecs.sperr_decode, theirs)]
        readers += [partial(ldgmrd.decompress, blob, threads=1) for blob in blobs]
        lost = [mean_square(x, read()) for read in readers]
        writing, reading = race(*calls, rounds=5), race(*readers, rounds=5)
        speeds = f"{x.size / writing[0] / 1e6:.1f} and {x.size / reading[0] / 1e6:.1f} M values/s"
        print(f"{title(name)}: SPERR does {speeds}")
        for k, effort in ((1, 1), (2, 5)):
            print(
                f"    effort {effort}: compress {writing[0] / writing[k]:.2f}, decompress "
                f"{reading[0] / reading[k]:.2f}, {decibels(lost[0], lost[k]):+.1f} dB"
            )


if __name__ == "__main__":
    main(__doc__, errors, bounded, gaussian, efforts, photographs, holes, speed)
