import io

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays

from file_helpers import seeded
from ldgmrd._cli import bit_text, kinds

TABLE = [[0, 1, 1], [1, 0, 0]]
ENCODINGS = ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "utf-32-be")


def read(data):
    assert kinds.detect(data, "-") == "text"
    form, bits = bit_text.read(io.BytesIO(data))
    return bits.reshape(form.shape).tolist()


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "text",
    [
        "011\n100\n",
        "0 1 1\r\n1 0 0",
        "0\t1\t1\r1\t0\t0\r",
        "0,1,1,\n,,,\n1, 0, 0,\n",
        "sep=;\n0;1;1\n1;0;0\n",
        "\n  0  1\xa01 \n\n1 0 0\n\n\x1a",
        "# a long remark, with 2 µs and 0101 in it\n011 # 1\n% 0\n// 1\n100\n",
        "0.000000e+00 1.000000e+00 1.000000e+00\n1.000000E+00 -0.000000e+00 0.000000e+00\n",
        "0. 1.0 +1\n1.00 0e0 0E-01\n",
        "0,00;1,00;1,00\n1,00;0,00;0,00\n",
        '"0","1","1"\n"1","0","0"\n',
        "False,True,TRUE\ntrue,false,FALSE\n",
        "01 1\n10 0\n",
        "0,1,1,\n1,0,0\n",
        "0;1;1;;\n1;0;0;;\n",
        "\t0\t1\t1\t\n\t1\t0\t0\t# remark\n",
        "\t0,\t1,\t1\n1,\t0,\t0\t\n",
    ],
)
def test_every_spelling_reads_alike(text):
    for encoding in ENCODINGS:
        assert read(text.encode(encoding)) == TABLE


@seeded(80)
@given(
    arrays(np.uint8, array_shapes(max_dims=2, min_side=2), elements=st.integers(0, 1)),
    st.sampled_from(["%d", "%.18e", "%e", "%.1f", "%5d"]),
    st.sampled_from([" ", "\t", ",", "; "]),
    st.sampled_from(["\n", "\r\n"]),
    st.sampled_from(ENCODINGS),
)
def test_whatever_savetxt_writes(x, spelling, separator, newline, encoding):
    file = io.StringIO()
    np.savetxt(file, x, spelling, separator, newline, header="bits, 2 of them")
    assert read(file.getvalue().encode(encoding)) == x.tolist()


@pytest.mark.parametrize(
    "text", ["1\n", "0110\n", "0\n1\n1\n", "0,1,1\n", "0;1\n1;1\n", "0\t1\n1\t1\n", "011\n010\n1\n"]
)
@pytest.mark.parametrize("step", [1, 2, 100])
def test_plain_text_comes_back_to_the_byte(text, step):
    form, bits = bit_text.read(io.BytesIO(text.encode()))
    file = io.BytesIO()
    with kinds.writer(file, form) as write:
        for at in range(0, len(bits), step):
            write(bits[at : at + step])
    assert file.getvalue().decode() == text


def test_bits_may_follow_more_comments_than_detection_sees():
    data = b"# remark\n" * 10_000 + b"01\n"
    assert kinds.detect(data[: kinds.START_BYTES], "-") == "text"


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("text", ["1,0,1,\n1,1,\n", "1,0,1,\n1,1\n", "1,0,1\n1,1\n"])
def test_a_shorter_last_line_is_no_missing_cell(text):
    assert read(text.encode()) == [1, 0, 1, 1, 1]


@seeded(80)
@given(
    arrays(np.uint8, array_shapes(min_dims=2, max_dims=2, min_side=2), elements=st.integers(0, 1)),
    st.sampled_from(",;\t"),
    st.booleans(),
    st.integers(0, 100),
)
def test_any_missing_cell_gets_its_line(x, separator, closed, place):
    cells = x.astype(str)
    row, column = divmod(place % x.size, x.shape[1])
    cells[row, column] = ""
    text = "".join(separator.join(line) + separator * closed + "\n" for line in cells)
    with pytest.raises(ValueError, match=f"line {row + 1}: a field is empty"):
        read(text.encode())


def test_ragged_lines_are_one_sequence_with_a_warning():
    with pytest.warns(UserWarning, match="line 3 has 1 bits and line 1 has 2"):
        assert read(b"01\n\n1\n10\n") == [0, 1, 1, 1, 0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("0 1\r\n# 3\r\n1 2\r\n", "line 3: '2' is not a bit"),
        ("0 1\n0.5 1\n", r"line 2: '0\.5' is not .* save other numbers as a \.npy"),
        ("1 -1\n", "line 1: '-1' is not"),
        ("0 1 0 1 0 1 nan\n", "'nan' is not"),
        ("1.000000e+01\n", r"'1\.000000e\+01' is not"),
        ("10.000000e+00\n", r"'10\.000000e\+00' is not"),
        ("1.0 1.0.0\n", r"'1\.0\.0' is not"),
        ("1.0 1.01.0\n", r"'1\.01\.0' is not"),
        ("1.000000e+001\n", "is not a bit"),
        ("a,b\n0,1\n1,1\n", "line 1: 'a' is not a bit; start a heading"),
        ("#DIV/0!,1\n0,1\n1,1\n1,1\n", "line 1: '#DIV/0!' is not"),
        ("0,1\n1,1\n1,#N/A\n", "line 3: '#N/A' is not"),
        ("0,1\n1%,1\n", "line 2: '1%' is not"),
        ("0,1,1\n0,,1\n", "line 2: a field is empty"),
        ("0,1,1\n,0,1\n", "line 2: a field is empty"),
        ("0\t1\t1\n0\t\t1\n", "line 2: a field is empty"),
        ("0\t1\t1\t0\n0\t\t\t1\n", "line 2: a field is empty"),
        ("0,\t1,\t1\n0,\t,\t1\n", "line 2: a field is empty"),
        ("1,0,1\n0,1,1\n1,1,\n", "line 3: a field is empty"),
        ("1,0,1\n0,1,1\n1,1, # lost", "line 3: a field is empty"),
        ("1;;\n0;1;1\n1;1;0\n", "line 1: a field is empty"),
        ("1,0,1,\n\n0,1,,\n1,1,0,\n", "line 3: a field is empty"),
        ("1,00;0,00\n1,00;\n", "line 2: a field is empty"),
        ("1\t0\t1\n0\t1\t\n", "line 2: a field is empty"),
        ("1\t0\t1\n\t0\t1\n", "line 2: a field is empty"),
        ("\t0\t1\n1\t0\t\n", "line 1: a field is empty"),
        ("0,1\n1,10\n", "line 2: '10' is not"),
        ("1,0;0,0\n", "line 1: '1,0' may be two bits or one"),
    ],
)
def test_a_fault_gets_its_line(text, message):
    with pytest.raises(ValueError, match=message):
        read(text.encode())


@pytest.mark.filterwarnings("error")
def test_binary_data_is_raw_whatever_it_starts_with_or_is_called():
    random = np.random.default_rng(0)
    for start in (b"", b"#", b"0", b"\xff\xfe", b"\xfe\xff", b"\xef\xbb\xbf", b"\x93NUM"):
        for size in (4, 16, 100, 5000):
            for _ in range(20):
                assert kinds.detect(start + random.bytes(size), "-") == "raw"
    for data in (b"", bytes(99), b"\xff" * 99, b"\0\1" * 50, random.bytes(999)):
        assert kinds.detect(data, "-") == "raw"
    assert kinds.detect(random.bytes(999), "bits.txt") == "raw"


def test_prose_is_raw_with_a_warning():
    with pytest.warns(UserWarning, match="not of 0s and 1s"):
        assert kinds.detect(b"Chapter 1. It was a bright day.\n", "-") == "raw"
