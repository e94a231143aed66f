"""How near `compress` comes to the bounds of values and biased bits, and how fast.

Every byte of the container counts. It needs the `benchmarks` extra.
"""

import math
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import stats

import ldgmrd
from ldgmrd import theory
from measuring import main, race, random_bits

SIZE = 2**20
RATES = (0.5, 1, 2, 3, 10)
MODEL = "sentence-transformers/all-MiniLM-L6-v2"
MATRICES = (
    "encoder.layer.0.attention.self.query.weight",
    "encoder.layer.2.attention.self.value.weight",
    "encoder.layer.3.attention.output.dense.weight",
    "encoder.layer.1.intermediate.dense.weight",
    "encoder.layer.4.output.dense.weight",
)


def normal(size: int, seed: int = 1) -> NDArray[np.float32]:
    return np.random.default_rng(seed).standard_normal(size, np.float32)


def mean_square(x: NDArray[Any], x_hat: NDArray[Any]) -> float:
    return float(np.mean((x.astype(np.float64) - x_hat) ** 2))


def measured(x: NDArray[Any], rate: float, **options: Any) -> tuple[float, float]:  # noqa: ANN401
    """The bits a value and the mean squared error."""
    blob = ldgmrd.compress(x, rate, **options)
    return 8 * len(blob) / x.size, mean_square(x, ldgmrd.decompress(blob))


def gaussian_gap(x: NDArray[Any], blob: bytes) -> float:
    """dB above the bound for a Gaussian with the variance of the sample."""
    bound = theory.gaussian_distortion(8 * len(blob) / x.size, float(x.var(dtype=np.float64)))
    return 10 * math.log10(mean_square(x, ldgmrd.decompress(blob)) / bound)


def report(x: NDArray[Any], rate: float, bound: Callable[[float], float], effort: int = 5) -> None:
    spent, error = measured(x, rate, effort=effort)
    gap = 10 * math.log10(error / bound(spent))
    print(f"  effort {effort}, rate {rate}: {spent:.4f} bits, {gap:.3f} dB", flush=True)


def gaussian() -> None:
    """dB above the bound, which has the variance of the sample."""
    x = normal(SIZE)
    bound = partial(theory.gaussian_distortion, variance=float(x.var(dtype=np.float64)))
    for effort, rates in ((1, RATES), (3, (3,)), (5, RATES), (7, (3,))):
        for rate in rates:
            report(x, rate, bound, effort)


def thorough() -> None:
    """The same at effort 9."""
    x = normal(SIZE)
    for rate in (0.5, 3):
        report(x, rate, partial(theory.gaussian_distortion, variance=float(x.var(dtype=float))), 9)


def heavy_tails() -> None:
    """dB above Blahut-Arimoto on a grid, or from 3 bits on above Shannon's lower bound."""

    def bound(law: Any, points: NDArray[np.float64], rate: float) -> float:  # noqa: ANN401
        if rate > 3:
            return theory.gaussian_distortion(rate, math.exp(2 * law.entropy() - 1) / math.tau)
        density = law.pdf(points)
        squares = (points - points[:, None]) ** 2
        return theory.rate_distortion(density / density.sum(), squares, rate=rate)

    for name, law, reach in (("Laplace", stats.laplace(), 12), ("t, 5 degrees", stats.t(5), 24)):
        print(f" {name}")
        x = law.rvs(SIZE, random_state=1).astype(np.float32)
        for rate in (1, 2, 4):
            report(x, rate, partial(bound, law, np.linspace(-reach, reach, 321)))


def short() -> None:
    """dB above the Gaussian bound at 2 bits, as the mean of 16 arrays."""
    for size in (2**12, 2**14, 2**16):
        arrays = (normal(size, seed) for seed in range(1, 17))
        gaps = [gaussian_gap(x, ldgmrd.compress(x, 2)) for x in arrays]
        print(f"  {size} values: {np.mean(gaps):.3f} dB, at worst {max(gaps):.3f}")


def biased() -> None:
    """Bits above R(D), at rates that are 0.15, 0.5 and 0.85 of the entropy."""
    for p in (0.02, 0.1, 0.25, 0.4, 0.7, 0.98):
        x = np.random.default_rng(1).random(SIZE) < p
        points = [measured(x, share * theory.binary_entropy(p)) for share in (0.15, 0.5, 0.85)]
        gaps = [f"{rate - theory.shannon_rate(error, p=x.mean()):.4f}" for rate, error in points]
        print(f"  p = {p}:", *gaps, flush=True)


def rounding_rate(x: NDArray[Any], error: float) -> float:
    """The entropy of uniform rounding with that error, rebuilt at the mean of each cell."""
    x = x.astype(np.float64).ravel()
    step = math.sqrt(12 * error)
    for _ in range(12):
        cells = np.rint(x / step).astype(np.int64)
        cells -= cells.min()
        counts = np.bincount(cells)
        means = np.bincount(cells, x) / np.maximum(counts, 1)
        step *= math.sqrt(error / mean_square(x, means[cells]))
    return float(stats.entropy(counts, base=2))


def weights() -> None:
    """Bits a value saved at equal error over rounding with an ideal entropy coder, at 3 bits."""
    from huggingface_hub import hf_hub_download
    from safetensors.numpy import load_file

    tensors = load_file(hf_hub_download(MODEL, "model.safetensors"))
    for name in MATRICES:
        x = tensors[name]
        shuffled = np.random.default_rng(1).permutation(x.ravel())
        points = measured(x, 3), measured(shuffled, 3)
        saved, blind = (rounding_rate(x, error) - rate for rate, error in points)
        print(f"  {name} {x.shape}: {saved:.3f}; shuffled, with no scales: {blind:.3f}", flush=True)


def speed() -> None:
    """On one thread at 3 bits, against `encode` of as many bits at rate 0.5 in blocks of 2^17."""
    x, bits = normal(SIZE), random_bits(SIZE // 2**17, 2**17)
    graph = ldgmrd.Graph.tuned(2**17, 0.5)
    for effort, sweeps, rounds in ((1, 40, 9), (5, 600, 3)):
        compress = partial(ldgmrd.compress, x, 3, effort=effort, threads=1)
        blob = compress()
        plain, there, back = race(
            partial(ldgmrd.encode, bits, graph, method=ldgmrd.Soft(sweeps=sweeps), threads=1),
            compress,
            partial(ldgmrd.decompress, blob, threads=1),
            rounds=rounds,
        )
        print(
            f"  effort {effort}, {gaussian_gap(x, blob):.3f} dB: {SIZE / there / 1e6:.2f} M/s, "
            f"{plain / there:.2f} × {sweeps} sweeps; decompress {SIZE / back / 1e6:.0f} M/s",
            flush=True,
        )


def threads() -> None:
    """The speed of two threads over that of one, at 3 bits."""
    x = normal(SIZE)
    for effort in (1, 5):
        one, two = race(*(partial(ldgmrd.compress, x, 3, effort=effort, threads=n) for n in (1, 2)))
        print(f"  effort {effort}: {one / two:.2f} ×", flush=True)


if __name__ == "__main__":
    main(__doc__, gaussian, thorough, heavy_tails, short, biased, weights, speed, threads)
