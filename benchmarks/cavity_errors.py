"""Checks the stated errors of the sampling methods against their scatter over seeds.

python benchmarks/cavity_errors.py [--seeds N] [--population N]

An error is a 95% interval from 8 replicas, so it should be about 2.3 standard deviations, and
cover the reference 19 times in 20. The reference is density evolution, or else the seeds' mean.
"""

import argparse
from collections.abc import Sequence

import numpy as np

from ldgmrd import Ensemble, cavity


def report(
    name: str, estimates: Sequence[tuple[float | None, float | None]], reference: float | None
) -> None:
    values, errors = np.array(estimates, dtype=float).T
    misses = values - (values.mean() if reference is None else reference)
    print(
        f"| {name} | {errors.mean():.5f} | {errors.mean() / values.std(ddof=1):.1f} "
        f"| {misses.mean():+.5f} | {np.sum(abs(misses) <= errors)} of {len(values)} |",
        flush=True,
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=20)
    parser.add_argument("--population", type=int, default=2048)
    arguments = parser.parse_args()
    seeds, size = range(arguments.seeds), arguments.population
    ensemble, chain = Ensemble(5, 0.5), Ensemble(5, 0.5, 4, 2)
    exact = cavity.thresholds(ensemble)

    print("| quantity | mean error | error / scatter | bias | covered |\n" + "| --- " * 5 + "|")
    for method in ("population", "full"):
        for name, case, beta in (("Σ(0.92)", ensemble, 0.92), ("Σ(1.1), L = 4, w = 2", chain, 1.1)):
            runs = [
                cavity.complexity(case, beta, method, population=size, iterations=200, seed=seed)
                for seed in seeds
            ]
            reference = cavity.complexity(case, beta).value
            report(f"{name}, {method}", [(run.value, run.error) for run in runs], reference)
        found = [cavity.thresholds(ensemble, method, population=size, seed=seed) for seed in seeds]
        dynamical = [(each.dynamical, each.dynamical_error) for each in found]
        condensation = [(each.condensation, each.condensation_error) for each in found]
        report(f"β_d, {method}", dynamical, exact.dynamical)
        report(f"β_c, {method}", condensation, exact.condensation)
    best = [cavity.optimal_distortion(ensemble, population=size, seed=seed) for seed in seeds]
    report("D_opt", [(each.value, each.error) for each in best], None)


if __name__ == "__main__":
    main()
