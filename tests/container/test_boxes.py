"""Arrays of many tiles: how they are cut, how they share a target, and slices of them."""

import io
import os
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis.extra.numpy import basic_indices

import ldgmrd
from file_helpers import seeded
from ldgmrd import compress, container_info, decompress
from ldgmrd._sources import coding
from page_checks import agrees_with_the_page
from value_cases import error, normal, round_trip

SHAPE = (13, 30, 41)


def walk(shape, axes, seed=0):
    """Has memory along these axes alone."""
    x = normal(shape, seed)
    for axis in axes:
        x = x.cumsum(axis)
    return x.astype(np.float32)


def cut_small(patch, values=2000):
    patch.setattr(coding, "BOX_VALUES", values)
    patch.setattr(coding, "BLOCK_VALUES", values)
    patch.setattr(coding, "BATCH_VALUES", 2 * values)
    patch.setattr(coding, "SLAB_BYTES", 20 * values)


@pytest.fixture(scope="module", params=["boxes", "runs", "masked", "bits"])
def stored(request):
    x = walk(SHAPE, () if request.param in ("runs", "bits") else (0, 1, 2))
    if request.param == "masked":
        x = np.ma.masked_array(x, normal(SHAPE, 1) > 1.5)
    with pytest.MonkeyPatch.context() as patch:
        cut_small(patch)
        blob = compress(x > 0, 0.5) if request.param == "bits" else compress(x, 3, effort=1)
    return blob, decompress(blob)


class Counting(io.BytesIO):
    count = 0

    def read(self, size=-1):
        data = super().read(size)
        self.count += len(data)
        return data


@seeded(40)
@given(basic_indices(SHAPE, allow_newaxis=True))
def test_a_tuple_indexes_as_numpy_does(stored, at):
    blob, whole = stored
    at = at if isinstance(at, tuple) else (at,)
    part, expected = decompress(blob, at=at), whole[at if ... in at else (*at, ...)]
    assert (type(part), part.shape) == (type(whole), expected.shape)
    assert part.tolist() == expected.tolist()


def test_a_lone_slice_or_index_is_of_the_flattened_array(stored):
    blob, whole = stored
    for at in (slice(990, 7010), slice(None, None, -7), slice(5, 5), slice(3, None, 10**30)):
        assert decompress(blob, at=at).tolist() == whole.ravel()[at].tolist()
    assert decompress(blob, at=-1).tolist() == whole.ravel().tolist()[-1]


@pytest.mark.parametrize(
    ("at", "kind", "message"),
    [
        ((13,), ValueError, r"at has 13, out of range for axis 0 of shape \(13, 30, 41\)"),
        ((0, 0, 0, 0), ValueError, "4 indices"),
        ((..., 0, ...), ValueError, "one ellipsis"),
        (([0, 1],), TypeError, "must be a slice or an index"),
        ((0, True), TypeError, "must be a slice or an index"),
        ((slice(0, 1, 0),), ValueError, "step cannot be zero"),
    ],
)
def test_a_bad_index_is_named(at, kind, message):
    with pytest.raises(kind, match=message):
        decompress(compress(np.zeros(SHAPE), 1), at=at)


def test_only_the_tiles_that_are_touched_are_read(monkeypatch):
    cut_small(monkeypatch)
    blob = compress(walk((40, 40, 40), (0, 1, 2)), 6, effort=1)
    whole, (layers, rows, columns) = decompress(blob), container_info(blob).tile_shape
    share = layers * rows * columns / whole.size
    for at, tiles in ((np.s_[39, 39, 39], 1), (np.s_[0, 0, ::39], 2), (np.s_[::39, ::-39, 5], 4)):
        file = Counting(blob)
        assert np.array_equal(decompress(file, at=at), whole[at])
        assert file.count < len(blob) * (1.3 * tiles * share + 0.03)
    damaged = bytearray(blob)
    damaged[100] ^= 1
    assert np.array_equal(decompress(damaged, at=np.s_[:, -1]), whole[:, -1])
    with pytest.raises(ValueError, match="checksum of the tile"):
        decompress(damaged, at=(0, 0, 0))


def test_the_format_page_is_enough_to_decode_boxes(monkeypatch):
    cut_small(monkeypatch, 500)
    agrees_with_the_page(compress(walk((3, 1, 37, 23), (2, 3)), 2, effort=1))


@pytest.mark.parametrize("gaps", [[-9999], [1e20, -9999, -8888]])
def test_scattered_gaps_do_not_hide_the_memory(gaps):
    x = walk((100, 100), (0, 1))
    x = np.where(normal(x.shape, 1) > 0.5, np.random.default_rng(2).choice(gaps, x.shape), x)
    assert container_info(compress(x, 4, missing=gaps, effort=1)).way == "field"


def test_axes_without_memory_are_cut_first(monkeypatch):
    monkeypatch.setattr(coding, "BOX_VALUES", 2000)
    noise = normal((8, 41, 51))
    blurred = noise[:, 1:, 1:] + noise[:, :-1, 1:] + noise[:, 1:, :-1] + noise[:, :-1, :-1]
    for x, expected in ((blurred, (1, 40, 50)), (blurred.transpose(1, 0, 2), (40, 1, 50))):
        info = container_info(compress(x.astype(np.float16), 2, effort=1))
        assert (info.way, info.tile_shape) == ("field", expected)
    info = container_info(compress(walk((9, 40, 50), ()), 1, effort=1))
    assert (info.way, info.tile_shape) == ("values", None)


@pytest.mark.parametrize("axes", [(), (0, 1)], ids=["runs", "boxes"])
def test_all_tiles_end_with_one_slope(monkeypatch, axes):
    cut_small(monkeypatch, 3000)
    x = np.concatenate([walk((50, 60), axes, k) * 2 ** (k // 4) for k in range(12)])
    _, x_hat = round_trip(x, rate=5, effort=1)
    errors = ((x - x_hat) ** 2).reshape(3, -1).mean(axis=1)
    assert errors.max() < 1.3 * errors.min()  # A rate for each tile would make it 16.
    _, x_hat = round_trip(x, distortion=0.01, effort=1)
    assert error(x, x_hat) > 0.0095
    assert np.abs(decompress(compress(x, max_error=0.1, effort=1)) - x.astype(float)).max() <= 0.1


def test_the_bytes_depend_on_neither_threads_nor_vectors():
    code = """
import sys, numpy as np, ldgmrd
coding = ldgmrd._sources.coding
coding.BLOCK_VALUES = coding.BOX_VALUES = coding.BATCH_VALUES = 1500
x = np.random.default_rng(0).laplace(size=(90, 100))
for data, rate in ((x, 0.7), (x, 5), (x > 1, 0.3), (x.cumsum(0).cumsum(1), 2)):
    blob = ldgmrd.compress(data, rate, effort=3, threads=int(sys.argv[1]))
    print(blob.hex(), ldgmrd.decompress(blob, threads=int(sys.argv[1])).tobytes().hex())
"""
    outputs = {
        subprocess.check_output(
            [sys.executable, "-c", code, str(threads)], env=os.environ | {"LDGMRD_SIMD": level}
        )
        for threads, level in zip((1, 7, 2), [*ldgmrd._core.simd_levels()] * 3, strict=False)
    }
    assert len(outputs) == 1
