import io
import math
import warnings

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import ldgmrd
import reference_decoder
from file_helpers import seeded
from ldgmrd import compress, container_info, decompress, theory
from ldgmrd._sources import coding
from oracles import random_bits

SHAPES = st.lists(st.integers(0, 12), max_size=3).map(tuple)


@pytest.fixture
def short_segments(monkeypatch):
    """The format leaves these sizes to the writer, so small inputs can have many frames."""
    monkeypatch.setattr(coding, "BLOCK_BITS", 1001)
    monkeypatch.setattr(coding, "SEGMENT_BLOCKS", 13)
    monkeypatch.setattr(coding, "FRAME_CODE_BITS", 10_000)


@pytest.fixture(scope="module")
def long():
    x = random_bits(1_200_003)
    return x, compress(x, 0.5, effort=1)


def test_a_container_holds_what_encode_finds():
    x = random_bits((3, 2**17))
    result = ldgmrd.encode(x, ldgmrd.Graph.tuned(2**17, 0.3, seed=7), effort=2, seed=7)
    blob = compress(x, rate=0.3, effort=2, seed=7)
    assert np.array_equal(decompress(blob), result.reconstruction)
    assert np.packbits(result.bits).tobytes() in blob


def test_the_default_effort_is_near_shannons_bound():
    x = random_bits(50_000)
    assert 0.108 < np.mean(decompress(compress(x, rate=0.5)) != x) < 0.115


@seeded(60)
@given(SHAPES, st.floats(0.001, 1), st.integers(0, 2**64 - 1))
def test_any_shape_and_rate_decodes_as_the_format_page_says(shape, rate, seed):
    x = random_bits(shape, seed)
    blob = compress(x, rate, effort=1, seed=seed)
    x_hat, info = decompress(blob), container_info(blob)
    errors = np.count_nonzero(x_hat != x)
    assert (x_hat.shape, x_hat.dtype) == (shape, np.uint8)
    assert reference_decoder.decode(blob) == ("".join(map(str, x_hat.ravel())), shape, errors)
    assert (info.shape, info.errors, info.container_bytes) == (shape, errors, len(blob))
    assert info.code_bits == (max(1, round(rate * x.size)) if x.size else 0)


@seeded(60)
@given(st.integers(1, 300) | st.integers(1, 20_000), st.floats(0, 1), st.integers(0, 2**64 - 1))
def test_the_format_page_builds_the_tuned_graphs(size, rate, seed):
    code_bits = max(1, round(rate * size))
    graph = reference_decoder.tuned_graph(size, code_bits, seed)
    expected = ldgmrd.Graph.tuned(size, code_bits / size, seed).fingerprint
    assert reference_decoder.fingerprint(size, code_bits, *graph) == expected


@seeded(60)
@given(st.integers(0, 2000), st.floats(0, 0.5), st.sampled_from([0.5, 0.5, 0.2, 1]))
@pytest.mark.filterwarnings("ignore:the input is so biased")
def test_a_distortion_is_never_exceeded(size, distortion, ones):
    x = np.random.default_rng(size).random(size) < ones
    x_hat = decompress(compress(x, distortion=distortion, effort=1))
    assert np.count_nonzero(x_hat != x) / max(1, size) <= distortion


@pytest.mark.parametrize("distortion", [0.05, 0.11, 0.3])
def test_a_distortion_costs_little_more_than_shannons_rate(distortion):
    info = container_info(compress(random_bits(20_000), distortion=distortion, effort=4))
    assert 0.97 * distortion < info.distortion <= distortion
    assert info.rate < theory.shannon_rate(distortion) + 0.04


@pytest.mark.usefixtures("short_segments")
@pytest.mark.parametrize("easy", [slice(0), slice(30_000), slice(30_000, None)])
def test_a_distortion_holds_when_the_source_changes(easy):
    x = random_bits(60_000)
    x[easy] = 0
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)
        blob = compress(x, distortion=0.08, effort=1)
    assert np.mean(decompress(blob) != x) <= 0.08


@pytest.mark.usefixtures("short_segments")
def test_the_rate_of_a_long_input_settles():
    x = random_bits(40 * 13_013)
    info = container_info(compress(x, distortion=0.3, effort=1))
    assert 0.29 < info.distortion <= 0.3
    assert info.container_bytes - info.code_bits / 8 < 100 + 20 * 22  # half as many frames


@pytest.mark.parametrize("size", [1, 15, 16, 17, 1001, 200_001])
def test_rate_one_and_distortion_zero_lose_nothing(size):
    x = random_bits(size)
    assert np.array_equal(decompress(compress(x, rate=1, effort=1)), x)
    assert np.array_equal(decompress(compress(x, distortion=0, effort=1)), x)


@pytest.mark.usefixtures("short_segments")
@pytest.mark.parametrize("size", [13_012, 13_013, 13_014, 14_013, 14_014, 26_026, 39_038, 70_001])
@pytest.mark.parametrize("rate", [0.1, 1])
def test_frames_join_up_at_any_length(size, rate):
    x = random_bits(size)
    blob = compress(x, rate, effort=1)
    bits, _, errors = reference_decoder.decode(blob)
    x_hat = decompress(blob)
    assert bits == (x_hat + ord("0")).tobytes().decode()
    assert errors == np.count_nonzero(x_hat != x) <= (0 if rate == 1 else 0.36 * size)
    for start in range(0, size, 6500):
        assert np.array_equal(decompress(blob, at=slice(start, start + 14)), x_hat[start:][:14])


def test_bytes_depend_on_neither_threads_nor_layout():
    x = random_bits((600, 700))
    blob = compress(x, 0.4, effort=1, threads=1)
    assert compress(np.asfortranarray(x, dtype=np.int32), 0.4, effort=1, threads=3) == blob
    assert np.array_equal(x, random_bits((600, 700)))


@pytest.mark.parametrize(
    ("shape", "rate"),
    [((0,), 0.5), ((), 0.5), ((1,) * 20 + (2,) * 12, 0.5), ((999_999,), 1), ((8_600_001,), 0.004)],
)
def test_overhead_is_under_100_bytes_and_a_thousandth(shape, rate):
    blob = compress(random_bits(shape), rate, effort=1)
    assert len(blob) < 100 + 1.001 * rate * math.prod(shape) / 8


ENDS = st.none() | st.integers(-1_300_000, 1_300_000)


@seeded(40)
@given(st.builds(slice, ENDS, ENDS, st.sampled_from([None, 1, 7, -1, -300_001])))
def test_a_slice_is_that_of_the_whole(long, at):
    assert np.array_equal(decompress(long[1], at=at), decompress(long[1])[at])


def test_an_index_gives_one_bit(long):
    whole = decompress(long[1])
    indices = [0, 5, 133_334, -1, -2, np.int64(77), -len(whole)]
    assert [decompress(long[1], at=index).item() for index in indices] == list(whole[indices])
    with pytest.raises(ValueError, match="out of range for 1200003 bits"):
        decompress(long[1], at=len(whole))


def test_a_slice_reads_little(long):
    class Counting(io.BytesIO):
        count = 0

        def read(self, size):
            self.count += size
            return super().read(size)

    file = Counting(long[1])
    assert len(decompress(file, at=slice(10, 20))) == 10
    assert file.count < 17_000 < len(long[1]) / 4


def test_containers_come_from_bytes_paths_and_files(tmp_path):
    x = random_bits((4, 5))
    blob, path = compress(x, 1), tmp_path / "x.ldgm"
    path.write_bytes(blob)
    after_a_prefix = io.BytesIO(b"prefix" + blob)
    after_a_prefix.seek(6)
    with path.open("rb") as file:
        sources = (bytearray(blob), memoryview(blob), np.frombuffer(blob, np.uint8), file)
        for source in (*sources, path, str(path), after_a_prefix):
            assert np.array_equal(decompress(source), x)
    with path.open() as file, pytest.raises(TypeError, match='mode "rb"'):
        decompress(file)


@pytest.mark.parametrize(
    "x",
    [
        np.tile(random_bits(101), 300),
        np.tile(random_bits(400_000), 4),
    ],
    ids=["short repeats", "long repeats"],
)
def test_input_for_a_lossless_compressor_gets_a_warning(x):
    with pytest.warns(UserWarning, match="lossless") as caught:
        compress(x, 0.5, effort=1)
    assert caught[0].filename == __file__


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("size", "ones", "rate"), [(8, 0.1, 1), (9999, 0.5, 1), (9999, 0.3, 0.5)])
def test_other_input_gets_none(size, ones, rate):
    x = np.random.default_rng(0).random(size) < ones
    assert container_info(compress(x, rate, effort=1)).source_bits == size


def test_progress_shows_a_bar(capsys):
    compress(random_bits(2000), distortion=0.2, effort=1, progress=True)
    assert "100%" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("x", "arguments", "message"),
    [
        ([0, 1], {}, "either rate or distortion, got neither"),
        ([0, 1], {"rate": 0.5, "distortion": 0.1}, "got both"),
        ([], {"rate": 0}, "rate must be in"),
        ([False, True], {"distortion": 11}, "distortion must be in"),
        ([0, 1], {"distortion": math.nan}, "distortion must be in"),
        ([], {"rate": 0.5, "effort": 10}, "effort"),
        ([[0, 1], [2, 0]], {"rate": 0.5}, r"x\[1, 0\] is 2"),
        (b"abc", {"rate": 0.5}, "unpackbits"),
    ],
)
def test_bad_arguments_are_named(x, arguments, message):
    with pytest.raises(ValueError, match=message):
        compress(x, **arguments)
