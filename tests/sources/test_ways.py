"""The choice between values and a field, and the targets when it is a field."""

import numpy as np
import pytest

import reference_container
from ldgmrd import compress, container_info
from ldgmrd._sources import coding
from tile_cases import awkward_fields, kept_promises, smooth
from value_cases import awkward, error, normal, sprinkled

FIELDS = awkward_fields((40, 60))
SMALL = awkward_fields((5, 8, 12)) | {"row": np.abs(smooth(400)), "flat": smooth((20, 21))}
SMALL |= {f"{name} noise": np.asarray(x) for name, x in awkward(250).items()}


@pytest.mark.parametrize("name", FIELDS)
def test_awkward_fields_meet_every_target(name):
    x = FIELDS[name]
    rates = 0.5, 3, 8 * x.itemsize - 2
    errors = [container_info(kept_promises(x, rate)[0]).rms_error for rate in rates]
    assert errors == sorted(errors, reverse=True)
    for distortion in (0, min(errors[1], 1e150) ** 2):
        kept_promises(x, distortion=distortion)


@pytest.mark.parametrize("target", [{"rate": 2}, {"distortion": 1e-3}, {"max_error": 0.03}])
def test_memory_is_used_where_there_is_any(target):
    x = smooth((64, 64))
    shuffled = np.random.default_rng(0).permutation(x.ravel()).reshape(x.shape)
    field, noise = (container_info(compress(a, effort=1, **target)) for a in (x, shuffled))
    assert (field.way, noise.way) == ("field", "values")
    assert field.distortion * 4**field.rate < noise.distortion * 4**noise.rate / 30


def test_few_values_with_a_little_memory_stay_lossless_at_their_entropy():
    picks = np.random.default_rng(0).integers(4, size=2**13)
    x = np.array([-3.5, 0.1, 0.7, 40])[sprinkled(picks, np.roll(picks, 1), 0.3)]
    blob, x_hat = kept_promises(x, 2.1)
    assert np.array_equal(x, x_hat)
    assert len(blob) < 2 * x.size / 8 + 100
    kept_promises(x, 1.8)


@pytest.mark.parametrize("rate", [0.43, 0.47, 0.51])
def test_a_budget_is_spent_where_the_size_jumps_with_the_noise(rate):
    kept_promises(awkward_fields((120, 110))["spikes"], rate, effort=1)


@pytest.mark.parametrize(("shape", "effort"), [((500, 3), 1), ((3, 700), 3)])
def test_a_budget_is_spent_where_forecasts_fail(shape, effort):
    ramp = np.arange(np.prod(shape), dtype=np.float32).reshape(shape)
    kept_promises(ramp, 6, effort=effort, missing=[1205, 1039])


def test_a_frequent_value_is_not_marked_beyond_the_budget():
    kept_promises(awkward_fields((4, 5, 6, 7))["fill values"], 0.116, effort=2)


def test_a_map_of_labels_costs_little_more_than_its_outlines():
    y, x = np.ogrid[:128, :128]
    labels = ((y + x // 9) // 20 * 37 + (x + y // 5) // 30 * 101).astype(np.uint16) % 251
    blob, x_hat = kept_promises(labels, 1)
    assert np.array_equal(labels, x_hat)
    assert 8 * len(blob) < 0.3 * labels.size


@pytest.mark.parametrize("target", [{"rate": 3}, {"distortion": 0.01}])
def test_boxes_of_several_batches_get_one_slope(target, monkeypatch):
    monkeypatch.setattr(coding, "BOX_VALUES", 2**12)
    monkeypatch.setattr(coding, "BATCH_VALUES", 2**12)
    x = np.cumsum(normal((6, 2**12)), 1) * 1.5 ** np.arange(6)[:, None]
    blob, x_hat = kept_promises(x, **target)
    assert container_info(blob).tile_shape == (1, 2**12)
    errors = [error(*pair) for pair in zip(x, x_hat, strict=True)]
    assert max(errors) < 1.5 * min(errors)


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize(
    "halves",
    [
        (300 * smooth((100, 200)), np.rint(300 * smooth((100, 200), 1))),
        (np.rint(3000 * smooth((100, 200))), np.rint(10 * smooth((100, 200), 1))),
        (normal(20_000), np.where(normal(20_000, 1) > 1.3, normal(20_000, 2), 0)),
    ],
    ids=["any and whole", "rough and calm", "dense and sparse"],
)
def test_unlike_batches_use_a_budget_near_either_end(halves, order, monkeypatch):
    for name in ("BOX_VALUES", "BLOCK_VALUES", "BATCH_VALUES"):
        monkeypatch.setattr(coding, name, 4000)
    x = np.concatenate(halves[::order]).astype(np.float32)
    for bound, beyond in ((0, -0.3), (0.2, 0.05), (0.2, 0.5)):
        needed = 8 * len(kept_promises(x, max_error=bound, effort=1)[0]) / x.size
        kept_promises(x, needed + beyond, max_error=bound or None, effort=1)


@pytest.mark.parametrize("name", SMALL)
def test_tiles_decode_as_the_format_says(name):
    x = SMALL[name]
    steps = np.abs(np.diff(x[np.isfinite(x)].astype(float)))
    size = float(np.median(steps)) if steps.size else 1
    missing = x[np.isfinite(x)][:1].tolist()
    for options in (
        {"rate": 2, "missing": missing},
        {"max_error": 0},
        {"max_error": size / 2, "missing": missing},
        {"max_error": size / 8, "distortion": min(size / 30, 1e150) ** 2},
    ):
        blob, x_hat = kept_promises(x, **options)
        little = x_hat.astype(x_hat.dtype.newbyteorder("<"))
        assert reference_container.decode(blob).entries == little.tobytes()
