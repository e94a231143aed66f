"""Version 2 of the container, which is still read."""

import contextlib
import struct
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import reference_blocks
from file_helpers import errors_in_little_memory, opening, sealed, seeded
from ldgmrd import container_info, decompress

READERS = pytest.mark.parametrize("read", [decompress, container_info])
GOLDEN = Path(__file__).parents[1] / "golden" / "blocks"
FLOAT32 = [1, 0, 10]


def block_header(count, size):
    return count.to_bytes(3, "little") + size.to_bytes(3, "little")


def block(count, *fields):
    payload = np.packbits(np.array(list("".join(fields))) == "1").tobytes()
    return block_header(count, len(payload)), payload


def end(changed=0, error=0.0):
    return struct.pack("<6sddf", changed.to_bytes(6, "little"), error, error, 0)


def one_value(*records):
    return (*opening([*FLOAT32, 1], version=2), *records)


ONE_AND_A_HALF = block(1, "10", "0", f"{0x3FC00000:032b}")
NO_GROUPS = "00", "1"
UNIT_LATTICE = "1", "0" * 10, "0" * 7, "1"


def test_the_forged_containers_that_others_vary_are_valid():
    assert decompress(sealed(*one_value(*ONE_AND_A_HALF, end()))).tolist() == [1.5]
    only_three = "0000000", "0010010", "11", "1"
    lossy = block(1, *NO_GROUPS, "00", *UNIT_LATTICE, *only_three)
    assert decompress(sealed(*one_value(*lossy, end()))).tolist() == [3]


FALSE_CLAIMS = [
    ((*opening([3, 0, 10], version=2), end()), "kind of input is unknown"),
    ((*opening([1, 0, 12], version=2), end()), "kind of input is unknown"),
    ((*opening([1, 1, 8], version=2), end()), "kind of input is unknown"),
    ((*opening([*FLOAT32, 2**40, 2**40], version=2), end()), "past the limit"),
    ((*opening([*FLOAT32, 2**47], version=2), *ONE_AND_A_HALF), "truncated"),
    ((*opening([*FLOAT32, 2**30], version=2), block_header(2**21, 1)), "past the limit"),
    (one_value(block_header(0, 0)), "is empty"),
    (one_value(block_header(2, 0)), "more than 1 values"),
    (one_value(block_header(1, 2**24 - 1)), "truncated"),
    (one_value(*ONE_AND_A_HALF, end(2)), "2 errors in 1 values"),
    (one_value(*ONE_AND_A_HALF, end(1, np.nan)), "not numbers"),
    (one_value(*ONE_AND_A_HALF, end(), b""), "more data follows"),
    (one_value(*block(1), end()), "ends too early"),
    (one_value(*block(1, "11"), end()), "unknown kind"),
    (one_value(*block(1, "10", "1", "100000"), end()), "shifted past their width"),
    (one_value(*block(1, "10", "1", "000000", "1111111"), end()), "over 64 bits"),
    (one_value(*block(1, "00", "00111", "00000"), end()), "past its limit"),
    (one_value(*block(1, *NO_GROUPS, "11"), end()), "too many planes"),
    (
        one_value(*block(1, *NO_GROUPS, "01", *UNIT_LATTICE, "1", "1" * 8, "0"), end()),
        "rebuilt wrongly",
    ),
    (
        one_value(*block(1, *NO_GROUPS, "00", *UNIT_LATTICE, "0000000", "1", "10"), end()),
        "its model lacks",
    ),
]


@READERS
@pytest.mark.parametrize(("records", "message"), FALSE_CLAIMS)
def test_a_false_claim_is_named(read, records, message):
    with pytest.raises(ValueError, match=message):
        read(sealed(*records))


def test_a_false_claim_gets_no_memory():
    forged = [sealed(*records) for records, _ in FALSE_CLAIMS]
    assert errors_in_little_memory(forged) == {"ValueError"}


def test_the_limit_on_memory_sees_what_the_core_allocates():
    constant = block(2**20, "10", "1", "000000", "0000000", "0010010", "11", "1")
    honest = sealed(*opening([1, 0, 11, 2**20], version=2), *constant, end())
    assert decompress(honest).nbytes == 2**23
    assert errors_in_little_memory([honest]) == {"MemoryError"}


@seeded(150)
@given(st.data())
def test_a_changed_block_with_a_right_checksum_is_refused_or_follows_the_page(data):
    blob = (GOLDEN / "half.ldgm").read_bytes()
    record = reference_blocks.Records(blob)
    header = record(16)
    description = record(header[7])
    sizes = record(6)
    payload = bytearray(record(int.from_bytes(sizes[3:], "little")))
    payload[data.draw(st.integers(0, len(payload) - 1))] ^= data.draw(st.integers(1, 255))
    forged = sealed(header, description, sizes, payload, record(26))
    with contextlib.suppress(ValueError):
        x_hat = decompress(forged)
        assert x_hat.tobytes() == reference_blocks.decode(forged)[0]


def test_a_slice_checks_only_its_own_blocks():
    blob = (GOLDEN / "three_blocks.ldgm").read_bytes()
    whole = decompress(blob).ravel()
    for at in (slice(len(whole) // 4, len(whole) // 2), slice(None, None, -7), slice(5, 5), -1):
        assert np.array_equal(decompress(blob, at=at), whole[at])
    damaged = bytearray(blob)
    damaged[50] ^= 1
    assert decompress(damaged, at=-1) == whole[-1]
    with pytest.raises(ValueError, match="checksum of the block"):
        decompress(damaged, at=0)
