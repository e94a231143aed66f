"""Measures the ldgmrd command: its memory, its speed against `encode`, and its overhead.

python benchmarks/command_line.py [--threads N] [--only memory|values|speed]

Times of the command are those of the whole process, from its start to the synced output.
"""

import argparse
import json
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np

import ldgmrd
from measuring import seconds

RATE = 0.5
BLOCK_BITS = 2**17
MEGABYTE = 10**6
COMMAND = [sys.executable, "-m", "ldgmrd"]

# A child's peak starts from its parent's, so a small process stands in between.
PEAK_OF_CHILD = (
    "import resource, subprocess, sys; subprocess.run(sys.argv[1:], check=True); "
    "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
)


def random_file(path: Path, size: int) -> Path:
    path.write_bytes(np.random.default_rng(size).bytes(size))
    return path


def compress_command(
    source: Path, effort: int, threads: int | None, rate: float = RATE
) -> list[str]:
    flags = [f"--rate={rate}", f"--effort={effort}", *([f"--threads={threads}"] if threads else [])]
    return [*COMMAND, "compress", str(source), "-fqo", f"{source}.ldgm", *flags]


def decompress_command(source: Path) -> list[str]:
    return [*COMMAND, "decompress", f"{source}.ldgm", "-fqo", f"{source}.out"]


def output_of(command: list[str]) -> str:
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout


def peak_megabytes(command: list[str]) -> float:
    peak = int(output_of([sys.executable, "-c", PEAK_OF_CHILD, *command]))
    return peak * (1 if sys.platform == "darwin" else 1024) / MEGABYTE


def memory(folder: Path, threads: int | None) -> None:
    print("| raw input | peak, compress | peak, decompress | overhead | allowed |")
    print("| --- " * 5 + "|")
    for size in (4, 40):
        source = random_file(folder / f"{size}.bin", size * MEGABYTE)
        compressing = peak_megabytes(compress_command(source, 1, threads))
        decompressing = peak_megabytes(decompress_command(source))
        info = json.loads(output_of([*COMMAND, "info", "--json", f"{source}.ldgm"]))
        payload = info["code_bits"] / 8
        print(
            f"| {size} MB | {compressing:.0f} MB | {decompressing:.0f} MB "
            f"| {info['container_bytes'] - payload:.0f} B | {100 + payload / 1000:.0f} B |",
            flush=True,
        )


def values(folder: Path, threads: int | None) -> None:
    print("| float32 input | effort | peak, compress | peak, decompress |\n" + "| --- " * 4 + "|")
    source = folder / "values.npy"
    for size, effort in ((40, 1), (400, 1), (40, 5)):
        np.save(source, np.random.default_rng(1).standard_normal(size * MEGABYTE // 4, np.float32))
        compressing = peak_megabytes(compress_command(source, effort, threads, rate=3))
        decompressing = peak_megabytes(decompress_command(source))
        print(
            f"| {size} MB | {effort} | {compressing:.0f} MB | {decompressing:.0f} MB |", flush=True
        )


def speed(folder: Path, threads: int | None) -> None:
    print("| effort | input | batch `encode` | command | share |\n" + "| --- " * 5 + "|")
    graph = ldgmrd.Graph.tuned(BLOCK_BITS, RATE)
    speeds = {}
    for effort, blocks in ((1, 768), (5, 96)):
        source = random_file(folder / f"effort{effort}.bin", blocks * BLOCK_BITS // 8)
        x = np.unpackbits(np.fromfile(source, np.uint8)).reshape(blocks, BLOCK_BITS)
        batch = seconds(partial(ldgmrd.encode, x, graph, effort=effort, threads=threads))
        command = seconds(partial(output_of, compress_command(source, effort, threads)))
        speeds[effort] = x.size / command
        print(
            f"| {effort} | {x.size / 8 / MEGABYTE:.1f} MB | {x.size / batch / 1e6:.2f} Mbit/s "
            f"| {x.size / command / 1e6:.2f} Mbit/s | {batch / command:.0%} |",
            flush=True,
        )

    source = folder / "effort1.bin"
    bits = 8 * source.stat().st_size
    print("\n| decompression | speed | times default compression |\n" + "| --- " * 3 + "|")
    for name, work in (
        ("command", partial(output_of, decompress_command(source))),
        ("`decompress`", partial(ldgmrd.decompress, f"{source}.ldgm")),
    ):
        rate = bits / min(seconds(work) for _ in range(3))
        print(f"| {name} | {rate / 1e6:.0f} Mbit/s | {rate / speeds[5]:.0f} |")


def start_up() -> None:
    command = [sys.executable, "-X", "importtime", "-m", "ldgmrd", "--help"]
    log = subprocess.run(command, check=True, capture_output=True, text=True).stderr
    packages = {line.split("|")[-1].strip().split(".")[0] for line in log.splitlines()}
    heavy = sorted(packages & {"matplotlib", "scipy", "dask", "distributed"})
    elapsed = seconds(partial(output_of, [*COMMAND, "--help"]))
    print(f"`ldgmrd --help` takes {elapsed:.2f} s. Heavy imports: {', '.join(heavy) or 'none'}.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--threads", type=int)
    parser.add_argument("--only", choices=("memory", "values", "speed"))
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        for part in (memory, values, speed):
            if arguments.only in (None, part.__name__):
                part(Path(folder), arguments.threads)
                print()
    start_up()


if __name__ == "__main__":
    main()
