"""Arrays with memory, and what a tile promises beside its rate or distortion."""

from fractions import Fraction

import numpy as np

import ldgmrd
from ldgmrd._container.api import compress_with
from ldgmrd._sources.settings import Settings
from value_cases import FILL, normal, sprinkled


def smooth(shape, seed=0):
    """Noise that is summed along every axis, with mean 0 and variance 1."""
    x = normal(shape, seed)
    for axis in range(x.ndim):
        x = np.cumsum(x, axis)
    return (x - x.mean()) / x.std()


def awkward_fields(shape):
    x, land = smooth(shape), smooth(shape, 1) > 0.7
    return {
        "single": x.astype(np.float32),
        "half": x.astype(np.float16),
        "coarse half": (8 * x + 1000).astype(np.float16),
        "far from zero": x + 1e9,
        "tiny": (x * 1e-30).astype(np.float32),
        "beyond squares": x * 1e200,
        "denormal": x * 1e-320,
        "log-normal": np.exp(6 * x).astype(np.float32),
        "land": np.where(land, np.nan, x).astype(np.float32),
        "fill values": np.where(land, FILL, x).astype(np.float32),
        "spikes": sprinkled(x, 1e4 * normal(shape, 2), 0.01).astype(np.float32),
        "rain": np.maximum(x + normal(shape, 3) / 20, 0).astype(np.float32),
        "dropouts": sprinkled(x, 0, 0.1),
        "labels": np.array([7, 900, -3, 41, 0, 260], np.int16)[np.abs(2 * x).astype(int) % 6],
        "bytes": np.clip(128 + 90 * x, 0, 255).astype(np.uint8),
        "samples": (3000 * x).astype(">i2"),
        "wide integers": (x * 2**58).astype(np.int64) + 12345,
        "past doubles": (x * 300).astype(np.int64).astype(np.uint64) + np.uint64(2**63 + 2**20),
        "fortran": np.asfortranarray(x),
    }


def misses(x, x_hat):
    """The sizes of the errors: exact, but for those of floats narrower than a double."""
    if x.dtype.kind not in "iu" and x.itemsize < 8:
        return np.abs(x.astype(float) - x_hat.astype(float)).tolist()
    number = Fraction if x.dtype.kind == "f" else int
    return [abs(number(a) - number(b)) for a, b in zip(x.tolist(), x_hat.tolist(), strict=True)]


def kept_promises(x, rate=None, distortion=None, *, effort=3, **rules):
    """Checks all that holds of any tile, and gives the container and its array."""
    blob = compress_with(x, Settings(rate, distortion, effort, 0, 1, "values", **rules))
    x_hat = ldgmrd.decompress(blob)
    assert (x_hat.shape, x_hat.dtype) == (x.shape, x.dtype)
    assert np.array_equal(np.ma.getmaskarray(x), np.ma.getmaskarray(x_hat))
    values, results = np.ma.compressed(x), np.ma.compressed(x_hat)
    missing = np.array(rules.get("missing", []), x.dtype)
    exact = ~np.isfinite(values) | np.isin(values, missing)
    assert results[exact].tobytes() == values[exact].tobytes()
    values, results = values[~exact], results[~exact]
    assert not np.isin(results, missing).any()
    if values.size:
        assert values.min() <= results.min() <= results.max() <= values.max()

    bound = rules.get("max_error")
    if 0 in (bound, distortion):
        assert results.tobytes() == values.tobytes()
    elif bound is not None:
        assert max(misses(values, results), default=0) <= bound
    if distortion:
        assert (
            sum(miss**2 for miss in misses(values, results)) <= Fraction(distortion) * values.size
        )
    if rate is not None:
        assert len(blob) <= rate * x.size / 8 * 1.001 + 100
        if not np.array_equal(values, results):
            assert 8 * len(blob) >= (rate - 0.03) * x.size
    return blob, x_hat
