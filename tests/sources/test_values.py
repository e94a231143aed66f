import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra import numpy as arrays

from ldgmrd import compress, container_info, decompress, theory
from ldgmrd._sources import coding
from value_cases import (
    FILL,
    awkward,
    error,
    gaussian_gap,
    normal,
    round_trip,
    rows_of_many_scales,
    sprinkled,
)

AWKWARD = awkward(2000)
ANY_ARRAY = arrays.arrays(
    arrays.floating_dtypes(sizes=(16, 32, 64))
    | arrays.integer_dtypes()
    | arrays.unsigned_integer_dtypes(),
    arrays.array_shapes(min_dims=0, min_side=0, max_side=12),
)


@pytest.fixture
def small_batches(monkeypatch):
    monkeypatch.setattr(coding, "BLOCK_VALUES", 2**12)
    monkeypatch.setattr(coding, "BATCH_VALUES", 2**13)


@pytest.mark.parametrize(
    ("rate", "effort", "most"), [(0.5, 5, 0.2), (2, 5, 0.2), (10, 4, 0.25), (3, 1, 0.45)]
)
def test_a_gaussian_ends_just_above_its_bound(rate, effort, most):
    x = normal(2**16).astype(np.float32)
    assert 0 < gaussian_gap(x, *round_trip(x, rate=rate, effort=effort)) < most


@pytest.mark.parametrize(("size", "most"), [(2**12, 0.8), (2**14, 0.27)])
def test_a_short_gaussian_pays_little_for_being_short(size, most):
    samples = (normal(size, seed).astype(np.float32) for seed in range(4))
    assert np.mean([gaussian_gap(x, *round_trip(x, rate=2, effort=5)) for x in samples]) < most


def test_a_laplace_source_ends_just_above_the_lower_bound_of_its_entropy():
    x = np.random.default_rng(0).laplace(size=2**16)
    blob, x_hat = round_trip(x, rate=4)
    entropy = 1 + math.log(2 * np.mean(np.abs(x)))
    bound = math.exp(2 * entropy) / (2 * math.pi * math.e) / 4 ** (8 * len(blob) / x.size)
    assert 0 < 10 * math.log10(error(x, x_hat) / bound) < 0.3


@pytest.mark.parametrize("name", AWKWARD)
def test_awkward_values_meet_every_target(name):
    x = AWKWARD[name]
    errors = []
    for rate in (0.3, 3, 8 * x.itemsize - 1):
        errors.append(container_info(round_trip(x, rate=rate)[0]).rms_error)
    assert errors == sorted(errors, reverse=True)
    for distortion in (0, min(errors[1], 1e150) ** 2):
        round_trip(x, distortion=distortion)


@settings(max_examples=150)
@given(ANY_ARRAY, st.floats(0, 1e300) | st.floats(0, 2))
def test_any_array_meets_any_distortion(x, distortion):
    round_trip(x, distortion=distortion)


@settings(max_examples=150)
@given(ANY_ARRAY, st.floats(0, 1))
def test_any_finite_array_meets_any_budget(x, share):
    x = np.where(np.abs(x.astype(float)) < 1e290, x, x.dtype.type(1)).astype(x.dtype)
    round_trip(x, rate=max(0.05, share * 8 * x.itemsize))


@pytest.mark.parametrize(("mean", "scale"), [(0, 1e-30), (0, 1e30), (-1e12, 1)])
def test_mean_and_scale_cost_almost_nothing(mean, scale):
    x = normal(2**14)
    usual = gaussian_gap(x, *round_trip(x, rate=2))
    moved = mean + scale * x
    assert gaussian_gap(moved, *round_trip(moved, rate=2)) == pytest.approx(usual, abs=0.15)


@pytest.mark.parametrize("stray", [FILL, -9999, 1e5 * normal(2**14, 3), np.nan])
def test_strays_cost_only_their_own_bits(stray):
    x = normal(2**14).astype(np.float32)
    spoilt = sprinkled(x, stray, 0.002).astype(np.float32)
    kept = spoilt == x
    usual = error(x, round_trip(x, rate=3)[1])
    x_hat = round_trip(spoilt, rate=3)[1]
    assert error(x[kept], x_hat[kept]) < 1.2 * usual
    assert error(spoilt, x_hat) < 1.2 * usual


def test_zeros_cost_their_entropy_and_stay_zeros():
    x = sprinkled(normal(2**15), 0, 0.9).astype(np.float32)
    x_hat = round_trip(x, rate=1.5)[1]
    assert not x_hat[x == 0].any()
    share = np.mean(x != 0)
    apart = share * theory.gaussian_distortion((1.5 - theory.binary_entropy(share)) / share)
    assert error(x, x_hat) < 2 * apart


def test_few_values_are_lossless_at_their_entropy():
    x = np.random.default_rng(0).choice([-3.5, 0.1, 0.7, 40], 2**14)
    blob, x_hat = round_trip(x, rate=5)
    assert np.array_equal(x, x_hat)
    assert len(blob) < 2 * x.size / 8 + 150


@pytest.mark.parametrize("transposed", [False, True])
def test_the_scales_of_rows_and_columns_are_used(transposed):
    x = rows_of_many_scales(128, 256)
    shuffled = np.random.default_rng(0).permutation(x.ravel())
    sizes = [len(round_trip(a, distortion=1e-4)[0]) for a in (x.T if transposed else x, shuffled)]
    assert 8 * (sizes[1] - sizes[0]) / x.size > 0.4


@pytest.mark.usefixtures("small_batches")
@pytest.mark.parametrize("target", [{"rate": 4}, {"distortion": 0.01}])
def test_a_drifting_scale_gets_one_slope(target):
    scales = 2.0 ** np.arange(6)
    x = normal((6, 2**12)) * scales[:, None]
    blob, x_hat = round_trip(x.ravel(), **target)
    errors = np.mean((x - x_hat.reshape(x.shape)) ** 2, axis=1)
    assert errors.max() < 1.25 * errors.min()
    # Reverse water-filling: every block has the same error.
    bound = np.mean(np.log2(scales**2 / errors.mean()) / 2)
    assert 0 < 8 * len(blob) / x.size - bound < 0.2


@pytest.mark.usefixtures("small_batches")
@pytest.mark.parametrize("target", [{"rate": 2}, {"distortion": 0.1}, {"distortion": 0}])
@pytest.mark.parametrize("odd", [0, np.nan, 1e6])
def test_batches_of_any_kind_meet_the_target_together(target, odd):
    x = normal(3 * 2**13).astype(np.float32)
    x[2**14 + 5 :] = odd
    round_trip(x, effort=1, **target)
    round_trip(x[::-1], effort=1, **target)


def test_a_float_array_of_zeros_and_ones_is_bits_unless_told():
    x = (normal(500) > 0).astype(np.float32)
    assert container_info(compress(x, 0.5)).source == "bits"
    for options in ({"rate": 3}, {"rate": 0.5, "source": "values"}):
        assert decompress(compress(x, **options)).dtype == np.float32


def test_the_summary_is_measured():
    x = 5 + normal(3000)
    blob, x_hat = round_trip(x, rate=2)
    info = container_info(blob)
    assert (info.version, info.dtype, info.rate) == (3, "<f8", 8 * len(blob) / x.size)
    assert info.distortion == pytest.approx(error(x, x_hat))
    assert info.signal_to_noise == pytest.approx(10 * math.log10(x.var() / info.distortion))


@pytest.mark.parametrize(
    ("x", "options", "message"),
    [
        (np.ones(3, complex), {"rate": 2}, r"complex; pass its parts"),
        (np.array([0.5, 2], object), {"rate": 2}, r"dtype object.*astype"),
        (np.arange(3), {"rate": 1}, r'x\[2\] is 2.*source="values"'),
        ([0.5], {"rate": 1, "source": "bits"}, r"x\[0\] is 0.5, but bits"),
        ([0.5], {"rate": 1, "source": "floats"}, "source must be"),
        ([0.5], {"rate": 0.04}, r"rate must be in \[0.05, 64\].*or a distortion"),
        (np.float16([0.5]), {"rate": 17}, r"rate must be in \[0.05, 16\]"),
        ([0.5], {"rate": math.nan}, "rate must be in"),
        ([0.5], {"distortion": -1}, "distortion must be in"),
        ([0.5], {"distortion": math.nan}, "distortion must be in"),
        (sprinkled(normal(4000), np.nan, 0.5), {"rate": 0.5}, "too low.*give a rate above 1"),
    ],
)
def test_bad_input_names_its_cause_and_remedy(x, options, message):
    with pytest.raises(ValueError, match=message):
        compress(x, **options)
