import warnings

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ldgmrd import compress, container_info, decompress, theory


def biased(size, p, seed=0):
    return np.random.default_rng(seed).random(size) < p


def round_trip(x, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)
        blob = compress(x, threads=1, **options)
    x_hat, info = decompress(blob), container_info(blob)
    assert (x_hat.dtype, x_hat.shape, info.source) == (np.uint8, x.shape, "bits")
    assert info.errors == np.count_nonzero(x_hat != x)
    return info


@pytest.mark.parametrize(("p", "rate"), [(0.1, 0.2), (0.98, 0.07), (0.25, 0.62)])
def test_biased_bits_end_just_above_their_bound(p, rate):
    x = biased(2**16, p)
    info = round_trip(x, rate=rate)
    assert info.version == 3
    assert 0 < info.rate - theory.shannon_rate(info.distortion, p=x.mean()) < 0.03


@settings(max_examples=40)
@given(st.integers(1000, 6000), st.floats(0, 0.25), st.booleans(), st.floats(0.001, 1))
def test_any_bias_meets_any_target(size, p, flipped, target):
    x = biased(size, p) ^ flipped
    info = round_trip(x, rate=target, effort=2)
    assert info.container_bytes <= target * size / 8 * 1.001 + 100
    assert info.rate > target - 0.03 or info.errors == 0
    assert round_trip(x, distortion=target * p, effort=2).distortion <= target * p


def test_a_budget_above_the_entropy_is_lossless_and_not_spent():
    x = biased(2**16, 0.1)
    info = round_trip(x, rate=0.9)
    assert info.errors == 0
    assert info.container_bytes < x.size * theory.binary_entropy(x.mean()) / 8 + 100


def test_balanced_bits_keep_version_1():
    assert round_trip(biased(2**15, 0.5), rate=0.5, effort=1).version == 1
