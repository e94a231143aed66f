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
PAPER_ITERATIONS = 3000


def impatient_threshold(ensemble: Ensemble, converged: float) -> float:
    """The β_d that one sees after the paper's number of iterations, to 0.0002."""
    low, high = converged - 0.0128, converged
    while high - low > 0.0005:
        beta = (low + high) / 2
        run = cavity.complexity(ensemble, beta, iterations=PAPER_ITERATIONS, grid=16, threads=1)
        low, high = (beta, high) if run.trivial else (low, beta)
    return (low + high) / 2


def distortion_row(degree: int) -> str:
    found = cavity.optimal_distortion(Ensemble(degree, 0.5), threads=1)
    mark = "" if found.converged else " (not converged)"
    return f"| {degree} | {found.value:.5f} ± {found.error:.5f}{mark} | {TABLE_I[degree]:.4f} |"


def threshold_row(key: tuple[int, int, int]) -> str:
    degree, positions, coupling = key
    ensemble = Ensemble(degree, 0.5, positions, coupling)
    found = cavity.thresholds(ensemble, threads=1)
    if found.dynamical is None or found.condensation is None or not found.converged:
        raise RuntimeError(f"no converged thresholds: {found}")
    dynamical, condensation = TABLES_II_AND_III[key]
    impatient = f"{impatient_threshold(ensemble, found.dynamical):.3f}" if positions >= 128 else ""
    return (
        f"| {degree} | {positions} | {coupling} "
        f"| {found.dynamical:.4f} ± {found.dynamical_error:.4f} | {impatient} | {dynamical:.3f} "
        f"| {found.condensation:.5f} ± {found.condensation_error:.5f} | {condensation:.3f} |"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--threads", type=int, default=2, help="rows computed at once")
    threads = parser.parse_args().threads
    started = time.perf_counter()
    with ThreadPoolExecutor(threads) as pool:
        print("| l | D_opt | paper |\n" + "| --- " * 3 + "|")
        for row in pool.map(distortion_row, TABLE_I):
            print(row, flush=True)
        print(f"\n| l | L | w | β_d | after {PAPER_ITERATIONS} iterations | paper | β_c | paper |")
        print("| --- " * 8 + "|")
        for row in pool.map(threshold_row, TABLES_II_AND_III):
            print(row, flush=True)
    unit = 1 if sys.platform == "darwin" else 1024
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e6
    print(
        f"\n{time.perf_counter() - started:.0f} s, {time.process_time():.0f} s of CPU time, "
        f"{megabytes:.0f} MB at most"
    )


if __name__ == "__main__":
    main()
