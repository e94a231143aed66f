import math
from itertools import pairwise

import ml_dtypes
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra import numpy as arrays

from ldgmrd import compress, container_info
from tile_cases import awkward_fields, kept_promises, smooth
from value_cases import awkward, error, normal

CASES = {f"{name} noise": np.asarray(x) for name, x in awkward(500).items()}
CASES |= awkward_fields((24, 40)) | {"bfloat16": smooth((24, 40)).astype(ml_dtypes.bfloat16)}
DTYPES = (
    arrays.floating_dtypes(sizes=(16, 32, 64))
    | arrays.integer_dtypes()
    | arrays.unsigned_integer_dtypes()
)


def spread(x):
    finite = x[np.isfinite(x)].astype(float)
    return float(np.subtract(*np.percentile(finite, [95, 5]))) if finite.size else 1


@pytest.mark.parametrize("name", CASES)
def test_awkward_arrays_keep_any_bound(name):
    x = CASES[name]
    sizes = [len(kept_promises(x, max_error=s * spread(x))[0]) for s in (0, 1e-6, 1e-3, 0.05, 2)]
    assert all(looser <= 1.02 * tighter + 16 for tighter, looser in pairwise(sizes))


@settings(max_examples=150)
@given(
    arrays.arrays(DTYPES, arrays.array_shapes(min_dims=0, min_side=0, max_side=8)),
    st.floats(0, 1e300) | st.floats(0, 4),
    st.none() | st.floats(0, 4),
)
def test_any_array_keeps_any_bound(x, bound, distortion):
    kept_promises(x, distortion=distortion, max_error=bound)


@settings(max_examples=60)
@given(DTYPES, st.sampled_from([(300,), (2, 150), (90, 1, 3), (6, 7, 8)]), st.data())
def test_any_field_keeps_any_bound(dtype, shape, data):
    limits = np.finfo(dtype) if dtype.kind == "f" else np.iinfo(dtype)
    size = float(limits.max) ** data.draw(st.floats(-1 if dtype.kind == "f" else 0.2, 1)) / 16
    x = (size * (smooth(shape) + data.draw(st.sampled_from([0, 8])))).clip(limits.min).astype(dtype)
    kept_promises(x, max_error=size * 2 ** data.draw(st.floats(-30, 1)))


@pytest.mark.parametrize("bound", [0.01, 0.3])
def test_noise_costs_what_rounding_to_the_widest_grid_does(bound):
    x = normal(2**14).astype(np.float32)
    _, counts = np.unique(np.round(x / (2 * bound)), return_counts=True)
    entropy = -np.sum(counts * np.log2(counts / x.size)) / 8
    assert len(kept_promises(x, max_error=bound)[0]) < entropy + 120


def test_a_field_costs_little_more_than_its_innovations():
    steps = normal(2**14)
    blob, _ = kept_promises(np.cumsum(steps), max_error=0.05, effort=5)
    least = math.log2(math.sqrt(2 * math.pi * math.e) / (2 * 0.05))
    assert least < 8 * len(blob) / steps.size < least + 0.4


@pytest.mark.parametrize("x", [normal(4000), 30 * smooth((50, 80))], ids=["noise", "field"])
def test_a_bound_and_a_distortion_both_hold(x):
    alone, x_hat = kept_promises(x, max_error=0.1)
    usual = error(x, x_hat)
    assert kept_promises(x, distortion=1.01 * usual, max_error=0.1)[0] == alone
    for share in (0.9, 0.5, 0.05):
        blob, _ = kept_promises(x, distortion=share * usual, max_error=0.1)
        assert 8 * (len(blob) - len(alone)) / x.size < 0.25 - math.log2(share) / 2


@pytest.mark.parametrize("x", [normal(4000), 30 * smooth((50, 80))], ids=["noise", "field"])
def test_a_budget_beyond_what_a_bound_needs_is_spent_on_the_mean(x):
    alone, x_hat = kept_promises(x, max_error=0.1)
    least = 8 * len(alone) / x.size
    kept_promises(x, least, max_error=0.1)
    errors = [error(x, x_hat)]
    for rate in (least + 0.3, least + 1.5):
        _, x_hat = kept_promises(x, rate, max_error=0.1)
        errors.append(error(x, x_hat))
    assert errors[0] > 1.3 * errors[1] > 1.3 * 4 * errors[2]
    with pytest.raises(ValueError, match=r"too low for a max_error of 0\.1; give a rate above"):
        compress(x, least - 0.5, max_error=0.1, effort=3)


def test_a_lossless_field_is_far_below_the_entropy_of_its_values():
    x = (500 * smooth((64, 64))).astype(np.int16)
    blob, _ = kept_promises(x, max_error=0)
    assert container_info(blob).way == "field"
    assert len(blob) < 0.75 * len(
        kept_promises(np.random.default_rng(0).permutation(x.ravel()), max_error=0)[0]
    )


@pytest.mark.parametrize("spare", [0.04, 0.15, 0.6])
@pytest.mark.parametrize(
    ("x", "bound"),
    [
        ((300 * normal(20_000)).astype(np.int16), 2),
        (np.where(normal(20_000, 1) > 1, normal(20_000), 0), 0.02),
        (np.ma.masked_greater(np.rint(40 * smooth((100, 200))), 60), 0.5),
        (np.where(smooth((100, 200), 1) > 1, np.nan, smooth((100, 200))), 1e-3),
    ],
    ids=["integers", "sparse", "masked counts", "field"],
)
def test_a_budget_just_above_what_a_bound_needs_is_used(x, bound, spare):
    alone, _ = kept_promises(x, max_error=bound)
    blob, _ = kept_promises(x, 8 * len(alone) / x.size + spare, max_error=bound)
    assert container_info(blob).distortion < container_info(alone).distortion


@pytest.mark.parametrize("lacking", [0.1, 1, 3, 6])
@pytest.mark.parametrize("offset", [0, 280])
def test_a_budget_just_below_lossless_is_used(lacking, offset):
    x = smooth((60, 80)) + offset
    kept_promises(x, 8 * len(kept_promises(x, max_error=0)[0]) / x.size - lacking)


def test_a_budget_that_a_bound_below_the_grain_needs_alone_is_enough():
    x = np.where(smooth((60, 100), 1) > 1, -9999, np.copysign(0, smooth((60, 100)))).astype("f4")
    alone, _ = kept_promises(x, max_error=1e-300)
    assert kept_promises(x, 8 * len(alone) / x.size, max_error=1e-300)[0] == alone
