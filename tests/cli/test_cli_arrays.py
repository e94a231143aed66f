"""The command on fields, bounds, gaps and slices of axes."""

import io
import json
from pathlib import Path

import numpy as np
import pytest

import ldgmrd
from ldgmrd._cli import fortran_order, main
from ldgmrd._files import npy
from ldgmrd._sources import coding
from value_cases import normal

FIELD = normal((6, 30, 40)).cumsum(1).cumsum(2).astype(np.float32)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run(line):
    return main(line.split())


@pytest.mark.parametrize("order", ["C", "F"])
def test_a_field_is_streamed_in_slabs_as_the_library_codes_it(order, monkeypatch, capsys):
    monkeypatch.setattr(coding, "BOX_VALUES", 700)
    monkeypatch.setattr(coding, "SLAB_BYTES", 10_000)
    x = np.where(normal(FIELD.shape, 1) > 2, np.float32(-9999), FIELD)
    np.save("x.npy", np.asarray(x, order=order))
    assert run("compress x.npy -o c --max-error 0.01 --missing -9999 --effort 1") == 0
    assert Path("c").read_bytes() == ldgmrd.compress(x, max_error=0.01, missing=-9999, effort=1)
    (line,) = capsys.readouterr().err.splitlines()  # and no warning
    assert line.startswith("x.npy: 7200 values (npy, float32, as a field) -> ")
    assert run("decompress c -o y.npy --threads 3") == 0
    back = np.load("y.npy")
    assert np.array_equal(back == -9999, x == -9999)
    assert 0.005 < np.abs(back - x.astype(float)).max() <= 0.01
    for text, at in (("4,10:25:3", np.s_[4, 10:25:3]), ("-1,", -1), (":,-3:,7", np.s_[:, -3:, 7])):
        assert run(f"decompress c -fo z.npy --slice {text}") == 0
        assert np.array_equal(np.load("z.npy"), back[at])


@pytest.mark.parametrize("box_bytes", [2, 14, 100, 1000, 10**6])
@pytest.mark.parametrize("shape", [(37, 23), (2, 300), (300, 2), (5, 1, 7, 11), (3, 0), (9,), ()])
def test_fortran_order_is_turned_in_boxes_of_any_size(shape, box_bytes, monkeypatch):
    monkeypatch.setattr(fortran_order, "_BOX_BYTES", box_bytes)
    x = np.arange(np.prod(shape), dtype=">u2").reshape(shape)
    file = io.BytesIO(b"header" + x.tobytes("F"))
    file.seek(6)
    with fortran_order.in_c_order(file, npy.Header(shape, True, x.dtype)) as start:
        for _ in range(2):
            assert b"".join(chunk.tobytes() for chunk in start()) == x.tobytes()


def test_missing_takes_several_numbers():
    x = np.int16([[-32767, 5, 900], [-1, 255, 870]])
    np.save("x.npy", np.tile(x, (20, 20)))
    assert run("compress x.npy -o c --max-error 500 --missing -32767,-1 --missing 255") == 0
    back = ldgmrd.decompress("c")
    for gap in (-32767, -1, 255):
        assert np.array_equal(back == gap, np.load("x.npy") == gap)


@pytest.mark.parametrize(
    ("line", "status", "message"),
    [
        ("compress x.npy -o out", 2, "--max-error --rate --distortion is required"),
        ("compress x.npy -o out --rate 2 --missing none", 2, "expected numbers and commas"),
        ("compress x.npy -o out --rate 0.1 --max-error 1e-4", 1, "too low for a max_error"),
        ("compress x.npy -o out --max-error 0 --kind raw", 1, "save values as a .npy"),
        ("decompress c -o out --slice 1,2,3,4", 1, "--slice has 4 indices"),
        ("decompress c -o out --slice 6,", 1, "out of range for axis 0"),
        ("decompress c -o out --slice 1,::0", 2, "expected START:STOP"),
        ("decompress c -o out --max-bytes 28799", 1, "28800 bytes, past --max-bytes 28799"),
    ],
)
def test_a_mistake_is_one_line_and_leaves_no_file(line, status, message, capsys):
    np.save("x.npy", FIELD)
    Path("c").write_bytes(ldgmrd.compress(FIELD, 1, effort=1))
    assert run(line) == status
    (printed,) = capsys.readouterr().err.splitlines()
    assert message in printed
    assert not Path("out").exists()


def test_the_summary_reads_well_at_the_extremes(capsys):
    np.save("one.npy", np.float32([2.5]))
    np.save("noise.npy", normal(3000))
    assert run("compress one.npy -o c --distortion 0") == 0
    assert run("info c") == 0
    printed = "".join(capsys.readouterr())
    assert printed.count(" 1 value (") == 2
    assert "SNR" not in printed
    assert run("compress noise.npy -fo c --distortion 1.1 --effort 1") == 0
    assert "SNR -0.00" not in capsys.readouterr().err
    assert run("info c --json") == 0
    assert json.loads(capsys.readouterr().out)["way"] == "values"


@pytest.mark.parametrize(("dtype", "stand_in"), [(np.float32, np.nan), (np.int16, 0)])
def test_a_mask_that_a_file_cannot_hold_is_filled_with_a_warning(dtype, stand_in, capsys):
    x = np.ma.masked_greater(FIELD[0].astype(dtype), 5)
    Path("c").write_bytes(ldgmrd.compress(x, max_error=0, effort=1))
    assert run("decompress c -o y.npy") == 0
    assert "masked entries are written as" in capsys.readouterr().err
    assert np.array_equal(np.load("y.npy"), x.filled(stand_in), equal_nan=True)


def test_bfloat16_is_written_as_float32(capsys):
    x = FIELD[0].astype(pytest.importorskip("ml_dtypes").bfloat16)
    Path("c").write_bytes(ldgmrd.compress(x, max_error=0, effort=1))
    assert run("decompress c -o y.npy") == 0
    assert "written as float32" in capsys.readouterr().err
    assert np.load("y.npy").tobytes() == x.astype("<f4").tobytes()
    assert run("decompress c -o y.raw --kind raw") == 0
    assert Path("y.raw").read_bytes() == x.tobytes()
