"""Version 2 of the container."""

import contextlib
import io
import os
import struct
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import ldgmrd
import reference_blocks
from file_helpers import errors_in_little_memory, opening, sealed, seeded
from ldgmrd import compress, container_info, decompress
from ldgmrd._sources import coding
from value_cases import awkward, normal, rows_of_many_scales

READERS = pytest.mark.parametrize("read", [decompress, container_info])
AWKWARD = awkward(1500) | {"rows": rows_of_many_scales(40, 60) * np.exp(normal(60, 7))}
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


def agrees_with_the_page(blob):
    x_hat, info = decompress(blob), container_info(blob)
    data, shape, (changed, root_mean_square, largest, _) = reference_blocks.decode(blob)
    assert data == x_hat.astype(x_hat.dtype.newbyteorder("<")).tobytes()
    assert (shape, changed, largest) == (x_hat.shape, info.errors, info.max_error)
    assert root_mean_square == pytest.approx(info.rms_error)


@pytest.fixture(scope="module")
def blob():
    return compress(AWKWARD["holes"][4:12], 3)


@pytest.fixture
def four_blocks(monkeypatch):
    monkeypatch.setattr(coding, "BLOCK_VALUES", 1000)
    return compress(normal((40, 100)).astype(np.float32), 3, effort=3)


@pytest.mark.parametrize("name", AWKWARD)
def test_the_format_page_is_enough_to_decode_values(name):
    for target in ({"rate": 1}, {"rate": 6}, {"distortion": 0}):
        agrees_with_the_page(compress(AWKWARD[name], source="values", effort=3, **target))


@pytest.mark.filterwarnings("ignore:the input is so biased")
@pytest.mark.parametrize(("p", "rate"), [(0.1, 0.2), (0.7, 0.5), (0.2, 1), (0, 0.5)])
def test_the_format_page_is_enough_to_decode_bits(p, rate):
    agrees_with_the_page(compress(np.random.default_rng(0).random(6000) < p, rate, effort=2))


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
def test_a_changed_block_with_a_right_checksum_is_refused_or_follows_the_page(blob, data):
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


def test_a_slice_reads_and_checks_only_its_own_blocks(four_blocks):
    whole = decompress(four_blocks).ravel()
    for at in (slice(990, 2010), slice(None, None, -7), slice(5, 5), -1):
        assert np.array_equal(decompress(four_blocks, at=at), whole[at])
    damaged = bytearray(four_blocks)
    damaged[100] ^= 1
    assert np.array_equal(decompress(damaged, at=slice(1000, None)), whole[1000:])
    with pytest.raises(ValueError, match="checksum of the block"):
        decompress(damaged, at=999)

    class Counting(io.BytesIO):
        count = 0

        def read(self, size=-1):
            data = super().read(size)
            self.count += len(data)
            return data

    file = Counting(four_blocks)
    decompress(file, at=2500)
    assert file.count < len(four_blocks) / 2


def test_the_bytes_depend_on_neither_threads_nor_vectors():
    code = """
import sys, numpy as np, ldgmrd
ldgmrd._sources.coding.BLOCK_VALUES = 3000
x = np.random.default_rng(0).laplace(size=(90, 100))
for data, rate in ((x, 0.7), (x, 5), (x > 1, 0.3)):
    print(ldgmrd.compress(data, rate, effort=3, threads=int(sys.argv[1])).hex())
"""
    outputs = {
        subprocess.check_output(
            [sys.executable, "-c", code, str(threads)], env=os.environ | {"LDGMRD_SIMD": level}
        )
        for threads, level in zip((1, 3, 2), [*ldgmrd._core.simd_levels()] * 3, strict=False)
    }
    assert len(outputs) == 1
