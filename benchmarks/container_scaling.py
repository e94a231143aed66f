"""How `compress` and `decompress` scale with threads and with size, and the command's memory."""

import tempfile
from functools import partial
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

import ldgmrd
from command_line import COMMAND, peak_megabytes
from measuring import main, race

RATE = 2


def smooth_field(shape: tuple[int, ...], seed: int = 1) -> NDArray[np.float32]:
    """A Gaussian field with the spectrum (k² + 0.01)⁻², in a box that wraps around."""
    waves = [*map(np.fft.fftfreq, shape[:-1]), np.fft.rfftfreq(shape[-1])]
    squares = sum((2 * np.pi * k) ** 2 for k in np.meshgrid(*waves, indexing="ij", sparse=True))
    noise = np.random.default_rng(seed).standard_normal(shape, np.float32)
    axes = range(len(shape))
    return np.fft.irfftn(np.fft.rfftn(noise) / (squares + 0.01), shape, axes).astype(np.float32)


def _quality(blob: bytes) -> str:
    info = ldgmrd.container_info(blob, verify=False)
    return f"{info.rate:.3f} bits, distortion {info.distortion:.4g}"


def threads() -> None:
    """the speed of two threads over that of one"""
    random, field = np.random.default_rng(1), smooth_field((200, 200, 250))
    for name, x, rate, effort in (
        ("balanced bits", random.integers(0, 2, 2**25, np.uint8), 0.5, 1),
        ("noise", random.standard_normal(2**23, np.float32), RATE, 1),
        ("field", field, RATE, 1),
        ("field", field, RATE, 5),
    ):
        blob = ldgmrd.compress(x, rate, effort=effort)
        print(f"  {name}, {x.size} entries, effort {effort}: {_quality(blob)}")
        for call in (
            partial(ldgmrd.compress, x, rate, effort=effort),
            partial(ldgmrd.decompress, blob),
        ):
            one, two = race(partial(call, threads=1), partial(call, threads=2), rounds=3)
            speed = f"{x.size / one / 1e6:.3g} M/s on one"
            print(f"    {call.func.__name__}: {one / two:.2f} × ({speed})", flush=True)


def sizes() -> None:
    """the time for each value of a field at ten times the size, on one thread"""
    fields = smooth_field((100, 100, 100)), smooth_field((200, 200, 250))
    for effort in (1, 5):
        calls = [partial(ldgmrd.compress, x, RATE, effort=effort, threads=1) for x in fields]
        blobs = [call(threads=None) for call in calls]
        print(f"  effort {effort}: {'; '.join(map(_quality, blobs))}")
        for pair in (calls, [partial(ldgmrd.decompress, blob, threads=1) for blob in blobs]):
            small, large = np.divide(race(*pair, rounds=2), [x.size for x in fields])
            times = f"{1e9 * small:.0f} ns, then {1e9 * large:.0f} ns"
            print(f"    {pair[0].func.__name__}: {large / small:.2f} × ({times})", flush=True)


def memory() -> None:
    """the command's peak on two threads, for a field of 2 GB; this takes about 7 minutes"""
    part = smooth_field((100, 200, 200))
    with tempfile.TemporaryDirectory() as folder:
        source, blob = Path(folder, "field.npy"), Path(folder, "field.ldgm")
        field = np.lib.format.open_memmap(source, "w+", np.float32, (800, 800, 800))
        for first in range(0, 800, 100):
            field[first : first + 100] = np.tile(part, (1, 4, 4))
        del field
        for target in (f"--rate={RATE} --effort=1", f"--rate={RATE}", "--max-error=0.01"):
            for step in (
                ["compress", str(source), "-fo", str(blob), *target.split()],
                ["decompress", str(blob), "-fo", str(Path(folder, "back.npy"))],
            ):
                peak = peak_megabytes([*COMMAND, *step, "--threads=2"])
                print(f"  {target}, {step[0]}: {peak:.0f} MB", flush=True)


if __name__ == "__main__":
    main(__doc__, threads, sizes, memory)
