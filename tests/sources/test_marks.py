import numpy as np
import pytest

from ldgmrd import container_info
from tile_cases import kept_promises, smooth
from value_cases import error, normal, sprinkled

SHAPE = 48, 64
LAND = smooth(SHAPE, 1) > 0.7
either_way = pytest.mark.parametrize("x", [normal(SHAPE), smooth(SHAPE)], ids=["noise", "field"])
any_target = pytest.mark.parametrize(
    "target", [{"rate": 1.5}, {"distortion": 20}, {"max_error": 6}], ids=lambda t: next(iter(t))
)


@either_way
@any_target
@pytest.mark.parametrize("dtype", [np.float32, np.float16, np.int8])
def test_missing_values_amid_the_others_are_kept_and_never_made(x, target, dtype):
    kept_promises(np.round(10 * x).astype(dtype), missing=[0, 1, -7], **target)


@either_way
@any_target
def test_a_hole_costs_the_same_however_it_is_spelled(x, target):
    x = (280 + 30 * x).astype(np.float32)
    blob, x_hat = kept_promises(np.where(LAND, np.float32("nan"), x), **target)
    for other, rules in [
        (np.where(LAND, np.float32(-9999), x), {"missing": -9999}),
        (np.ma.array(x, mask=LAND), {}),
    ]:
        same, y_hat = kept_promises(other, **target, **rules)
        assert len(same) == pytest.approx(len(blob), abs=8, rel=0.03)
        assert error(x[~LAND], y_hat[~LAND]) == pytest.approx(error(x[~LAND], x_hat[~LAND]), 0.1)


@either_way
@pytest.mark.parametrize("count", [1, 5, 600])
@pytest.mark.parametrize(("dtype", "far"), [("f4", -9999), ("f4", 1e20), ("i2", -32767), ("u2", 0)])
def test_a_far_end_is_kept_unasked(x, count, dtype, far):
    x = (280 + 10 * x).astype(dtype)
    x.flat[np.random.default_rng(0).choice(x.size, count, replace=False)] = far
    _, x_hat = kept_promises(x, 1.5)
    assert np.array_equal(x_hat == far, x == far)


@pytest.mark.parametrize("rules", [{}, {"fill": -9999}])
def test_what_was_not_asked_for_gives_way_to_a_budget(rules):
    x = sprinkled(normal(4000), -9999, 0.5).astype(np.float32)
    kept_promises(x, 0.4, **rules)
    with pytest.raises(ValueError, match="where the missing entries are; give a rate above 1"):
        kept_promises(x, 0.4, missing=-9999)


@either_way
@pytest.mark.parametrize(("dtype", "fill"), [("u2", 0), ("u1", 255), ("i2", 0)])
def test_a_region_of_the_fill_value_is_missing(x, dtype, fill):
    x = np.round(20 * x) if dtype == "i2" else np.abs(fill - 1 - np.abs(np.round(40 * x))) + 1
    x = np.where(LAND, fill, np.clip(x, -99, 254)).astype(dtype)
    _, x_hat = kept_promises(x, 1, fill=fill)
    assert np.array_equal(x_hat == fill, x == fill)


def test_a_fill_value_that_is_scattered_like_the_others_is_data():
    x = np.round(3 * normal(SHAPE)).astype(np.int16)
    assert kept_promises(x, 1, fill=0)[0] == kept_promises(x, 1)[0]


def test_every_pattern_of_nan_comes_back():
    x = smooth(SHAPE).astype(np.float32)
    x[LAND] = np.nan
    x.view(np.uint32)[::5, ::7] = 0xFF800000 + np.arange(100, dtype=np.uint32).reshape(10, 10)
    kept_promises(x, 3)


def test_a_coast_costs_far_less_than_its_entropy():
    y, x = np.ogrid[:200, :300]
    land = np.sin(x / 17) + np.cos(y / 11 + x / 40) > 0.3
    blob, _ = kept_promises(np.where(land, np.nan, 1.5), distortion=0)
    assert 8 * len(blob) < 0.1 * land.size


@pytest.mark.parametrize(
    ("stray", "share", "bits"), [(1e3 * normal((96, 96), 2), 0.003, 70), (0, 0.05, 14)]
)
def test_spikes_and_dropouts_do_not_ring(stray, share, bits):
    x = smooth((96, 96)).astype(np.float32)
    spoilt = sprinkled(x, stray, share).astype(np.float32)
    clean, blob = (kept_promises(a, distortion=1e-4)[0] for a in (x, spoilt))
    assert container_info(blob).way == "field"
    assert 8 * (len(blob) - len(clean)) < bits * np.count_nonzero(spoilt != x)
