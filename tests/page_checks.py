"""Holds the library to the decoder that follows docs/format.md."""

import numpy as np

import ldgmrd
import reference_container


def stored_bytes(x):
    """The entries as little-endian bytes, and then a byte for each if there is a mask."""
    data = np.ma.getdata(x)
    data = data.astype(data.dtype.newbyteorder("<")) if data.dtype.kind in "iuf" else data
    return data.tobytes() + (np.ma.getmaskarray(x).tobytes() if np.ma.isMA(x) else b"")


def agrees_with_the_page(blob):
    """Of version 3. Returns the array."""
    x_hat, info = ldgmrd.decompress(blob), ldgmrd.container_info(blob)
    expected = reference_container.decode(blob)
    assert stored_bytes(x_hat) == expected.entries + (expected.mask or b"")
    assert (x_hat.shape, info.masked) == (expected.shape, expected.mask is not None)
    assert (info.errors, info.way == "field") == (expected.errors.changed, expected.errors.field)
    if info.source == "values":
        assert (info.rms_error, info.max_error, info.signal_to_noise) == expected.errors[1:4]
    return x_hat
