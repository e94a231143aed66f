"""Shows how small populations shake the front of a narrow chain loose, which moves the paper's β_d.

python benchmarks/cavity_pinning.py
"""

from concurrent.futures import ThreadPoolExecutor

from ldgmrd import Ensemble, cavity

PINNING_BETAS = (1.012, 1.018, 1.026)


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
    print("Positions of (5, 32, 2), of 33, that keep an overlap above 0.4\n")
    print("| population |" + "".join(f" β = {beta} |" for beta in PINNING_BETAS))
    print("| --- " * (1 + len(PINNING_BETAS)) + "|")
    with ThreadPoolExecutor() as pool:
        for row in pool.map(pinning_row, (None, 4096, 1024, 512)):
            print(row, flush=True)


if __name__ == "__main__":
    main()
