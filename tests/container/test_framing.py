"""The records of version 3, around its tiles."""

import struct
import zlib

import numpy as np
import pytest

import reference_container
from file_helpers import errors_in_little_memory
from ldgmrd import compress, container_info, decompress
from page_checks import agrees_with_the_page
from reference_decoder import Records
from value_cases import normal

READERS = pytest.mark.parametrize("read", [decompress, container_info])
FLOAT32, LONG_DOUBLE = f"{10:05b}", f"{12:05b}"
EXACT = "0", "0", "1"  # no field, and no entry changed


def number(n):
    length = n.bit_length() + 1
    return "0" * (length.bit_length() - 1) + f"{length:b}" + f"{n:b}"[1:]


def form(*shape, flags="100", dtype=FLOAT32, kind="00", edition=1):
    fields = number(edition - 1), number(0), flags, dtype, kind
    return "".join([*fields, number(len(shape)), *map(number, shape)])


def boxed(*parts):
    return "1" + "".join(number(n - 1) for n in parts)


def forged(fields, after=b"", records=()):
    content = np.packbits(np.array(list("".join(fields))) == "1").tobytes() + after
    header = struct.pack("<5sBH8s", b"\x89LDGM", 3, len(content), content)
    blob = header + struct.pack("<I", zlib.crc32(header))
    blob += content[8:] + struct.pack("<I", zlib.crc32(header + content[8:]))
    for record in records:
        blob += record + struct.pack("<I", zlib.crc32(record, len(blob)))
    return blob


def tile_header(count, size):
    return (size * 2**22 + count - 1).to_bytes(6, "little")


def end(changed=0):
    return struct.pack("<6sddfB", changed.to_bytes(6, "little"), 0, 0, 0, 0)


def only_tile(x):
    content = reference_container.opening(Records(compress(x, distortion=0, source="values")))
    return content[-(-len("".join([form(*x.shape), "01", *EXACT])) // 8) :]


TILE = only_tile(np.float32([1.5]))
RECORDS = tile_header(1, len(TILE)), TILE


def test_the_forged_containers_that_others_vary_are_valid():
    assert decompress(forged([form(1), "0", "1", *EXACT], TILE)).tolist() == [1.5]
    assert decompress(forged([form(2), "00"], records=[*RECORDS * 2, end()])).tolist() == [1.5] * 2


FALSE_CLAIMS = [
    (forged([form(1, edition=9)]), "edition 9.*upgrade"),
    (forged([form(1, dtype="01110")]), "kind of input is unknown"),
    (forged([form(1, dtype=LONG_DOUBLE)]), "kind of input is unknown"),
    (forged([form(8, kind="01")]), "kind of input is unknown"),
    (forged([form(1, flags="001")]), "kind of input is unknown"),
    (forged([form(7, flags="000", dtype="00000", kind="01")]), "no whole number"),
    (forged([form(*[1] * 65)]), "65 axes"),
    (forged([form(2**40, 2**40)]), "past the limit"),
    (forged([form(5, 0), boxed(1, 1)]), "cuts nothing"),
    (forged([form(9, flags="000"), boxed(2)]), "cuts bits"),
    (forged([form(5), boxed(6)]), "past its limit"),
    (forged([form(2**22 + 1), boxed(1)]), "boxes or their slabs are past the limit"),
    (forged([form(2**14, 2**14), boxed(1, 2**14)]), "boxes or their slabs are past the limit"),
    (forged([form(2**22 + 1), "0", "1", *EXACT], TILE), "one tile cannot hold"),
    (forged([form(2), boxed(2), "1", *EXACT], TILE), "one tile cannot hold"),
    (forged([form(0), "0", "1", *EXACT], TILE), "more data follows its description"),
    (forged([form(1), "00"], TILE), "more data follows its description"),
    (forged([form(1), "0", "1", "00", number(2)], TILE), "past its limit"),
    (forged([form(1), "0", "1", "01", "1", "0", "1" * 42, "1", "110100", "0" * 32]), "not numbers"),
    (forged([form(1), "0", "1", "01", "1", "0", "0" * 42, "1", "110101"]), "not numbers"),
    (forged([form(1), "0", "1", *EXACT], TILE, [b""]), "more data follows its end"),
    (forged([form(2**47), "00"], records=RECORDS), "truncated"),
    (forged([form(1), "00"], records=[tile_header(1, 2**26 - 1)]), "truncated"),
    (forged([form(1), "00"], records=[tile_header(2, 0)]), "more than 1 values"),
    (forged([form(4), boxed(2), "0"], records=RECORDS), "not as large as its box"),
    (forged([form(1), "00"], records=[*RECORDS, end(2)]), "2 errors in 1 values"),
]


@READERS
@pytest.mark.parametrize(("blob", "message"), FALSE_CLAIMS, ids=[m for _, m in FALSE_CLAIMS])
def test_a_false_claim_is_named(read, blob, message):
    with pytest.raises(ValueError, match=message):
        read(blob)


def test_a_false_claim_gets_no_memory():
    assert errors_in_little_memory([blob for blob, _ in FALSE_CLAIMS]) == {"ValueError"}


def test_older_releases_can_tell_it_from_damage():
    blob = compress(normal(10), 8)
    assert blob[:6] == b"\x89LDGM\x03"
    assert blob[16:20] == struct.pack("<I", zlib.crc32(blob[:16]))


@pytest.mark.parametrize(("dtype", "most"), [(np.int16, 34), (np.float32, 36), (np.float64, 39)])
def test_a_short_container_has_little_framing(dtype, most):
    blob = compress((100 * normal(4096)).astype(dtype), 2, effort=1)
    assert 24 < len(blob) - reference_container.decode(blob).tile_bytes <= most


def test_one_long_tile_has_records_of_its_own():
    x = normal(10_000)
    blob = compress(x, distortion=0)
    assert len(blob) > 2**16 + 24
    assert agrees_with_the_page(blob).tobytes() == x.tobytes()


@pytest.mark.filterwarnings("ignore:the input is so biased")
@pytest.mark.parametrize(("p", "rate"), [(0.1, 0.2), (0.7, 0.5), (0.2, 1), (0, 0.5)])
def test_the_format_page_is_enough_to_decode_bits(p, rate):
    agrees_with_the_page(compress(np.random.default_rng(0).random(6000) < p, rate, effort=2))


def test_a_container_of_constants_can_be_capped():
    blob = compress(np.full((500, 400), np.pi), distortion=0)
    assert len(blob) < 100
    with pytest.raises(ValueError, match="200000 values take 1600000 bytes, past the limit of max"):
        decompress(blob, max_bytes=1_599_999)
    assert decompress(blob, max_bytes=1_600_000).shape == (500, 400)
    assert decompress(blob, at=np.s_[3, :2], max_bytes=16).tolist() == [np.pi] * 2
