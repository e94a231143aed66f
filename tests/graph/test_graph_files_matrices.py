"""Matrix Market, dense text, dense .npy and .qc, and how they are told apart."""

import bz2
import gzip
import io
import lzma
import sys

import numpy as np
import pytest
import scipy.io
import scipy.sparse
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays

from file_helpers import seeded
from ldgmrd import Graph

MATRIX = [[0, 1, 0, 0, 1, 0], [0, 0, 1, 0, 0, 1], [1, 0, 0, 1, 0, 0]]
MARKET = "%%MatrixMarket matrix coordinate integer general\n"
PLACES = "1 2\n1 5\n2 3\n2 6\n3 1\n3 4\n"
TEXTS = {
    "dense": "0 1 0 0 1 0\n0 0 1 0 0 1\n1 0 0 1 0 0\n",
    "dense without spaces": "010010\n001001\n100100\n",
    "dense in two groups": "010 010\n001 001\n100 100\n",
    "qc": "2 1 3\n\n1 1\n",
    "qc with a long shift and puncturing": "2 1 3\n1 7\n\n1 0\n",
    "pattern": MARKET.replace("integer", "pattern") + "% 1 1\n3 6 6\n" + PLACES,
    "integer": MARKET + "3 6 8\n1 1 0\n2 2 2\n" + PLACES.replace("\n", " 1\n"),
    "real": MARKET.upper().replace("INTEGER", "REAL") + "3 6 6\n" + PLACES.replace("\n", " +1.\n"),
    "Fortran's": MARKET.replace("integer", "real")
    + "3 6 8\n1 1 0.0000000E+00\n2 2 20.0d-1\n"
    + PLACES.replace("\n", " 0.1000000E+01\n"),
    "Fortran's array": MARKET.replace("coordinate integer", "array real")
    + "3 6\n"
    + "".join(f".{bit}00D+0{bit}\n" for bit in np.transpose(MATRIX).flat),
    "Fortran's dense": "\n".join(" ".join(f"0.{b}00E+0{b}" for b in row) for row in MATRIX),
}
RETYPINGS = (
    lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    lambda text: text.replace("\n", "\r").encode("utf-32-be"),
    lambda text: text.replace(" ", "\t").rstrip().encode("utf-8-sig"),
    lambda text: text.replace(" ", ",").encode("utf-16-le"),
    lambda text: ("# 2 ½\n\n" + text.replace("\n", " // 1\n\n% 3 4\n  ")).encode("cp1252"),
    lambda text: ("# remark\n" * 8000 + text).encode(),
    lambda text: gzip.compress(text.encode()),
    lambda text: bz2.compress(text.encode()),
    lambda text: lzma.compress(text.encode(), preset=0),
)


@pytest.fixture
def load(tmp_path):
    def load_data(data, name="code", **arguments):
        (tmp_path / name).write_bytes(data.encode() if isinstance(data, str) else data)
        return Graph.load(tmp_path / name, **arguments).to_matrix().toarray().tolist()

    return load_data


def written(writer, value, **options):
    file = io.BytesIO()
    writer(file, value, **options)
    return file.getvalue()


@pytest.mark.parametrize("text", TEXTS.values(), ids=TEXTS)
def test_every_spelling_loads_alike(load, text):
    assert load(text) == MATRIX
    for retyped in RETYPINGS:
        assert load(retyped(text)) == MATRIX


@seeded(40)
@given(arrays(np.uint8, array_shapes(min_dims=2, max_dims=2), elements=st.integers(0, 1)))
def test_whatever_numpy_and_scipy_write(load, matrix):
    for data in (
        written(np.save, matrix.astype(bool)),
        written(np.save, np.asfortranarray(matrix, ">f4")),
        written(np.savetxt, matrix),
        written(np.savetxt, matrix, fmt="%d"),
        written(np.savetxt, matrix, fmt="%d", delimiter=""),
        written(scipy.io.mmwrite, matrix.astype(float)),
        written(scipy.io.mmwrite, scipy.sparse.coo_array(matrix)),
        written(scipy.io.mmwrite, scipy.sparse.coo_array(matrix), field="pattern"),
    ):
        assert load(data) == matrix.tolist()


@pytest.mark.parametrize("form", [np.array, scipy.sparse.coo_array])
def test_a_symmetric_matrix_gets_its_other_triangle(load, form):
    matrix = [[1, 1, 0], [1, 0, 1], [0, 1, 1]]
    assert load(written(scipy.io.mmwrite, form(matrix), symmetry="symmetric")) == matrix


@seeded(40)
@given(
    arrays(int, array_shapes(min_dims=2, max_dims=2, max_side=3), elements=st.integers(-1, 11)),
    st.sampled_from([1, 2, 5, 10]),
)
def test_a_shift_turns_the_identity_to_the_right(load, base, size):
    lines = [(*base.shape[::-1], size), *base]
    blocks = [[np.roll(np.eye(size), s, axis=1) * (s >= 0) for s in row] for row in base]
    assert load("\n".join(" ".join(map(str, n)) for n in lines)) == np.block(blocks).tolist()


@pytest.mark.parametrize("matrix", [[[1]], [[0]], np.eye(10), np.eye(10, 11)])
def test_an_alist_whose_sizes_look_like_bits_needs_no_name(tmp_path, matrix):
    graph = Graph.from_matrix(matrix)
    graph.save(tmp_path / "h.alist")
    assert Graph.load((tmp_path / "h.alist").rename(tmp_path / "h.txt")) == graph


@pytest.mark.parametrize("name", ["h.alist", "h.npz", "h.txt"])
def test_a_wrong_name_does_no_harm(load, name):
    for kind in ("dense", "qc", "pattern"):
        assert load(TEXTS[kind], name) == MATRIX


@pytest.mark.parametrize(
    ("name", "data", "message"),
    [
        ("h", "1 0 1 1\n\n0 1 1\n", "dense matrix: line 3: the row has 3 entries, but .* has 4"),
        ("h", "1 0 2 1\n0 1 1 0\n", "dense matrix: line 1: '2' is not a bit"),
        ("h", "1,0,1\n0,1,\n", "dense matrix: line 2: a field is empty"),
        ("h", ",1,1\n0,1,1\n", "dense matrix: line 1: a field is empty"),
        ("h", "My code\n0,1,1\n", "dense matrix: line 1: 'My' is not a bit; start a heading"),
        ("h", "# nothing\n", "no numbers"),
        ("h", written(np.save, [0, 1]), r"\.npy: the matrix must have shape"),
        ("h", written(np.save, [[0, 3]]), r"\.npy: matrix\[0, 1\] is 3"),
        ("h", written(np.save, [["1"]]), r"\.npy: .*real numbers"),
        ("h", written(np.save, MATRIX)[:-1], r"\.npy: the array is truncated"),
        ("h", b"\x93NUMPY\1\7", r"\.npy version 1\.7 is unknown"),
        ("h", "2 2 3\n1 1\n", r"\.qc: line 2: the file ends after 1 of its 2 rows"),
        ("h", "2 2 3\n1 1\n0\n", r"\.qc: line 3: expected 2 entries, found 1"),
        ("h", "2 1 3\n1 -2\n", r"\.qc: line 2: -2 is neither a shift nor -1"),
        ("h", "2 1 3\n1 1-1\n", r"\.qc: line 2: '1-1' is not"),
        ("h", "2 1 3\n1 1\n2 0\n", r"\.qc: line 3: only one line of 0s and 1s"),
        ("h", "2 1 0\n1 1\n", r"\.qc: line 1: the sizes must be at least 1"),
        ("h", "2 1 999999999999\n1 1\n", r"\.qc: line 1: .*past the limit"),
        ("h", "1 1 268435456\n1\n", r"\.qc: line 1: .*edges are past the limit"),
        ("h", "1 1 268435456\n-1\n", r"\.qc: .*past the limit"),
        ("h.qc", "2 1 3 4\n1 1\n", r"\.qc: line 1: expected 3 sizes"),
        ("h.mtx.gz", "3 6 6\n" + PLACES, "Market: line 1: the file must start with"),
        ("h", MARKET.replace("integer", "complex"), "Market: line 1: .* found 'complex'"),
        ("h", MARKET + "2 3\n", "Market: line 2: expected the numbers of rows, columns, entries"),
        ("h", MARKET + "2 3 1000000000\n1 1 1\n", "Market: line 3: .* calls for 1000000000"),
        ("h", MARKET + "2 3 1\n1 1 1\n1 2 1\n", "Market: line 4: the file ends after 2 entries"),
        ("h", MARKET + "2 268435456 1\n1 1 1\n", "Market: line 2: .*past the limit"),
        ("h", MARKET + "2 3 1\n1 1 1.5\n", r"Market: line 3: expected .* found '1 1 1\.5'"),
        ("h", MARKET + "2 3 1\n1 1 0.15E+01\n", "Market: line 3: expected a row"),
        ("h", MARKET + "2 3 1\n1 1 -.1E+01\n", "Market: line 3: expected a row"),
        ("h", "0 1 1\n1 0.1E+02\n", "line 2: '0.1E.02' is not a bit"),
        ("h", MARKET + "2 3 1\n1 1 1 7", "Market: line 3: expected a row"),
        ("h", MARKET + "%\n\n2 3 2\n1 1 1\n%\n3 1 1\n", "Market: line 7: .* rows are 1 to 2"),
        ("h", MARKET + "2 3 1\n1 0 1\n", "Market: line 3: .* columns 1 to 3"),
        ("h", MARKET + "2 3 1\n1 99999999999 1\n", "Market: line 3: .* columns 1 to 3"),
        ("h", MARKET.replace("general", "symmetric") + "2 2 2\n1 2 1\n2 1 1\n", "one triangle"),
        ("h", MARKET.replace("coordinate", "array") + "1 2\n1\n2\n", "line 4: expected one entry"),
        ("h", gzip.compress(TEXTS["dense"].encode(), mtime=0)[:-3], "gzip file is damaged"),
        ("h", b"BZh9 and no more", "bz2 file is damaged"),
        ("h", b"\xfd7zXZ\0" + bytes(30), "lzma file is damaged"),
    ],
)
def test_a_fault_names_the_format_and_the_line(load, name, data, message):
    with pytest.raises(ValueError, match=f"{name}: .*{message}"):
        load(data, name)


def test_order_is_for_alists_alone(load):
    for data in (*TEXTS.values(), written(np.save, MATRIX)):
        with pytest.raises(ValueError, match="only to alist"):
            load(data, order="rows")


def test_only_matrix_market_needs_scipy(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "scipy", None)
    for kind, text in TEXTS.items():
        (tmp_path / kind).write_text(text)
    assert Graph.load(tmp_path / "qc") == Graph.load(tmp_path / "dense")
    with pytest.raises(ModuleNotFoundError, match="pip install scipy"):
        Graph.load(tmp_path / "pattern")
