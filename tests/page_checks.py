"""Holds the library to the decoder that follows docs/format.md."""

import numpy as np

import ldgmrd
import reference_container


def little_endian(x):
    data = np.ma.getdata(x)
    return data.astype(data.dtype.newbyteorder("<") if data.dtype.kind in "iuf" else data.dtype)


def agrees_with_the_page(blob):
    """Of version 3. Returns the array."""
    x_hat, info = ldgmrd.decompress(blob), ldgmrd.container_info(blob)
    expected = reference_container.decode(blob)
    assert (little_endian(x_hat).tobytes(), x_hat.shape) == (expected.entries, expected.shape)
    assert (np.ma.getmaskarray(x_hat).tobytes() if info.masked else None) == expected.mask
    assert (info.errors, info.way == "field") == (expected.errors.changed, expected.errors.field)
    if info.source == "values":
        assert (info.rms_error, info.max_error, info.signal_to_noise) == expected.errors[1:4]
    return x_hat
