"""Measures the best β on the paper's ensembles, and writes the table behind `beta=None`.

python design/betas.py
"""

import argparse

import numpy as np

import tables
from ldgmrd import Ensemble, encode, theory

COUPLINGS = (1, 2, 3, 6)
DEGREES = (2, 3, 5, 8, 16)
RATES = (0.1, 0.5, 0.9)
STEP = 1.045
FIRST_SEED = 10**9  # far from the seeds of the tests and benchmarks


def best_factor(ensemble: Ensemble, method: str, source_bits: int, start: float) -> float:
    """Walks downhill in β / β_sh, then fits a parabola to the five points around the lowest."""
    graph = ensemble.sample(source_bits // ensemble.positions, FIRST_SEED)
    x = np.random.default_rng(FIRST_SEED).integers(0, 2, graph.source_bits)
    measured: dict[int, float] = {}

    def distortion(k: int) -> float:
        if k not in measured:
            beta = start * STEP**k * theory.shannon_beta(ensemble.rate)
            measured[k] = float(encode(x, graph, beta, method, effort=4).distortion)
        return measured[k]

    centre = 0
    while (lowest := min(range(centre - 2, centre + 3), key=distortion)) != centre:
        centre = lowest
    around = np.arange(-2, 3)
    curvature, slope, _ = np.polyfit(around, [distortion(centre + k) for k in around], 2)
    offset = np.clip(-slope / (2 * curvature), -1, 1) if curvature > 0 else 0
    return float(start * STEP ** (centre + offset))


def measure(method: str, coupling: int, source_bits: int) -> list[list[float]]:
    positions = 1 if coupling == 1 else 16 * coupling
    table = [[0.9] * len(RATES)]
    for degree in DEGREES:
        ensembles = [Ensemble(degree, rate, positions, coupling) for rate in RATES]
        starts = zip(ensembles, table[-1], strict=True)
        table.append([best_factor(e, method, source_bits, start) for e, start in starts])
        print(method, f"w={coupling} l={degree}", np.round(table[-1], 2), flush=True)
    # The minimum is flat, and the hard rule runs faster on its upper side.
    margin = STEP if method == "bpgd-h" else 1
    return [[round(margin * factor, 2) for factor in row] for row in table[1:]]


def write_table(hard: list[list[list[float]]], soft: list[list[float]]) -> None:
    knots = {"Couplings": COUPLINGS, "Degrees": DEGREES, "Rates": RATES}
    tables.write(
        "encoding/beta_table.h",
        "The best β over Shannon's, on Poisson ensembles.",
        "".join(tables.constants(f"kBeta{name}", values) for name, values in knots.items())
        + "// The hard rule: by degree and rate, for each coupling in turn.\n"
        + tables.table("double", "kHardFactors", [row for rows in hard for row in rows], "4.2f")
        + "// Soft decimation, by degree and rate.\n"
        + tables.table("double", "kSoftFactors", soft, "4.2f"),
        "betas",
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--bits", type=int, default=96_000, help="source bits in each graph")
    bits = parser.parse_args().bits
    hard = [measure("bpgd-h", coupling, bits) for coupling in COUPLINGS]
    soft = measure("soft", 1, bits // 6)
    write_table(hard, soft)


if __name__ == "__main__":
    main()
