"""An edited results file gives what the clean one gives, or an error that names the line."""

import csv
import io
import os
import stat
import threading
from pathlib import Path

import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from file_helpers import seeded
from ldgmrd import Ensemble
from ldgmrd.experiments import load, sweep

# Written by release 0.1.0. Lines 3 and 9 have β = 1.045, and line 29 is the last.
GOLDEN = Path(__file__).parents[1] / "golden" / "results.csv"
HEADER, *ROWS = csv.reader(GOLDEN.read_text().splitlines())
CLEAN = list(load(GOLDEN))


def run(path, instances=2):
    options = {"source_bits": 64, "instances": instances, "workers": 1, "progress": False}
    return sweep(Ensemble(3, 0.5), **options, path=path)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "results.csv"


def write(path, rows, header=HEADER):
    text = io.StringIO()
    csv.writer(text).writerows([header, *rows])
    path.write_bytes(text.getvalue().encode())
    return path


def edited(line, name, cell, rows=ROWS):
    rows = [list(row) for row in rows]
    rows[line - 2][HEADER.index(name)] = cell
    return rows


def with_commas(rows):
    numbers = [name not in ("version", "options") for name in HEADER]
    return [
        [cell.replace(".", ",") if n else cell for cell, n in zip(row, numbers, strict=True)]
        for row in rows
    ]


def test_a_file_of_the_first_release_loads_whole_and_takes_new_rows(path):
    frame = pd.read_csv(GOLDEN)
    records = frame.astype(object).where(frame.notna(), None).to_dict("records")
    assert [pytest.approx(record) for record in records] == CLEAN
    path.write_bytes(GOLDEN.read_bytes())
    added = run(path)
    assert path.read_bytes().startswith(GOLDEN.read_bytes())
    assert list(load(path)) == [*CLEAN, *added]
    assert list(path.parent.iterdir()) == [path]


@pytest.mark.parametrize(
    ("line", "name", "cell"),
    [
        (3, "kind", "Encode"),
        (29, "kind", "Optimal Distortion"),
        (3, "family", " POISSON\u00a0"),
        (3, "method", "Bpgd-h"),
        (3, "beta_choice", "Fixed\u200b"),
        (3, "version", "V0.1.0"),
        (3, "version", "0.1.0"),
        (15, "options", "Reset_messages=TRUE  tolerance=1E-05"),
        (3, "rate", "0,5"),
        (3, "rate", "50 %"),
        (3, "source_bits", "1,024"),
        (3, "source_bits", "1,024.00"),
        (3, "source_bits", "1.024,00"),
        (3, "beta", "1,0450"),
    ],
)
def test_another_spelling_changes_nothing(path, line, name, cell):
    assert list(load(write(path, edited(line, name, cell)))) == CLEAN


def test_each_line_has_its_own_decimal_mark(path):
    for split in (0, 2, 3, 20):
        assert list(load(write(path, ROWS[:split] + with_commas(ROWS[split:])))) == CLEAN
    found = load(write(path, edited(2, "seconds", "0,5")))
    assert list(found) == [CLEAN[0] | {"seconds": 0.5}, *CLEAN[1:]]


@pytest.mark.parametrize(
    ("line", "name", "cell", "message"),
    [
        (2, "seconds", "1,234", "could be a fraction or thousands"),
        (3, "beta", "1,045", "could be a fraction or thousands"),
        (3, "beta", "1_045", "not a number"),
        (3, "beta", "-1", "out of range"),
        (3, "rate", "inf", "not a number"),
        (3, "rate", "1e999", "out of range"),
        (3, "rate", "0", "out of range"),
        (3, "rate", "5", "out of range"),
        (3, "code_bits", "-512", "out of range"),
        (3, "convergence", "45", "out of range"),
        (3, "ring", "2", "not 0 or 1"),
        (3, "degree", "2:0.5 3:0.1", "not shares"),
        (3, "family", "", "is empty"),
        (3, "beta", "", "is empty"),
        (15, "options", "tolerance=1e-05 (checked)", "not settings"),
        (3, "kind", "encdoe", "not one of"),
        (3, "family", "poison", "not one of"),
        (3, "method", "bpgd", "not one of"),
        (3, "beta_choice", "fix", "not one of"),
        (3, "version", "Jan-00", "not a version"),
        (3, "task", "#NAME?", "24 hexadecimal"),
        (3, "task", "", "24 hexadecimal"),
        (29, "task", "t551f17b8d8340c92219cf4eX", "24 hexadecimal"),
        (9, "task", ROWS[1][-1], "that of line 3, which has another instance"),
    ],
)
def test_a_damaged_cell_is_named_and_the_file_left_alone(path, line, name, cell, message):
    before = write(path, edited(line, name, cell)).read_bytes()
    with pytest.raises(ValueError, match=f"line {line}: {name} .*{message}"):
        run(path)
    assert path.read_bytes() == before


def without(path, name):
    index = HEADER.index(name)
    header, *rows = (row[:index] + row[index + 1 :] for row in (HEADER, *ROWS))
    return write(path, rows, header)


@pytest.mark.parametrize(
    "name", ["degree", "positions", "coupling", "ring", "edition", "effort", "beta_choice"]
)
def test_a_file_that_lost_a_setting_opens_and_its_summary_warns(path, name):
    assert list(load(without(path, name))) == [row | {name: None} for row in CLEAN]
    added = run(path)
    assert list(load(path)) == [*(row | {name: None} for row in CLEAN), *added]
    with pytest.warns(UserWarning, match=f"has lost {name}, so"):
        load(path).summary()


def test_a_sweep_gives_lost_settings_back_with_no_new_work(path):
    first = run(path)
    frame = pd.read_csv(path).drop(columns=["degree", "positions", "effort", "beta_choice"])
    frame.to_csv(path, index=False)
    before = path.read_bytes()
    assert list(run(path)) == [pytest.approx(row) for row in first]
    assert path.read_bytes() == before


@pytest.mark.parametrize("name", ["family", "rate", "method", "source_bits"])
def test_a_lost_column_that_every_row_needs_is_named(path, name):
    with pytest.raises(ValueError, match=rf"line \d: it needs the column '{name}'"):
        load(without(path, name))


@pytest.mark.parametrize("name", ["seed", "instance", "distortion"])
def test_other_columns_may_be_lost(path, name):
    run(without(path, name))
    found = load(path).where(version="v0.1.0").summary()
    assert found["distortion"] == pytest.approx(load(GOLDEN).summary()["distortion"], nan_ok=True)


def test_a_point_among_decimal_commas_is_not_guessed(path):
    with pytest.raises(ValueError, match=r"line 3: beta is '1\.045', which could be"):
        load(write(path, edited(3, "beta", "1.045", with_commas(ROWS))))


@pytest.mark.parametrize("line", [4, 29])
def test_a_short_key_or_a_shifted_row_is_no_kill(path, line):
    lines = GOLDEN.read_text().splitlines(keepends=True)
    for damaged in (lines[line - 1][:-5] + "\n", lines[line - 1].replace(",v0", ",234,v0")):
        path.write_text("".join([*lines[: line - 1], damaged, *lines[line:]]))
        with pytest.raises(ValueError, match=f"line {line}: task is"):
            load(path)


def test_an_open_quotation_swallows_no_row(path):
    header, first, *rest = GOLDEN.read_text().splitlines()
    path.write_text("\n".join([header + ",notes", first + ',"so far', *rest]))
    with pytest.raises(ValueError, match="line 2: a quotation mark"):
        load(path)


def test_keys_that_were_sorted_apart_from_their_rows_are_noticed(path):
    run(path)
    _, first, second = csv.reader(path.read_text().splitlines())
    first[-1], second[-1] = second[-1], first[-1]
    with pytest.raises(ValueError, match="line 3: instance is 1, but its task has 0"):
        run(write(path, [first, second]))


def test_rows_of_a_later_release_are_carried_along(path):
    rows = edited(29, "version", "v10.0.0", edited(29, "kind", "entropy"))
    run(write(path, rows))
    assert load(path)[len(ROWS) - 1] == CLEAN[-1] | {"version": "v10.0.0", "kind": "entropy"}


@seeded(25)
@given(note=st.text('\r\n",;\t aé\x85\u2028', max_size=6).map(lambda text: f"<{text}>"))
def test_any_note_survives_a_rewrite(tmp_path_factory, note):
    path = tmp_path_factory.mktemp("note") / "results.csv"
    write(path, [[note, *row] for row in ROWS[:2]], [f"my {note}", *HEADER])
    run(path, 1)
    assert [row[f"my {note}"] for row in load(path)] == [note, note, None]
    assert len(pd.read_csv(path)) == 3


def test_a_rewrite_and_its_backup_keep_the_files_access(path):
    write(path, ROWS).chmod(0o640)
    if os.geteuid() == 0:
        os.chown(path, 1234, 1234)
    before = path.stat()
    run(path)
    for after in (path.stat(), path.with_name("results.csv.1.bak").stat()):
        assert (after.st_uid, after.st_gid) == (before.st_uid, before.st_gid)
        assert after.st_mode == before.st_mode


def node(path, kind, device):
    try:
        os.mknod(path, kind | 0o600, device)
        if kind == stat.S_IFCHR:
            path.write_bytes(b"")
    except PermissionError:
        pytest.skip("device nodes cannot be made or used here")
    return path


def test_a_device_stays_a_device(path):
    assert len(run(node(path, stat.S_IFCHR, os.stat(os.devnull).st_rdev))) == 2
    assert path.is_char_device()
    assert list(path.parent.iterdir()) == [path]


def test_a_block_device_is_refused(path):
    with pytest.raises(FileExistsError, match="block device"):
        run(node(path, stat.S_IFBLK, os.makedev(0, 0)))  # No disk has this number.
    assert path.is_block_device()


def test_a_named_pipe_gets_every_row(path):
    pipe = path.with_name("pipe")
    os.mkfifo(pipe)
    reader = threading.Thread(target=lambda: path.write_bytes(pipe.read_bytes()), daemon=True)
    reader.start()
    results = run(pipe)
    reader.join()
    assert load(path) == results
    assert pipe.is_fifo()
