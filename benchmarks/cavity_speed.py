"""Times the cavity method, and races its population dynamics against NumPy.

python benchmarks/cavity_speed.py
"""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from ldgmrd import Ensemble, cavity
from measuring import race, seconds

ENSEMBLE = Ensemble(5, 0.5)
BETA = 0.92
POPULATION = 65536


def numpy_overlap(iterations: int) -> float:
    """E tanh² βη after some iterations of the simplified equations, in single precision."""
    random = np.random.default_rng(0)
    strength = np.float32(math.tanh(BETA))
    biases = np.ones(POPULATION, np.float32)
    for _ in range(iterations):
        agrees = random.random(POPULATION, np.float32) < (1 + strength) / 2
        inputs = biases.take(random.integers(POPULATION, size=(ENSEMBLE.degree - 1, POPULATION)))
        fields = np.arctanh(np.where(agrees, strength, -strength) * inputs.prod(axis=0))
        degrees = random.poisson(ENSEMBLE.degree / ENSEMBLE.rate, POPULATION)
        ends = degrees.cumsum()
        terms = fields.take(random.integers(POPULATION, size=ends[-1] + 1))
        biases = np.tanh(np.add.reduceat(terms, ends - degrees) * (degrees > 0))
    return float(np.mean(biases**2))


def race_populations() -> None:
    iterations, replicas = 100, 4
    ours = partial(
        cavity.complexity,
        ENSEMBLE,
        BETA,
        "population",
        population=POPULATION,
        iterations=iterations,
        replicas=replicas,
    )
    print(f"overlap: {ours().profile[0]:.3f}, and {numpy_overlap(30):.3f} from NumPy")
    rival, one, two = race(partial(numpy_overlap, 30), *(partial(ours, threads=t) for t in (1, 2)))
    rival /= 30 * POPULATION
    one, two = (time / (iterations * replicas * POPULATION) for time in (one, two))
    print(f"NumPy:       {rival * 1e9:6.1f} ns a member")
    print(f"one thread:  {one * 1e9:6.1f} ns a member, measuring Σ too: {rival / one:.1f} × NumPy")
    print(f"two threads: {two * 1e9:6.1f} ns a member: {one / two:.2f} × one thread")


def main() -> None:
    chain = Ensemble(5, 0.5, 64, 3)
    calls: dict[str, Callable[[], object]] = {
        "complexity, l = 5": partial(cavity.complexity, ENSEMBLE, BETA),
        "  by population": partial(cavity.complexity, ENSEMBLE, BETA, "population"),
        "  by the full equations": partial(cavity.complexity, ENSEMBLE, BETA, "full"),
        "complexity, (5, 64, 3), β = 1.04": partial(cavity.complexity, chain, 1.04),
        "thresholds, l = 5": partial(cavity.thresholds, ENSEMBLE),
        "thresholds, (5, 64, 3)": partial(cavity.thresholds, chain),
        "optimal distortion, l = 5": partial(cavity.optimal_distortion, ENSEMBLE),
    }
    for name, call in calls.items():
        print(f"{name:34}{seconds(call):7.3f} s", flush=True)
    race_populations()


if __name__ == "__main__":
    main()
