"""Fuzzes the parsers of files with atheris. Any exception but a ValueError is a finding.

pip install atheris
python fuzz/parsers.py TARGET -max_total_time=60 [libFuzzer's flags]

TARGET is a graph file (npz, alist, mtx, qc, dense, packed), xorsat, or an input of the command
(npy, text). Checksums would stop nearly every change at the door, so archives are tried both as
they are and with checksums made right, and npz-arrays changes the arrays of a sound archive.
"""

import bz2
import contextlib
import dataclasses
import gzip
import io
import lzma
import sys
import tempfile
import warnings
import zipfile
from collections.abc import Callable, Iterator
from pathlib import Path

import atheris
import numpy as np
import scipy.io
import scipy.sparse

with atheris.instrument_imports(include=["ldgmrd"]):
    import ldgmrd
    from ldgmrd._cli import kinds
    from ldgmrd._graph import formats
    from ldgmrd._graph.formats import limits, qc, xorsat
    from ldgmrd._sources.form import Form

MATRIX = np.array([[1, 1, 0, 0], [0, 1, 0, 1]], np.uint8)
NEXT_MEMBER = b"<next>"
LAYOUTS = ("csr", "csc", "coo", "bsr", "dia")
DTYPES = ("?", "i1", "u1", "<i4", ">u4", "<i8", "<u8", "<f2", "<f8")
EXTREMES = (0, 1, -1, 2, 16, 2**31 - 1, 2**31, 2**32, 2**63 - 1, -(2**63))
MARKET = "%%MatrixMarket matrix "
TEXTS = {
    "text": ["# c\n0 1\n1 0\n", "1.000000e+00,0.0\r\n", 'sep=;\n"1";True\n', "1,00;0,00", "011"],
    "dense": ["# c\n0 1\n1 0\n", "1.0,0.0,1.0,\r\n0,1,1,\r\n", "\t1\t0\n\t0\t1", "0110\n1001"],
    "qc": ["3 2 4\n\n0 -1 3\n1 5 -1\n\n1 1 0\n", "# c\n1,1,2\n1"],
    "mtx": [
        MARKET + "coordinate real general\n% c\n2 3 2\n1 1 1.0e+00\n2 3 3\n",
        MARKET + "coordinate pattern symmetric\n2 2 2\n1 1\n2 1\n",
        MARKET + "array integer general\n1 2\n1\n0\n",
        MARKET + "array real symmetric\n2 2\n1\n0\n1\n",
    ],
    "xorsat": [
        "c a\np cnf 3 2\nx1 -2 3 0\n2 0\n",
        "p xnf 3 1\n1+-2+3 0\n",
        "p wcnf 3 2 9\nx 9 1 2 0\nx .5 -3 0\n",
        "h x1 2 0\n2e0 x -2 0\n",
    ],
}


class RefusedError(Exception):
    """Only the first reading may refuse. What it accepts must then work."""


@contextlib.contextmanager
def may_refuse() -> Iterator[None]:
    try:
        yield
    except ValueError:
        raise RefusedError from None


def graph_file(data: bytes, name: str = "") -> None:
    """What loads must decode. What came from text must also load again as an alist."""
    with may_refuse():
        graph = formats.read(io.BytesIO(data), name=name)
    if graph.code_bits < 10**5:
        assert not graph.decode(np.zeros((1, graph.code_bits), np.uint8)).any()
    if name != ".npz" and max(graph.code_bits, graph.source_bits) < 100:
        written = io.BytesIO()
        formats.alist.write(written, graph.unlifted(), "columns")
        again = formats.read(io.BytesIO(written.getvalue()), "columns")
        ones = np.eye(graph.code_bits, dtype=np.uint8)
        assert np.array_equal(again.decode(ones), graph.decode(ones))


def npz(data: bytes) -> None:
    if not data.startswith(b"PK"):
        file = io.BytesIO()
        with zipfile.ZipFile(file, "w") as archive:
            for member in data.split(NEXT_MEMBER):
                name, _, content = member.partition(b"=")
                archive.writestr(f"{repr(name[:20])[2:-1]}.npy", content)
        data = file.getvalue()
    graph_file(data, ".npz")


def sound_archives() -> list[dict[str, np.ndarray]]:
    files = [io.BytesIO() for _ in range(len(LAYOUTS) + 2)]
    for file, name in zip(files, LAYOUTS, strict=False):
        scipy.sparse.save_npz(file, scipy.sparse.csr_array(MATRIX).asformat(name))
    for file, graph in zip(files[-2:], graphs(), strict=True):
        formats.npz.write(file, formats.npz.fields_of(graph._core), graph.fingerprint)
    return [dict(np.load(io.BytesIO(file.getvalue()))) for file in files]


def graphs() -> list[ldgmrd.Graph]:
    return [ldgmrd.Ensemble(2, 0.5, positions=2, coupling=2).sample(4), ldgmrd.Graph.tuned(17, 1)]


ARCHIVES = sound_archives()


def npz_arrays(data: bytes) -> None:
    """Changed bytes seldom get past an array's header. These changes always do."""
    draw = atheris.FuzzedDataProvider(data)
    arrays = dict(draw.PickValueInList(ARCHIVES))
    for _ in range(draw.ConsumeIntInRange(0, 3)):
        name = draw.PickValueInList([name for name in arrays if name != "format"])
        array, change = arrays[name].copy(), draw.ConsumeIntInRange(0, 3)
        with np.errstate(all="ignore"):
            if change == 0:
                array = array.astype(draw.PickValueInList(list(DTYPES)))
            elif change == 1:
                array = np.resize(array, draw.ConsumeIntListInRange(array.ndim, 0, 9))
            elif array.size > 0:
                value = draw.PickValueInList(list(EXTREMES)) if change == 2 else draw.ConsumeInt(1)
                array = array.astype(np.int64)
                array.flat[draw.ConsumeIntInRange(0, array.size - 1)] = value
        arrays[name] = array
    file = io.BytesIO()
    np.savez(file, **arrays)
    graph_file(file.getvalue(), ".npz")


def clauses(data: bytes) -> None:
    with may_refuse():
        problem = xorsat.read(io.BytesIO(data))
    zeros = np.zeros(problem.graph.code_bits, np.uint8)
    assert np.array_equal(problem.unsatisfied(zeros), problem.x)
    assert problem.cost(zeros) >= 0


def entries(data: bytes, kind: str) -> tuple[Form, list[np.ndarray]]:
    with kinds.read(io.BytesIO(data), kind) as (form, stream):
        return form, list(stream)


def command_input(data: bytes, kind: str) -> None:
    """What is read must come back when it is written, and an array must be what NumPy reads."""
    with may_refuse():
        kinds.detect(data, "-")
        form, pieces = entries(data, kind)
    flat = b"".join(piece.tobytes() for piece in pieces)
    if kind == "npy":
        expected = np.load(io.BytesIO(data))
        assert (form.shape, flat) == (expected.shape, expected.tobytes())
        form = dataclasses.replace(form, source="values", dtype=expected.dtype.str)
    written = io.BytesIO()
    with kinds.writer(written, form) as write:
        for piece in pieces:
            write(piece)
    again, chunks = entries(written.getvalue(), kind)
    assert b"".join(chunk.tobytes() for chunk in chunks) == flat
    assert kind == "text" or again.shape == form.shape


def unzipped(path: Path) -> bytes:
    with zipfile.ZipFile(path) as archive:
        members = [name[:-4].encode() + b"=" + archive.read(name) for name in archive.namelist()]
    return NEXT_MEMBER.join(members)


def samples(target: str, folder: Path) -> list[bytes]:
    if target == "npz-arrays":
        return [bytes([number]) for number in range(len(ARCHIVES))]
    if target == "packed":
        return [module.compress(TEXTS["qc"][0].encode()) for module in (gzip, bz2, lzma)]
    if target in ("npy", "dense"):
        np.save(folder / "c.npy", MATRIX)
        np.save(folder / "f.npy", MATRIX.T.astype(float))
    elif target == "alist":
        for number, graph in enumerate(graphs()):
            graph.save(folder / f"{number}.alist")
    elif target == "npz":
        for number, arrays in enumerate(ARCHIVES):
            np.savez_compressed(folder / f"{number}.npz", **arrays)
    files = list(folder.iterdir())
    return [
        *(path.read_bytes() for path in files),
        *(unzipped(path) for path in files if target == "npz"),
        *(text.encode(code) for text in TEXTS.get(target, ()) for code in ("utf-8", "utf-16")),
    ]


TARGETS: dict[str, Callable[[bytes], None]] = {
    "npz": npz,
    "npz-arrays": npz_arrays,
    **dict.fromkeys(("alist", "mtx", "qc", "dense", "packed"), graph_file),
    "xorsat": clauses,
    "npy": lambda data: command_input(data, "npy"),
    "text": lambda data: command_input(data, "text"),
}


def main() -> None:
    if len(sys.argv) < 2 or sys.argv[1] not in TARGETS:
        sys.exit(__doc__)
    target = sys.argv[1]
    warnings.simplefilter("ignore", UserWarning)
    warnings.simplefilter("error", RuntimeWarning)
    # A graph near the real limits is no fault, but takes seconds and gigabytes.
    qc.MAX_EDGES = limits.MAX_UNUSED = 2**16

    def attempt(data: bytes) -> None:
        with contextlib.suppress(RefusedError):
            TARGETS[target](data)

    corpus = Path(__file__).parents[1] / "build/fuzz" / target
    corpus.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as folder:
        for number, sample in enumerate(samples(target, Path(folder))):
            TARGETS[target](sample)
            (corpus / f"sample{number}").write_bytes(sample)
    bounds = ["-timeout=5", "-rss_limit_mb=1024", f"-artifact_prefix={corpus}-"]
    atheris.Setup([sys.argv[0], str(corpus), *bounds, *sys.argv[2:]], attempt)
    atheris.Fuzz()


if __name__ == "__main__":
    main()
