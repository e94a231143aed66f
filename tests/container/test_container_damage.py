import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from file_helpers import end, errors_in_little_memory, frame, opening, sealed, seeded
from ldgmrd import Graph, compress, container_info, decompress
from oracles import random_bits
from value_cases import awkward

READERS = pytest.mark.parametrize("read", [decompress, container_info])
RAW = opening([1])
# At rate 1 a tuned graph copies, so this byte is also what it decodes to.
ONE_BYTE = (frame(8, 1, 8, Graph.tuned(8, 1).fingerprint), b"\xa1")


@pytest.fixture(scope="module", params=["version 1", "version 3"])
def blob(request):
    if request.param == "version 1":
        return compress(random_bits((20, 30)), 0.5, effort=1)
    return compress(awkward(1500)["holes"][4:12], 3)


def test_the_forged_container_that_others_vary_is_valid():
    assert decompress(sealed(*RAW, *ONE_BYTE, end())).tolist() == [1, 0, 1, 0, 0, 0, 0, 1]


@READERS
def test_every_truncation_is_called_one(blob, read):
    for size in range(len(blob)):
        with pytest.raises(ValueError, match="truncated"):
            read(blob[:size])


@READERS
def test_every_changed_bit_is_called_damage(blob, read):
    for bit in range(8 * len(blob)):
        damaged = bytearray(blob)
        damaged[bit // 8] ^= 1 << bit % 8
        with pytest.raises(ValueError, match=r"damaged: .*(checksum|magic number)"):
            read(damaged)


def test_pages_cannot_change_places_and_a_slice_checks_its_own():
    x = random_bits(3 * 2**17)
    blob = compress(x, 1, effort=1)
    page = 2**14 + 4
    first = len(blob) - 18 - 3 * page
    second, third = first + page, first + 2 * page
    swapped = blob[:first] + blob[second:third] + blob[first:second] + blob[third:]
    with pytest.raises(ValueError, match=f"checksum of the code bits at byte {first}"):
        decompress(swapped, at=slice(5))
    assert np.array_equal(decompress(swapped, at=slice(2**18, None)), x[2**18 :])
    assert container_info(swapped, verify=False).source_bits == x.size


FALSE_CLAIMS = [
    ((*opening([1], version=4), end()), "format version 4.*upgrade ldgmrd"),
    ((*opening([1], edition=2), end()), "edition 2.*upgrade ldgmrd"),
    ((*opening([1], version=0), end()), "no format version 0"),
    ((*opening([1], edition=0), end()), "edition 0"),
    ((*opening([3]), end()), "kind of input is unknown"),
    ((*opening([0, 13]), end()), "kind of input is unknown"),
    ((*RAW, frame(8, 1, 8, 1), b"\xa1", end()), "graph was rebuilt wrongly"),
    ((*RAW, *ONE_BYTE, end(9)), "9 errors in 8 bits"),
    ((*RAW, *ONE_BYTE, end(), b""), "more data follows"),
    ((*RAW, frame(7, 1, 7, Graph.tuned(7, 1).fingerprint), b"0", end()), "whole number"),
    ((*RAW, frame(8, 0, 8)), "do not make 0 blocks"),
    ((*RAW, frame(9, 4, 1)), "do not make 4 blocks"),
    ((*RAW, frame(8, 1, 0)), "cannot have 0 code bits"),
    ((*RAW, frame(8, 1, 9)), "cannot have 9 code bits"),
    ((*opening([0, 0, 7]), *ONE_BYTE, end()), "more than 7 bits"),
    # Absurd sizes, under checksums that are right.
    ((*opening([0, 0, 2**40, 2**40]), end()), "past the limit"),
    ((*opening([0, 0, 0, 2**70]), end()), "past the limit"),
    ((*opening([0, 0, *[1] * 65]), end()), "65 axes"),
    ((*opening([2, 0, 2**70, 8]), *ONE_BYTE, end()), "past the limit"),
    ((*opening([0, 0, 2**32]), *ONE_BYTE, end()), "4294967296 bits, but it holds 8"),
    ((*RAW, frame(2**32 - 1, 1, 1), b"0", end()), "past the limit"),
    ((*RAW, frame(2**31, 2**11, 2**20), end()), "past the limit"),
    ((*RAW, frame(2**31, 2**11, 2**16), end()), "truncated"),
]


@READERS
@pytest.mark.parametrize(("records", "message"), FALSE_CLAIMS)
def test_a_false_claim_is_named(read, records, message):
    with pytest.raises(ValueError, match=message):
        read(sealed(*records))


def test_a_false_claim_gets_no_memory():
    forged = [sealed(*records) for records, _ in FALSE_CLAIMS]
    assert errors_in_little_memory(forged) == {"ValueError"}


def test_a_result_beyond_memory_is_refused_but_can_be_sliced():
    huge = frame(2**31, 2**14, 1, Graph.tuned(2**17, 2**-17).fingerprint), bytes(2**11)
    blob = sealed(*RAW, *huge * 2**10, end())
    with pytest.raises(ValueError, match="memory; read them in parts"):
        decompress(blob)
    assert decompress(blob, at=slice(-3, None)).tolist() == [0, 0, 0]


def test_other_files_are_not_containers(tmp_path):
    path = tmp_path / "x.npy"
    np.save(path, [0, 1])
    with pytest.raises(ValueError, match=r"x\.npy: not an ldgmrd container"):
        decompress(path)


@seeded(150)
@given(st.data())
def test_any_splice_is_refused(blob, data):
    start = data.draw(st.integers(0, len(blob)))
    stop = data.draw(st.integers(start, len(blob)))
    inserted = data.draw(st.binary(max_size=30).filter(lambda new: new != blob[start:stop]))
    with pytest.raises(ValueError, match="container"):
        decompress(blob[:start] + inserted + blob[stop:])
