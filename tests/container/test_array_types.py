"""Arrays as other libraries make them."""

import array
import sys

import numpy as np
import pytest

import ldgmrd
from ldgmrd import compress, container_info, decompress
from ldgmrd._base import foreign
from page_checks import agrees_with_the_page
from value_cases import normal

NOISE = normal((30, 40))
SMOOTH = NOISE.cumsum(0).cumsum(1)
BOTH = pytest.mark.parametrize("x", [NOISE, SMOOTH], ids=["noise", "smooth"])
MASK = normal(NOISE.shape, 1) > 1


@pytest.fixture
def ml_dtypes():
    return pytest.importorskip("ml_dtypes")


class Tensor:
    """Has nothing but DLPack."""

    def __init__(self, held):
        self.__dlpack__, self.__dlpack_device__ = held.__dlpack__, held.__dlpack_device__


@pytest.mark.filterwarnings("ignore:the input is so biased")
@pytest.mark.parametrize("dtype", ["<f2", ">f4", "<f8", "g"])
@pytest.mark.parametrize("target", [{"rate": 1}, {"distortion": 0}])
def test_floats_that_are_zeros_and_ones_keep_their_dtype(dtype, target):
    for bits in (np.zeros(NOISE.shape), np.ones(NOISE.shape), NOISE > 0):
        blob = compress(bits.astype(dtype), **target)
        assert decompress(blob).dtype == dtype == np.dtype(container_info(blob).dtype)
        assert np.array_equal(decompress(blob), bits)


@BOTH
@pytest.mark.parametrize("dtype", [np.float32, ">f8", np.int16, np.uint8])
def test_a_masked_array_comes_back_masked_in_its_dtype(x, dtype):
    plain = np.interp(x, (x.min(), x.max()), (0, 100)).astype(dtype)
    masked = np.ma.masked_array(np.where(MASK, 255, plain).astype(dtype), MASK)
    for target in ({"distortion": 4}, {"rate": 1}, {"max_error": 0}):
        blob = compress(masked, effort=1, **target)
        back, info = decompress(blob), container_info(blob)
        assert (back.dtype, info.masked) == (dtype, True)
        assert np.array_equal(back.mask, MASK)
        assert info.distortion == pytest.approx(np.mean((back.astype(float) - plain) ** 2))
        assert back.max() <= 100
    assert back.tolist() == masked.tolist()
    assert compress(np.ma.masked_array(plain, MASK), max_error=0, effort=1) == blob


@pytest.mark.parametrize("mask", [np.ma.nomask, True, MASK], ids=["none", "all", "some"])
@pytest.mark.parametrize(
    "x", [NOISE > 0, np.zeros(NOISE.shape, np.int32), np.asfortranarray(NOISE)]
)
def test_any_mask_is_kept(x, mask):
    masked = np.ma.masked_array(x, mask)
    back = agrees_with_the_page(compress(masked, distortion=0))
    assert (back.dtype, back.tolist()) == (x.dtype, masked.tolist())
    assert np.array_equal(back.mask, np.ma.getmaskarray(masked))


@BOTH
def test_bfloat16_is_measured_after_rounding(x, ml_dtypes):
    x = x.astype(ml_dtypes.bfloat16)
    for target in ({"rate": 3}, {"distortion": 1e-4}, {"max_error": 0.01}, {"distortion": 0}):
        blob = compress(x, effort=1, **target)
        back, info = decompress(blob), container_info(blob)
        assert (back.dtype, info.dtype) == (x.dtype, "bfloat16")
        misses = np.abs(back.astype(float) - x.astype(float))
        assert info.max_error == misses.max() <= target.get("max_error", np.inf)
        assert np.mean(misses**2) <= target.get("distortion", np.inf)
    assert len(blob) < x.nbytes
    agrees_with_the_page(blob)


def test_bfloat16_names_the_package_that_it_needs(ml_dtypes, monkeypatch):
    blob = compress(NOISE.astype(ml_dtypes.bfloat16), 2, effort=1)
    monkeypatch.setitem(sys.modules, "ml_dtypes", None)
    assert container_info(blob).dtype == "bfloat16"
    with pytest.raises(ImportError, match=r"pip install.*ml.dtypes"):
        decompress(blob)


def test_tensors_and_typed_buffers_are_arrays():
    x = NOISE.astype(np.float32)
    blob = compress(x, 2, effort=1)
    assert compress(Tensor(x), 2, effort=1) == compress(memoryview(x), 2, effort=1) == blob
    assert compress(Tensor(np.asfortranarray(x)), 2, effort=1) == blob
    back = decompress(compress(array.array("h", [5, -300, 7]), max_error=0))
    assert (back.dtype, back.tolist()) == (np.int16, [5, -300, 7])


def test_a_tensor_of_bfloat16_is_taken_as_it_is(ml_dtypes):
    x = NOISE.astype(ml_dtypes.bfloat16)

    class Bfloat16Tensor:
        """NumPy exports none, so this relabels its uint16."""

        def __dlpack__(self, **_):
            capsule = x.view(np.uint16).__dlpack__()
            return foreign.relabelled(capsule, b"\x01\x10", b"\x04\x10")

    assert compress(Bfloat16Tensor(), 3, effort=1) == compress(x, 3, effort=1)


def test_a_tensor_that_cannot_be_read_says_why():
    class OnADevice:
        def __dlpack__(self, **_):
            raise BufferError("it is on another device")

    with pytest.raises(ValueError, match=r"another device.*move it to the CPU"):
        compress(OnADevice(), 2)


@pytest.mark.parametrize("name", ["float8_e4m3fn", "float8_e5m2", "int4"])
def test_other_dtypes_of_machine_learning_are_refused_with_a_remedy(ml_dtypes, name):
    with pytest.raises(ValueError, match=f"dtype {name} cannot be compressed; convert it"):
        compress(np.ones(5, getattr(ml_dtypes, name)), 2)


@pytest.mark.parametrize("dtype", ["M8[s]", "m8[s]", "U3", "S3", "V4", "f4,f4"])
@pytest.mark.parametrize("wrap", [np.asarray, np.ma.masked_array])
def test_other_dtypes_are_refused(dtype, wrap):
    with pytest.raises(ValueError, match="dtype"):
        compress(wrap(np.zeros(5, dtype)), 2)


@pytest.mark.filterwarnings("ignore:the input is so biased")
@pytest.mark.parametrize("threshold", [0, 1], ids=["balanced", "biased"])
def test_a_true_of_255_is_true(threshold):
    bits = threshold < NOISE
    loud = (bits.view(np.uint8) * 255).view(bool)
    for options in ({"rate": 0.4}, {"distortion": 0}, {"rate": 0.4, "source": "values"}):
        assert compress(loud, effort=1, **options) == compress(bits, effort=1, **options)
    masked = np.ma.masked_array(NOISE, loud)
    assert np.array_equal(decompress(compress(masked, 3, effort=1)).mask, bits)
    graph = ldgmrd.Graph.tuned(bits.size, 0.5)
    assert np.array_equal(*(ldgmrd.encode(x.ravel(), graph, effort=1).bits for x in (loud, bits)))


@pytest.mark.parametrize(
    "target", [{"rate": 1.5}, {"distortion": 0.6}, {"max_error": 1}, {"rate": 1, "missing": 7}]
)
def test_integers_are_values_when_the_target_can_only_mean_that(target):
    for x in ((9 * NOISE).astype(np.int16), np.zeros(50, np.int16)):
        blob = compress(x, effort=1, **target)
        assert (container_info(blob).source, decompress(blob).dtype) == ("values", np.int16)


@BOTH
def test_the_order_in_memory_changes_nothing(x):
    blob = compress(x, max_error=0.01, effort=1)
    for same in (np.asfortranarray(x), np.repeat(x, 2, axis=1)[:, ::2], x[::-1].copy()[::-1]):
        assert compress(same, max_error=0.01, effort=1) == blob


@pytest.mark.parametrize(
    ("x", "options", "message"),
    [
        ([0.5], {"max_error": -1}, "max_error must be in"),
        ([0.5], {"max_error": np.inf}, "max_error must be"),
        (np.uint8([3]), {"rate": 2, "missing": -1}, "missing has -1, which an array of uint8"),
        (np.int16([3]), {"rate": 2, "missing": 0.5}, "missing has 0.5, which an array of int16"),
        (np.float16([3]), {"rate": 2, "missing": 1e20}, "which an array of float16 cannot"),
        ([0, 1], {"max_error": 0, "source": "bits"}, "are for values"),
        (normal(4000), {"rate": 1, "max_error": 0.01}, "too low for a max_error of 0.01"),
    ],
)
def test_a_bad_rule_is_named(x, options, message):
    with pytest.raises(ValueError, match=message):
        compress(x, effort=1, **options)


def test_missing_keeps_every_digit_of_a_wide_integer():
    gap = -(2**63) + 2
    x = np.where(MASK, gap, 1000 * NOISE.round(2).astype(np.int64))
    assert np.array_equal(decompress(compress(x, 3, missing=gap, effort=1)) == gap, MASK)
