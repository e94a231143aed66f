"""Files of earlier releases. If one of these tests fails, mend the code and never the files."""

import hashlib
import json
import zlib
from pathlib import Path

import numpy as np
import pytest

import ldgmrd
import reference_blocks
import reference_decoder
from ldgmrd._cli import main
from page_checks import agrees_with_the_page, stored_bytes

GOLDEN = Path(__file__).parents[1] / "golden"
EXPECTED = json.loads((GOLDEN / "expected.json").read_text())
BLOCKS = json.loads((GOLDEN / "blocks" / "expected.json").read_text())
TILES = sorted(GOLDEN.glob("tiles/*.ldgm"))


def digest(data):
    return hashlib.sha256(data).hexdigest()


def source_of(name, size):
    return np.unpackbits(
        np.frombuffer(hashlib.shake_128(name.encode()).digest(size // 8 + 1), np.uint8), count=size
    )


@pytest.mark.parametrize(("name", "expected"), EXPECTED["containers"].items())
def test_a_container_decodes_as_ever(name, expected, tmp_path):
    x_hat = ldgmrd.decompress(GOLDEN / name)
    assert list(x_hat.shape) == expected["shape"]
    assert digest(np.packbits(x_hat)) == expected["bits"]
    errors = np.count_nonzero(x_hat.ravel() != source_of(name, x_hat.size))
    assert ldgmrd.container_info(GOLDEN / name).errors == errors

    digits = (x_hat.ravel() + ord("0")).tobytes().decode()
    assert reference_decoder.decode((GOLDEN / name).read_bytes()) == (digits, x_hat.shape, errors)

    assert main(["decompress", str(GOLDEN / name), "-qo", str(tmp_path / "out")]) == 0
    if "dtype" in expected:
        assert np.load(tmp_path / "out").dtype == expected["dtype"]
        assert np.array_equal(np.load(tmp_path / "out"), x_hat)
    else:
        assert digest((tmp_path / "out").read_bytes()) == expected["output"]


@pytest.mark.parametrize(("name", "expected"), BLOCKS.items())
def test_a_container_of_blocks_decodes_as_ever(name, expected, tmp_path):
    path = GOLDEN / "blocks" / name
    x_hat, info = ldgmrd.decompress(path), ldgmrd.container_info(path)
    assert (list(x_hat.shape), x_hat.dtype.str) == (expected["shape"], expected["dtype"])
    assert digest(x_hat.astype(x_hat.dtype.newbyteorder("<")).tobytes()) == expected["entries"]
    assert (info.version, info.distortion) == (2, expected["distortion"])
    assert digest(reference_blocks.decode(path.read_bytes())[0]) == expected["entries"]

    assert main(["decompress", str(path), "-qo", str(tmp_path / "out")]) == 0
    if "output" in expected:
        assert digest((tmp_path / "out").read_bytes()) == expected["output"]
    else:
        assert np.array_equal(np.load(tmp_path / "out"), x_hat, equal_nan=True)


@pytest.mark.parametrize("path", TILES, ids=lambda path: path.stem)
def test_a_container_of_tiles_decodes_as_ever(path):
    expected = json.loads(path.with_name("expected.json").read_text())[path.name]
    if expected["dtype"] == "bfloat16":
        pytest.importorskip("ml_dtypes")
    x_hat, info = agrees_with_the_page(path.read_bytes()), ldgmrd.container_info(path)
    facts = {"shape": list(x_hat.shape), "dtype": info.dtype, "way": info.way}
    entries = digest(stored_bytes(x_hat))
    assert facts | {"distortion": info.distortion, "entries": entries} == expected


def test_the_tests_of_cpp_have_every_container_and_its_checksum():
    pytest.importorskip("ml_dtypes")
    listed = dict(map(str.split, (GOLDEN / "decoded_crc32.txt").read_text().splitlines()))
    assert {GOLDEN / name for name in listed} == set(GOLDEN.rglob("*.ldgm"))
    for name, checksum in listed.items():
        assert zlib.crc32(stored_bytes(ldgmrd.decompress(GOLDEN / name))) == int(checksum, 16)


@pytest.mark.parametrize(("name", "expected"), EXPECTED["graphs"].items())
def test_a_graph_loads_as_ever(name, expected):
    graph = ldgmrd.Graph.load(GOLDEN / name)
    assert {field: getattr(graph, field) for field in expected} == expected
