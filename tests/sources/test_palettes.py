"""Floats that were once integers: counts, rounded decimals and packed numbers."""

import ml_dtypes
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ldgmrd import container_info
from page_checks import agrees_with_the_page
from tile_cases import kept_promises, smooth
from value_cases import normal

COUNTS = np.rint(40 * smooth((100, 120))).astype(np.int16)


def size(x, **target):
    return len(kept_promises(x, **target)[0])


@pytest.mark.parametrize(
    ("x", "bits_a_level"),
    [
        (COUNTS.astype(np.float32), 1),
        (COUNTS / 100, 8),
        ((COUNTS * np.float32(0.00183) + np.float32(261.4)).astype(">f4"), 3),
        (COUNTS.astype(np.int32) * 257, 1),
        (np.exp(COUNTS / 50), 56),
    ],
    ids=["counts", "decimals", "packed", "scaled integers", "logarithmic"],
)
def test_values_from_integers_take_what_the_integers_do(x, bits_a_level):
    table = bits_a_level * len(np.unique(x)) / 8
    assert size(x, max_error=0) < size(COUNTS, max_error=0) + table


@pytest.mark.parametrize(("bound", "merged"), [(0.01, 1), (0.047, 1), (0.06, 2), (0.11, 3)])
def test_a_bound_merges_as_many_neighbours_as_it_can(bound, merged):
    x = (COUNTS / 10 + 280).astype(np.float32)
    assert size(x, max_error=bound) < size((COUNTS - COUNTS.min()) // merged, max_error=0) + 50


def test_a_budget_or_a_ceiling_finds_the_lossless_code():
    x = COUNTS.astype(np.float32) / 8
    lossless = size(x, max_error=0)
    assert container_info(kept_promises(x, 8.1 * lossless / x.size)[0]).max_error == 0
    assert size(x, distortion=1e-6) == lossless


def test_the_signs_of_zeros_come_back():
    x = np.round(4 * smooth((100, 120)), 1)
    assert 0 < np.signbit(x[x == 0]).mean() < 1
    assert size(x, max_error=0) < 1.15 * size(np.rint(10 * x).astype(np.int16), max_error=0)


def test_no_level_is_a_missing_value_between_two_others():
    x = COUNTS.astype(np.float32)
    kept_promises(x, max_error=0.5, missing=[-2.5, -1.5, -0.5, 0.5, 1.5, 7])


@settings(max_examples=60)
@given(
    st.sampled_from([np.float32, np.float64, np.int64, ml_dtypes.bfloat16]),
    st.sampled_from([(600,), (24, 30), (7, 9, 11)]),
    st.sampled_from([3, 0.1, 1 / 3, 1e-30, 1e12]),
    st.sampled_from([0, 0.3, 0.5, 0.8, 1, 1.6]),
    st.sets(st.sampled_from(["offset", "nan", "mask", "missing", "stray", "far"])),
)
def test_any_grid_keeps_every_promise(dtype, shape, step, bound, extras):
    x = (np.rint(15 * smooth(shape)) + 1000.3 * ("offset" in extras)) * step
    x[(normal(shape, 1) > 2) & ("stray" in extras)] += step / 7
    x.flat[5] += 1e5 * step * ("far" in extras)
    x = x.astype(dtype)
    if "nan" in extras and dtype is not np.int64:
        x[smooth(shape, 2) > 1] = np.nan
    rules = {"missing": [x.flat[np.nanargmin(np.abs(x.astype(float)))].item()]}
    if "mask" in extras:
        x = np.ma.masked_array(x, smooth(shape, 3) > 1)
    blob, _ = kept_promises(x, max_error=bound * step, **rules if "missing" in extras else {})
    agrees_with_the_page(blob)
