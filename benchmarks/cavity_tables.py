"""Recomputes Tables I, II and III of Aref, Macris and Vuffray, and prints them beside the paper's.

python benchmarks/cavity_tables.py [--threads N]
"""

import argparse
import resource
import sys
import time
from concurrent.futures import ThreadPoolExecutor

from ldgmrd import Ensemble, cavity

# The printed values, all at R = 0.5. l: D_opt, and (l, L, w): (β_d, β_c).
TABLE_I = {3: 0.1179, 4: 0.1126, 5: 0.1110, 6: 0.1104}
TABLES_II_AND_III = {
    (3, 1, 1): (0.883, 0.940),
    (3, 32, 3): (0.942, 0.958),
    (3, 64, 3): (0.941, 0.948),
    (3, 128, 3): (0.941, 0.946),
    (4, 1, 1): (0.875, 1.010),
    (4, 32, 3): (1.010, 1.038),
    (4, 64, 3): (1.010, 1.023),
    (4, 128, 3): (1.009, 1.017),
    (5, 1, 1): (0.832, 1.032),
    (5, 32, 3): (1.032, 1.067),
    (5, 64, 3): (1.030, 1.048),
    (5, 128, 2): (1.028, 1.038),
    (5, 128, 3): (1.029, 1.039),
    (5, 128, 4): (1.030, 1.043),
    (5, 256, 2): (1.023, 1.035),
    (5, 256, 3): (1.027, 1.037),
    (5, 256, 4): (1.029, 1.038),
}
PINNING_BETAS = (1.012, 1.018, 1.026)


def distortion_row(degree: int) -> str:
    found = cavity.optimal_distortion(Ensemble(degree, 0.5), threads=1)
    mark = "" if found.converged else " (not converged)"
    return f"| {degree} | {found.value:.6f} ± {found.error:.6f}{mark} | {TABLE_I[degree]:.4f} |"


def threshold_row(key: tuple[int, int, int]) -> str:
    degree, positions, coupling = key
    ensemble = Ensemble(degree, 0.5, positions, coupling)
    found = cavity.thresholds(ensemble, threads=1)
    if found.dynamical is None or found.condensation is None or not found.converged:
        raise RuntimeError(f"no converged thresholds: {found}")
    dynamical, condensation = TABLES_II_AND_III[key]
    return (
        f"| {degree} | {positions} | {coupling} "
        f"| {found.dynamical:.4f} ± {found.dynamical_error:.4f} | {dynamical:.3f} "
        f"| {found.condensation:.5f} ± {found.condensation_error:.5f} | {condensation:.3f} |"
    )


def pinning_row(population: int | None) -> str:
    """How far the front of (5, 32, 2) gets in the paper's 3000 iterations, above our β_d."""
    ensemble, cells = Ensemble(5, 0.5, 32, 2), []
    method, replicas = ("population", 4) if population else ("density", None)
    for beta in PINNING_BETAS:
        run = cavity.complexity(
            ensemble,
            beta,
            method,
            iterations=3000,
            population=population,
            replicas=replicas,
            threads=1,
        )
        cells.append(str((run.profile > 0.4).sum()))
    return f"| {population or 'density evolution'} | {' | '.join(cells)} |"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--threads", type=int, default=2, help="rows computed at once")
    threads = parser.parse_args().threads
    started = time.perf_counter()
    with ThreadPoolExecutor(threads) as pool:
        print("| l | D_opt | paper |\n" + "| --- " * 3 + "|")
        for row in pool.map(distortion_row, TABLE_I):
            print(row, flush=True)
        print("\n| l | L | w | β_d | paper | β_c | paper |")
        print("| --- " * 7 + "|")
        for row in pool.map(threshold_row, TABLES_II_AND_III):
            print(row, flush=True)
        print("\nPositions of (5, 32, 2), of 33, that keep an overlap above 0.4\n")
        print("| population |" + "".join(f" β = {beta} |" for beta in PINNING_BETAS))
        print("| --- " * (1 + len(PINNING_BETAS)) + "|")
        for row in pool.map(pinning_row, (None, 4096, 1024, 512)):
            print(row, flush=True)
    unit = 1 if sys.platform == "darwin" else 1024
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e6
    print(
        f"\n{time.perf_counter() - started:.0f} s, {time.process_time():.0f} s of CPU time, "
        f"{megabytes:.0f} MB at most"
    )


if __name__ == "__main__":
    main()
