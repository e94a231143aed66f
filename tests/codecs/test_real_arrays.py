"""Gaps, fill values, edges and filters, in both of Zarr's formats and through xarray."""

import array
import json
import zlib
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays

import ldgmrd
from file_helpers import seeded
from value_cases import error, normal

numcodecs = pytest.importorskip("numcodecs")
zarr = pytest.importorskip("zarr", minversion="3.1.3")

GOLDEN = Path(__file__).parents[1] / "golden"
pytestmark = pytest.mark.filterwarnings("ignore::zarr.errors.ZarrUserWarning")
both_formats = pytest.mark.parametrize("version", [2, 3])


def noise(shape):
    return (280 + 10 * normal(shape)).astype(np.float32)


def waves(shape):
    row, column = np.indices(shape)
    return (280 + 10 * np.sin(row / 9) * np.cos(column / 14) + normal(shape) / 4).astype("f4")


both_kinds = pytest.mark.parametrize("make", [noise, waves])


def codec(**target):
    return numcodecs.get_codec({"id": "ldgmrd", "effort": 1, **target})


def encoding(version, **target):
    if version == 2:
        return {"compressors": [codec(**target)]}
    serializer = {"name": "ldgmrd", "configuration": {"effort": 1, **target}}
    return {"serializer": serializer, "compressors": None}


def through_zarr(x, version, target, store=None, **options):
    store = {} if store is None else store
    options = {"shape": x.shape, "chunks": x.shape, "dtype": x.dtype} | options
    zarr.create_array(store, zarr_format=version, **encoding(version, **target), **options)[...] = x
    return zarr.open_array(store)[...]


def chunk_sizes(store):
    return [len(data) for key, data in store.items() if key[-1].isdigit()]


@both_formats
@both_kinds
def test_max_error_and_missing_hold_in_a_store(version, make):
    x = make((50, 70))
    x[::7, ::5], x[20:30, 30:50] = 280, 275
    target = {"max_error": 2, "missing": [275, np.float32(280), np.nan]}
    back = through_zarr(x, version, target, chunks=(40, 40))
    assert 1 < np.abs(back - x).max() <= 2
    for number in (275, 280):
        assert np.array_equal(back == number, x == number)


def test_a_configuration_is_plain_json_and_names_only_what_was_given():
    assert codec(rate=3).get_config() == {"id": "ldgmrd", "rate": 3, "effort": 1, "seed": 0}
    for missing, kept in [(np.int16(-9), -9), ((2**63 + 1, 0.5, np.inf), [2**63 + 1, 0.5])]:
        config = codec(max_error=1, missing=missing).get_config()
        assert json.loads(json.dumps(config, allow_nan=False))["missing"] == kept
        assert numcodecs.get_codec(config).get_config() == config
    with pytest.raises(TypeError, match="missing must be a number"):
        codec(rate=3, missing="-9999")


@both_formats
@both_kinds
@pytest.mark.parametrize(("dtype", "fill"), [(np.uint16, 0), (np.uint8, 255)])
def test_no_count_comes_back_as_the_fill_value(version, make, dtype, fill):
    counts = np.clip(make((60, 90)) - 275, 1, 200).astype(dtype)
    x = counts if fill == 0 else fill - counts
    x[10:30, 20:50] = fill
    back = through_zarr(x, version, {"rate": 0.7}, fill_value=fill)
    assert np.array_equal(back == fill, x == fill)
    assert 0 < error(x, back) < counts.var() / 2


def test_scattered_ends_are_not_guessed_to_be_a_fill_value():
    x = np.random.default_rng(0).integers(1, 5, (60, 90), np.uint8)
    assert codec(rate=1).encode(x) == ldgmrd.compress(x, rate=1, effort=1, source="values")


@both_formats
def test_a_zero_among_the_others_is_data(version):
    x = np.round(3 * normal((60, 90))).astype(np.int16)
    assert error(x, through_zarr(x, version, {"rate": 0.5})) < 0.6 * x.var()  # The bound is 0.5.


@both_formats
@both_kinds
@pytest.mark.parametrize("fill", [0, 280, np.nan])
def test_the_ceiling_holds_for_the_real_entries_of_every_chunk(version, make, fill):
    x = make((61, 100))
    order = {"order": "F"} if version == 2 and fill == 280 else {}
    back = through_zarr(x, version, {"distortion": 0.01}, chunks=(30, 90), fill_value=fill, **order)
    for rows in (slice(0, 30), slice(30, 60), slice(60, 61)):
        for columns in (slice(0, 90), slice(90, 100)):
            assert error(x[rows, columns], back[rows, columns]) <= 0.01
    assert error(x, back) > 0.008


@both_formats
@pytest.mark.parametrize("length", [40, 78, 79])
def test_the_ceiling_holds_at_the_end_of_a_line(version, length):
    x = noise(length)
    back = through_zarr(x, version, {"distortion": 4}, chunks=(40,), fill_value=280)
    assert all(error(x[at:][:40], back[at:][:40]) <= 4 for at in range(0, length, 40))


@both_formats
def test_an_edge_chunk_keeps_its_budget_and_its_fill_value(version):
    x, store = noise((70, 64)), {}
    back = through_zarr(x, version, {"rate": 2}, store, chunks=(40, 64), fill_value=281)
    assert max(chunk_sizes(store)) <= 2 * 40 * 64 / 8 * 1.001 + 100
    assert error(x[40:], back[40:]) < error(x[:40], back[:40]) / 1.5
    grown = zarr.open_array(store)
    grown.resize((80, 64))
    assert (grown[70:] == 281).all()


@seeded(60)
@given(
    arrays(st.sampled_from(["u1", ">i2", "<f4", ">f8", "?"]), array_shapes(min_dims=0, max_side=4)),
    st.booleans(),
)
def test_whatever_looks_like_padding_comes_back_bit_for_bit(x, transposed):
    x = x.T if transposed else x
    back = codec(distortion=0).decode(codec(distortion=0).encode(x))
    assert (back.dtype, back.shape, back.tobytes()) == (x.dtype, x.shape, x.tobytes())


def test_stored_chunks_open_as_the_format_says():
    container = (GOLDEN / "blocks" / "rows_and_columns.ldgm").read_bytes()
    box = ldgmrd.decompress(container)
    sides = np.add(box.shape, (2, 1)).astype("<u8")
    head = b"P" + bytes([2, box.itemsize]) + sides.tobytes() + np.array(7, box.dtype).tobytes()
    padded = head + zlib.crc32(head).to_bytes(4, "little") + container
    chunk = np.pad(box, ((0, 2), (0, 1)), constant_values=7)
    for data, expected in [(b"F" + container, box.T), (padded, chunk), (b"F" + padded, chunk.T)]:
        assert np.array_equal(codec(rate=1).decode(data), expected)


def test_a_chunk_that_a_filter_flattened_in_an_earlier_release_opens():
    x, store, chain = waves((20, 30)), {}, filters(3, "fixedscaleoffset", **PACKING)
    back = through_zarr(x, 3, {"distortion": 0}, store, filters=chain)
    flat = ldgmrd.decompress(store["c/0/0"].to_bytes()).ravel()
    store["c/0/0"] = store["c/0/0"].from_bytes(ldgmrd.compress(flat, distortion=0, source="values"))
    assert np.array_equal(zarr.open_array(store)[:], back)
    store["c/0/0"] = store["c/0/0"].from_bytes(codec(distortion=0).encode(flat[1:]))
    with pytest.raises(ValueError, match=r"a chunk has shape \(599,\)"):
        zarr.open_array(store)[:]


def test_any_damage_to_the_padding_is_noticed():
    blob = codec(distortion=0).encode(np.pad(noise((3, 4)), ((0, 2), (0, 1))))
    assert blob[:19] == b"P\2\4" + 2 * (5).to_bytes(8, "little")
    for at in range(27):
        for damaged in (blob[:at], blob[:at] + bytes([blob[at] ^ 1]) + blob[at + 1 :]):
            with pytest.raises(ValueError, match=r"damaged|container|empty"):
                codec(distortion=0).decode(damaged)


def filters(version, name, **options):
    if version == 2:
        return [numcodecs.get_codec({"id": name, **options})]
    return [{"name": f"numcodecs.{name}", "configuration": options}]


PACKING = {"offset": 280, "scale": 100, "dtype": "<f4", "astype": "<i2"}


@pytest.mark.parametrize(
    ("version", "name", "options", "bound"),
    [
        (2, "fixedscaleoffset", PACKING, 10),
        (3, "fixedscaleoffset", PACKING, 10),
        (2, "quantize", {"digits": 2, "dtype": "<f4"}, 0.1),
        (3, "quantize", {"digits": 2, "dtype": "<f4"}, 0.1),
        (3, "bitround", {"keepbits": 16}, 0.1),
        (3, "astype", {"encode_dtype": "<f8", "decode_dtype": "<f4"}, 0.1),
    ],
)
def test_filters_that_keep_values_apart_work(version, name, options, bound):
    x, chain = waves((50, 60)), filters(version, name, **options)
    back = through_zarr(x, version, {"max_error": bound}, chunks=(30, 60), filters=chain)
    assert 0.05 < np.abs(back - x).max() < 0.106


@pytest.mark.parametrize(
    ("name", "options", "x"),
    [
        ("delta", {"dtype": "<i4"}, waves((20, 30)).astype("<i4")),
        ("delta", {"dtype": "<i4", "astype": "<i2"}, waves((20, 30)).astype("<i4")),
        ("packbits", {}, noise((20, 30)) > 280),
    ],
)
def test_filters_that_would_spread_errors_are_refused_unless_there_are_none(name, options, x):
    store, chain = {}, filters(3, name, **options)
    with pytest.raises(ValueError, match="a filter such as Delta"):
        through_zarr(x, 3, {"rate": 2}, store, filters=chain)
    assert chunk_sizes(store) == []
    assert np.array_equal(through_zarr(x, 3, {"distortion": 0}, filters=chain), x)


@pytest.mark.parametrize("dtype", ["complex64", "datetime64[s]", "U4"])
@pytest.mark.parametrize("shards", [None, (8,)])
@pytest.mark.filterwarnings("ignore::zarr.errors.UnstableSpecificationWarning")
def test_a_dtype_is_refused_when_the_array_is_created(dtype, shards):
    store, options = {}, encoding(3, rate=2)
    with pytest.raises(ValueError, match="cannot be compressed"):
        zarr.create_array(store, shape=(8,), chunks=(4,), shards=shards, dtype=dtype, **options)
    assert store == {}


@pytest.mark.parametrize("shards", [None, (8,)])
@pytest.mark.filterwarnings("ignore::zarr.errors.UnstableSpecificationWarning")
def test_a_store_opens_whose_filter_converts_a_refused_dtype(shards):
    x, store = (np.arange(8) ** 9).astype("datetime64[s]"), {}
    options = encoding(3, distortion=0, effort=5, seed=0) | {"chunks": (4,), "shards": shards}
    chain = filters(3, "astype", encode_dtype="int64", decode_dtype=str(x.dtype))
    zarr.create_array(store, data=x, filters=chain, **options)
    assert np.array_equal(zarr.open_array(store)[:], x)
    with pytest.raises(ValueError, match="cannot be compressed"):
        zarr.create_array({}, data=x, **options)


@both_formats
def test_a_true_of_255_is_true(version):
    x = np.pad(noise((20, 30)) > 280, ((0, 2), (0, 0)), constant_values=True)
    odd = (x * np.uint8(255)).view(bool)
    assert through_zarr(odd, version, {"distortion": 0}).tobytes() == x.tobytes()


class Tensor:
    def __init__(self, x):
        self.__dlpack__, self.__dlpack_device__ = x.__dlpack__, x.__dlpack_device__


def test_numcodecs_takes_typed_buffers_and_tensors():
    x, lossy = noise(300), codec(rate=4)
    for given_as in (array.array("f", x), memoryview(x), memoryview(x.tobytes()).cast("f")):
        assert lossy.encode(given_as) == lossy.encode(Tensor(x)) == lossy.encode(x)
    assert lossy.encode(array.array("B", range(99))) == lossy.encode(np.arange(99, dtype="u1"))
    for untyped in (bytearray(8), memoryview(bytes(8)), [1.0, 2.0]):
        with pytest.raises(TypeError, match="needs an array"):
            lossy.encode(untyped)


def test_numcodecs_takes_bfloat16_and_masks():
    ml_dtypes = pytest.importorskip("ml_dtypes")
    x, bounded = np.pad(normal((20, 30)), (0, 2)).astype(ml_dtypes.bfloat16), codec(max_error=0.1)
    back = bounded.decode(bounded.encode(x))
    assert back.dtype == x.dtype
    assert 0 < np.abs(back.astype(float) - x.astype(float)).max() <= 0.1
    with pytest.raises(ValueError, match=r"float8_e4m3fn cannot be compressed"):
        bounded.encode(x.astype(ml_dtypes.float8_e4m3fn))
    masked = np.ma.masked_greater(noise((20, 30)), 290)
    assert np.array_equal(bounded.decode(bounded.encode(masked)).mask, masked.mask)


@both_kinds
@pytest.mark.parametrize(("version", "shards"), [(2, None), (3, None), (3, (60, 100))])
@pytest.mark.parametrize(
    "packing",
    [
        {"_FillValue": -9999.0},
        {"_FillValue": -32767, "dtype": "int16", "scale_factor": 0.01, "add_offset": 280.0},
    ],
    ids=["floats", "packed"],
)
def test_gaps_survive_xarray_with_dask(make, version, shards, packing, tmp_path):
    xarray = pytest.importorskip("xarray")
    pytest.importorskip("dask.array")
    x = make((70, 100))
    x.flat[[5, 77, 3000, 4321, 6999]] = np.nan
    ceiling = 0.25 / packing.get("scale_factor", 1) ** 2
    options = encoding(version, distortion=ceiling) | packing | {"chunks": (30, 100)}
    options |= {"shards": shards} if shards else {}
    data = xarray.Dataset({"t": (("y", "x"), x)}).chunk({"y": 60})
    data.to_zarr(tmp_path, zarr_format=version, encoding={"t": options}, consolidated=False)
    back = xarray.open_zarr(tmp_path, consolidated=False).t.compute().to_numpy()
    assert np.array_equal(np.isnan(back), np.isnan(x))
    assert 0.15 < np.nanmean((back - x) ** 2) < 0.2505  # Packing adds an error of its own.
