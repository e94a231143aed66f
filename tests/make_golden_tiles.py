"""Adds the golden containers of version 3 that are not there yet. It never replaces one.

python tests/make_golden_tiles.py [FOLDER]
"""

import hashlib
import json
import sys
import tempfile
import warnings
import zlib
from pathlib import Path
from unittest import mock

import ml_dtypes
import numpy as np

import ldgmrd
from ldgmrd._cli import main
from ldgmrd._sources import coding
from page_checks import stored_bytes


def noise(*shape, seed=0):
    return np.random.default_rng(seed).normal(size=shape)


def smooth(*shape, axes=None, times=1):
    x = noise(*shape)
    for axis in [*(range(len(shape)) if axes is None else axes)] * times:
        x = (x - x.mean(axis, keepdims=True)).cumsum(axis)
    return x / x.std()


def band_limited(*shape, edge):
    """Periodic, with nothing above `edge` turns a place."""
    pitches = np.hypot(*np.meshgrid(*map(np.fft.fftfreq, shape), indexing="ij"))
    return np.fft.ifft2(np.fft.fft2(noise(*shape)) * (pitches < edge)).real


def chance(x, share, seed=1):
    return np.random.default_rng(seed).random(x.shape) < share


def packed(x, cuts=None, **options):
    with mock.patch.multiple(coding, **{"BOX_VALUES": 0} | (cuts or {})):
        return ldgmrd.compress(x, **{"effort": 3} | options)


def by_command(data, *flags):
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "in").write_bytes(data)
        assert main(["compress", f"{folder}/in", "-qo", f"{folder}/out", *flags]) == 0
        return Path(folder, "out").read_bytes()


def framing():
    bits = chance(noise(40, 80), 0.1)
    lines = "".join(",".join(map(str, row)) + "\n" for row in bits.astype(int))
    small = {"BOX_VALUES": 150, "BLOCK_VALUES": 200, "SLAB_BYTES": 2400}
    field = smooth(7, 11, 13)[:, None].astype(np.float32)
    yield "empty", packed(np.zeros((3, 0), np.float32), rate=1)
    yield "no_axes", packed(np.float64(2.5), rate=64, seed=2**64 - 1)
    yield "raw", by_command(np.packbits(bits).tobytes(), "--rate=0.2", "--kind=raw")
    yield "text", by_command(lines.encode(), "--distortion=0.02")
    yield "bits_in_runs", packed(chance(noise(900), 0.8), small, rate=0.5)
    yield "bits_as_floats", packed(bits.astype(">f4"), distortion=0)
    yield "few_bits", packed(chance(bits, 0.003), rate=0.5, source="values")
    yield "booleans", packed(bits, rate=0.3, source="values")
    yield "masked_booleans", packed(np.ma.masked_array(bits, chance(bits, 0.2, 2)), distortion=0)
    yield "runs", packed(noise(30, 25).astype(">f4"), small, rate=3)
    yield "boxes", packed(field, small, rate=4)
    yield "masked_boxes", packed(np.ma.masked_greater(field, 0.7), small, max_error=0.05)
    yield "denormal_errors", packed(noise(200) * 1e-315, rate=4)


def values():
    x = noise(1000)
    random = np.random.default_rng(3)
    scales = np.exp(2 * noise(30, 1, seed=1) + 2 * noise(40, seed=2))
    yield "low_rate", packed(x.astype(np.float16), rate=0.4)
    yield "two_planes", packed(noise(4096).astype(np.float32), rate=3, effort=5)
    yield "long_plane", packed(noise(2**15 + 100).astype(np.float32), rate=1.2, effort=5)
    yield "heavy_tails", packed(random.standard_t(2, 800), rate=5)
    yield "laplace", packed(random.laplace(size=2000), rate=2)
    yield "two_humps", packed(x + 9 * chance(x, 0.3), rate=3)
    yield "atoms", packed(np.where(chance(x, 0.8), 0.3, x).astype(np.float32), rate=1.2)
    yield "rows", packed(noise(30, 40) * scales[:, :1], rate=3)
    yield "rows_and_columns", packed(noise(30, 40) * scales, rate=3)
    yield "bfloat16", packed(x.astype(ml_dtypes.bfloat16), rate=5)
    yield "wide_integers", packed(random.integers(-(2**63), 2**63 - 1, 100), rate=20)
    yield "plain_patterns", packed(x[:6], distortion=0)
    yield "lossless_half", packed(x[:400].astype(np.float16), distortion=0)
    yield "two_blocks", packed(random.choice([-3.5, 0.1, 0.7, 40], 3000), rate=1.7)
    yield "kept_values", packed(np.where(chance(x, 0.05), x * 1e30, x).astype(np.float32), rate=8)
    yield "rounded", packed(x.astype(np.float32), max_error=0.1)
    yield "rounded_integers", packed((300 * x).astype(np.int16), max_error=4)
    yield "corrected_values", packed(x, rate=3.2, max_error=0.25)
    yield "exact_corrections", packed(random.standard_cauchy(1000), rate=6, max_error=0.3)
    yield "clamped", packed(np.clip(128 + 90 * x, 0, 255).astype(np.uint8), rate=2)


def marks():
    x, field = noise(25, 40).astype(np.float32), smooth(30, 40).astype(np.float32)
    rare = field.copy()
    rare[[2, 9, 20], [5, 30, 7]] = np.inf, -1e30, 500
    counts = (5 + 4 * field).clip(0).astype(np.uint16)
    yield "all_marked", packed(np.where(x > 0, np.nan, np.inf), rate=2)
    yield "all_masked", packed(np.ma.masked_array(x, True), rate=2)
    yield "scattered_marks", packed(np.where(chance(x, 0.3), np.nan, x), rate=3)
    yield "few_marks", packed(np.where(chance(x, 0.004), np.nan, x), rate=2)
    yield "regions_in_a_run", packed(np.where(field[:25] > 0.3, np.nan, x), rate=2)
    yield "land", packed(np.where(field > 0.5, -9999, field[::-1]), rate=2, missing=-9999)
    yield (
        "land_in_layers",
        packed(np.where(smooth(6, 14, 16) > 0, np.nan, smooth(6, 14, 16)), rate=3),
    )
    yield (
        "rare_patterns",
        packed(np.where(chance(x, 0.01), 1e300 * (1 + abs(x.astype(float))), x), rate=4),
    )
    yield "far_ends", packed(rare, rate=3)
    yield "frequent_value", packed(smooth(50, 60, times=2).clip(-0.8), rate=3)
    yield "swaps", packed(counts, rate=1.5, missing=[0, 5, 6])


def fields():
    plane = smooth(33, 47)
    waves = np.sin(np.arange(3000) * 0.9) + np.sin(np.arange(3000) * 0.21) + noise(3000) / 100
    labels = np.digitize(smooth(5, 20, 30), [-1, 0, 0.3, 1]).astype(np.int8)
    yield "line", packed(waves.astype(np.float32), rate=3)
    yield "plane", packed(plane.astype(np.float32), rate=2, effort=5)
    yield "hurried_plane", packed(plane.astype(np.float16), rate=0.5, effort=1)
    yield "large_plane", packed(smooth(100, 100), rate=3, effort=1)
    yield "very_smooth", packed(smooth(40, 50, times=3), rate=6)
    yield "round", packed(band_limited(32, 128, edge=0.2).astype(np.float32), rate=2)
    yield "round_in_doubles", packed(band_limited(24, 96, edge=0.12), rate=5, effort=7)
    yield "fine_steps", packed(smooth(20, 24, times=2) + 1e6, rate=30)
    yield "channels", packed((128 + 40 * smooth(18, 21, 3)).astype(np.uint8), rate=2)
    yield "stack", packed(smooth(4, 15, 30, axes=(1, 2)).astype(np.float32), rate=2)
    yield "four_axes", packed(smooth(5, 6, 7, 9).astype(np.float32), distortion=0.01)
    yield "corrected_field", packed(plane.astype(np.float32), max_error=0.01)
    yield "corrected_bfloat16", packed(plane.astype(ml_dtypes.bfloat16), max_error=0.03)
    yield "corrected_integers", packed((2000 * plane).astype(np.int32), max_error=3)
    yield "lossless_field", packed((300 * plane).astype(np.int16), max_error=0)
    yield "lossless_floats", packed(smooth(20, 24, times=2).astype(np.float32), max_error=0)
    yield "patches", packed(labels, max_error=0)
    yield "masked_patches", packed(np.ma.masked_array(labels[0], chance(labels[0], 0.1)), rate=8)


def inner_tiles():
    counts = np.rint(30 * smooth(40, 50))
    decimals = np.where(smooth(40, 50, times=2) > 1, np.nan, np.round(3 * smooth(40, 50), 1))
    gapped = (counts + 300 * (counts > 0) + 700 * (counts > 20)).astype(np.float32) * 0.37
    merged = np.ma.masked_greater(counts.astype(np.float32) + 280, 320)
    yield "decimals", packed(decimals, max_error=0)
    yield "gapped_levels", packed(gapped, max_error=0)
    yield "uneven_levels", packed(np.exp(counts / 20).astype(np.float32), max_error=0)
    yield "merged_levels", packed(merged, max_error=0.6)
    run = (300 * noise(4000)).astype(np.int16)
    for name, x, bound in ("run", run, 2), ("mask", merged, 0.5), ("nan", decimals, 0.06):
        rate = 8 * len(packed(x, max_error=bound)) / x.size + 0.1
        yield f"refined_{name}", packed(x, rate=rate, max_error=bound)


def add_to(golden):
    folder = golden / "tiles"
    folder.mkdir(exist_ok=True)
    record = folder / "expected.json"
    expected = json.loads(record.read_text()) if record.exists() else {}
    for name, blob in [*framing(), *values(), *marks(), *fields(), *inner_tiles()]:
        if (path := folder / f"{name}.ldgm").exists():
            continue
        path.write_bytes(blob)
        x, info = ldgmrd.decompress(blob), ldgmrd.container_info(blob)
        facts = {"shape": x.shape, "dtype": info.dtype, "way": info.way}
        entries = hashlib.sha256(stored_bytes(x)).hexdigest()
        expected[path.name] = facts | {"distortion": info.distortion, "entries": entries}
    lines = (f" {json.dumps(name)}: {json.dumps(facts)}" for name, facts in expected.items())
    record.write_text("{\n" + ",\n".join(lines) + "\n}\n")
    with open(golden / "decoded_crc32.txt", "w") as sums:
        for path in sorted(golden.rglob("*.ldgm")):
            checksum = zlib.crc32(stored_bytes(ldgmrd.decompress(path)))
            print(path.relative_to(golden).as_posix(), f"{checksum:08x}", file=sums)


if __name__ == "__main__":
    warnings.simplefilter("ignore", UserWarning)
    add_to(Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parent / "golden")
