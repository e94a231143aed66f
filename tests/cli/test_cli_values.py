import json
import subprocess
import sys

import numpy as np
import pytest

import ldgmrd
from ldgmrd._cli import entries, main
from ldgmrd._sources import coding
from ldgmrd._sources.form import Form
from ldgmrd._sources.settings import Settings
from value_cases import error, normal

X = normal((60, 100)).astype(np.float32)
COMPRESS = ["compress", "x.npy", "-o", "x.ldgm", "--effort", "1"]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("x", [X, np.asfortranarray(X), X.astype(">f8")], ids=["C", "F", "big"])
def test_the_command_writes_what_the_library_does(x, tmp_path, monkeypatch):
    monkeypatch.setattr(coding, "BLOCK_VALUES", 1000)
    monkeypatch.setattr(coding, "BATCH_VALUES", 2000)
    np.save("x.npy", x)
    assert main([*COMPRESS, "--rate", "3"]) == 0
    assert (tmp_path / "x.ldgm").read_bytes() == ldgmrd.compress(x, 3, effort=1)
    assert main(["decompress", "x.ldgm", "-o", "y.npy"]) == 0
    assert np.load("y.npy").dtype == x.dtype
    assert np.array_equal(np.load("y.npy"), ldgmrd.decompress("x.ldgm"))
    assert main(["decompress", "x.ldgm", "-o", "z.npy", "--slice", "1500:1600"]) == 0
    assert np.array_equal(np.load("z.npy"), np.load("y.npy")[15])


def test_the_summary_and_info_give_the_measured_errors(capsys):
    np.save("x.npy", X)
    assert main([*COMPRESS, "--distortion", "0.01"]) == 0
    summary = "".join(capsys.readouterr())
    x_hat = ldgmrd.decompress("x.ldgm")
    assert f"bits a value, mean squared error {error(X, x_hat):.6g}, largest error " in summary
    assert f"SNR {10 * np.log10(X.var() / error(X, x_hat)):.2f} dB" in summary
    assert main(["info", "x.ldgm", "--json"]) == 0
    fields = json.loads(capsys.readouterr().out)
    assert fields["source"] == "values"
    assert fields["max_error"] == np.abs(X.astype(float) - x_hat).max()


def test_integers_are_values_if_the_target_or_a_flag_says_so(capsys, tmp_path):
    np.save("x.npy", (100 * X).astype(np.int16))
    for target in ("--rate=1", "--distortion=0.5"):
        assert main([*COMPRESS, target]) == 1
        assert "pass --source values" in capsys.readouterr().err
    assert not (tmp_path / "x.ldgm").exists()
    for flags in ("--rate=1 --source=values", "--rate=3", "--distortion=4", "--max-error=0"):
        assert main([*COMPRESS, "-f", *flags.split()]) == 0
        assert ldgmrd.decompress("x.ldgm").dtype == np.int16


def test_other_files_of_numbers_are_not_taken_for_bits_in_silence(capsys):
    np.savez("x.npz", X)
    assert main(["compress", "x.npz", "-o", "x.ldgm", "--rate=3"]) == 1
    assert "save them as a .npy" in capsys.readouterr().err
    assert main(["compress", "x.npz", "-o", "x.ldgm", "--rate=0.5", "--effort=1"]) == 0
    assert "will not come back legible" in capsys.readouterr().err


@pytest.mark.parametrize("lengths", [(2000, 2008), (2000, 1000), (2000, 0)])
def test_an_input_that_changes_its_length_is_refused(lengths, monkeypatch):
    monkeypatch.setattr(coding, "BLOCK_VALUES", 1000)
    monkeypatch.setattr(coding, "BATCH_VALUES", 1000)
    passes = ([X.ravel()[:length]] for length in lengths)
    stream = entries.Entries(entries.Stream(X.dtype, passes.__next__))
    settings = Settings(3, None, 1, 0, 1)
    with pytest.raises(ValueError, match="changed its length"):
        coding.write(stream, Form("npy", (2000,), "<f4"), settings, len, None)


@pytest.mark.parametrize("kind", ["values", "biased bytes"])
def test_pipes_work_both_ways(kind, tmp_path):
    def through(data, *arguments):
        command = [sys.executable, "-m", "ldgmrd", *arguments]
        return subprocess.run(command, input=data, capture_output=True, check=True).stdout

    np.save("x.npy", X)
    data = (tmp_path / "x.npy").read_bytes() if kind == "values" else np.packbits(X > 1).tobytes()
    blob = through(data, "compress", "-", "--distortion", "0")
    assert ldgmrd.container_info(blob).version == 3
    assert through(blob, "decompress", "-") == data
