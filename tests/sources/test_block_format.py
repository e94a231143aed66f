"""The parts of a block that only long or finely shaped arrays reach, against docs/format.md."""

import numpy as np
import pytest

import reference_blocks
import reference_container
from ldgmrd import compress, decompress
from value_cases import normal


@pytest.fixture
def decode_both_ways(monkeypatch):
    """Compares the decoders, and gives what the reference saw of the bells and the planes."""
    seen = {"shapes": set(), "factors": [], "states": 0}

    def watch(name, note):
        method = getattr(reference_blocks.Block, name)

        def watched(block, *arguments):
            note(block)
            return method(block, *arguments)

        monkeypatch.setattr(reference_blocks.Block, name, watched)

    def at_bell(block):
        seen["shapes"].add(int(block.plain[block.at : block.at + 3], 2))
        seen["states"] = len(block.states)

    watch("bell", at_bell)
    watch("bend", lambda block: seen["factors"].append(block.plain[block.at] == "1"))

    def decode(blob):
        x_hat = decompress(blob)
        little = x_hat.astype(x_hat.dtype.newbyteorder("<"))
        assert reference_container.decode(blob).entries == little.tobytes()
        return seen

    return decode


def test_a_long_block_has_factors_and_two_states(decode_both_ways):
    seen = decode_both_ways(compress(normal(100_003).astype(np.float32), 3, effort=1))
    assert (seen["factors"], seen["states"]) == ([True], 2)


def test_the_second_plane_of_a_short_block_has_the_standard_factors(decode_both_ways):
    assert decode_both_ways(compress(normal(8000), 3, effort=5))["factors"] == [False, True]


@pytest.mark.parametrize("rate", [2, 7, 14])
def test_short_blocks_have_bells_of_their_shapes(decode_both_ways, rate):
    random = np.random.default_rng(rate)
    for x in (random.normal(-40, 1, 3000), random.standard_t(7, 3000), random.laplace(size=3000)):
        seen = decode_both_ways(compress(x, rate, effort=1))
    assert {min(seen["shapes"]), max(seen["shapes"])} == {0, 7}
    assert len(seen["shapes"]) == 3
    assert not any(seen["factors"])
