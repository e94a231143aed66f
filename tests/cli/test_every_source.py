"""Awkward streams and systems, for each kind of container: balanced bits, biased bits, values."""

import bz2
import gzip
import io
import os
import tarfile
from contextlib import ExitStack
from pathlib import Path

import numpy as np
import pytest

import ldgmrd
from file_helpers import Halting, pipe_holding
from ldgmrd._cli import entries, main
from ldgmrd._files import streams

RANDOM = np.random.default_rng(0)
ARRAYS = {
    "balanced": RANDOM.integers(0, 2, (30, 100), np.uint8),
    "biased": (RANDOM.random((30, 100)) < 0.1).astype(np.uint8),
    "values": RANDOM.normal(size=(30, 100)).astype(np.float32),
}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(streams, "_RETRY_SECONDS", 0)


@pytest.fixture(params=ARRAYS, scope="module")
def x(request):
    return ARRAYS[request.param]


@pytest.fixture(scope="module")
def blob(x):
    made = ldgmrd.compress(x, 0.3, effort=1)
    assert ldgmrd.container_info(made).version == (1 if x is ARRAYS["balanced"] else 3)
    return made


def run(line):
    return main(line.split())


def streamed_member(data, stack, packing):
    tar = io.BytesIO()
    with tarfile.open(fileobj=tar, mode=f"w:{packing}") as archive:
        for name, content in (("before", b"other"), ("c", data), ("after", b"other")):
            member = tarfile.TarInfo(name)
            member.size = len(content)
            archive.addfile(member, io.BytesIO(content))
    pipe = stack.enter_context(pipe_holding(tar.getvalue()))
    archive = stack.enter_context(tarfile.open(fileobj=pipe, mode=f"r|{packing}"))  # noqa: SIM115
    archive.next()
    return archive.extractfile(archive.next())


def unpacking(module):
    return lambda data, stack: module.open(stack.enter_context(pipe_holding(module.compress(data))))


UNSEEKABLE = {
    "pipe": lambda data, _: pipe_holding(data),
    "gzip over a pipe": unpacking(gzip),
    "bzip2 over a pipe": unpacking(bz2),
    "streamed tar": lambda data, stack: streamed_member(data, stack, ""),
    "streamed tar.gz": lambda data, stack: streamed_member(data, stack, "gz"),
    "pausing": lambda data, _: Halting(data),
}


@pytest.mark.parametrize("opened", UNSEEKABLE.values(), ids=UNSEEKABLE)
def test_a_stream_that_cannot_seek_reads_as_its_bytes(blob, opened):
    with ExitStack() as stack:

        def anew(data=blob):
            return stack.enter_context(opened(data, stack))

        whole = ldgmrd.decompress(blob)
        assert np.array_equal(ldgmrd.decompress(anew()), whole)
        assert np.array_equal(ldgmrd.decompress(anew(), at=slice(-3, None)), whole[-1, -3:])
        for verify in (False, True):
            assert ldgmrd.container_info(anew(), verify=verify) == ldgmrd.container_info(blob)
        with pytest.raises(ValueError, match="truncated"):
            ldgmrd.decompress(anew(blob[:-1]))


@pytest.mark.parametrize("spool_bytes", [100, 10**6], ids=["disk", "memory"])
def test_the_command_loses_nothing_to_pauses(x, blob, monkeypatch, spool_bytes):
    def piped(line, data):
        output = Halting()
        with monkeypatch.context() as patch:
            patch.setattr("sys.stdin", io.TextIOWrapper(io.BufferedReader(Halting(data))))
            patch.setattr("sys.stdout", io.TextIOWrapper(streams.whole_writes(output)))
            assert run(line) == 0
        return output.file.getvalue()

    monkeypatch.setattr(entries, "_SPOOL_BYTES", spool_bytes)
    np.save("x.npy", x)
    assert piped("compress - --rate 0.3 --effort 1", Path("x.npy").read_bytes()) == blob
    whole = ldgmrd.decompress(blob)
    for flags, expected in (("", whole), ("--slice -3:", whole[-1, -3:])):
        back = np.load(io.BytesIO(piped(f"decompress - {flags}", blob)))
        assert back.dtype == x.dtype
        assert np.array_equal(back, expected)


def refuse(name):
    raise ValueError(f"unrecognized configuration name {name}")


@pytest.mark.parametrize("sysconf", [None, refuse, lambda _: -1], ids=["none", "refuses", "unsure"])
def test_a_system_that_does_not_tell_its_memory(blob, monkeypatch, sysconf):
    expected = ldgmrd.decompress(blob)
    monkeypatch.delattr(os, "sysconf")
    if sysconf is not None:
        monkeypatch.setattr(os, "sysconf", sysconf, raising=False)
    assert np.array_equal(ldgmrd.decompress(blob), expected)


def test_the_limit_of_memory_counts_bytes(x, blob, monkeypatch):
    told = {"SC_PAGE_SIZE": 1, "SC_PHYS_PAGES": x.nbytes - 1}
    monkeypatch.setattr(os, "sysconf", told.get)
    with pytest.raises(ValueError, match=f"take {x.nbytes} bytes, past the limit"):
        ldgmrd.decompress(blob)
    assert len(ldgmrd.decompress(blob, at=slice(1, None))) == x.size - 1


wide = pytest.mark.skipif(np.dtype(np.longdouble).itemsize == 8, reason="long double is float64")


@wide
@pytest.mark.parametrize("name", ["balanced", "biased"])
@pytest.mark.parametrize("order", ["C", "F"])
def test_long_doubles_that_are_bits_keep_their_type(name, order):
    np.save("x.npy", ARRAYS[name].astype(np.longdouble, order=order))
    assert run("compress x.npy -o c --distortion 0 --effort 1") == 0
    assert run("decompress c -o out") == 0
    assert np.load("out").dtype == np.longdouble
    assert np.array_equal(np.load("out"), ARRAYS[name])


@wide
@pytest.mark.parametrize("last", ["0.5", "1e4000", "1e-4000"])
def test_other_long_doubles_are_refused_and_not_rounded(capsys, last):
    np.save("x.npy", np.array(["1", "0", last]).astype(np.longdouble))
    assert run("compress x.npy -o c --distortion 0") == 1
    assert "too wide; convert them to float64" in capsys.readouterr().err
    with pytest.raises(ValueError, match="too wide"):
        ldgmrd.compress(np.load("x.npy"), distortion=0)
    assert os.listdir() == ["x.npy"]
