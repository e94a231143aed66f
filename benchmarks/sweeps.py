"""What a sweep costs beyond its encodes, and what a second worker gains, at the paper's size.

python benchmarks/sweeps.py [--instances N]
"""

import argparse
import resource
import sys
import tempfile
import time
from pathlib import Path

from ldgmrd import Ensemble, experiments

SOURCE_BITS = 128_000
CODES: dict[str, Ensemble | experiments.Tuned] = {
    "chain (5, 0.5, 64, 3)": Ensemble(5, 0.5, 64, 3),
    "uncoupled (5, 0.5)": Ensemble(5, 0.5),
    "tuned, R = 0.5": experiments.Tuned(0.5),
}


def timed(code: Ensemble | experiments.Tuned, instances: int, workers: int) -> tuple[float, float]:
    """Seconds for a whole sweep into a new file, with its bar, and for the encodes in it."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "results.csv"
        start = time.perf_counter()
        results = experiments.sweep(
            code, source_bits=SOURCE_BITS, instances=instances, workers=workers, path=path
        )
        results.summary()
        return time.perf_counter() - start, float(results["seconds"].sum())


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--instances", type=int, default=12, help="of each code")
    instances = parser.parse_args().instances
    experiments.sweep(CODES.values(), source_bits=6400, instances=1, progress=False)  # warm up
    rows = []
    for name, code in CODES.items():
        one, encodes = timed(code, instances, workers=1)
        two, encodes_beside = timed(code, instances, workers=2)
        rows.append(
            {
                "code": name,
                "one encode": f"{encodes / instances:.3f} s",
                # Drawing the graph and the source counts as overhead.
                "overhead": f"{one / encodes - 1:.1%}",
                "two workers against one": f"{one / two:.2f}",
                # These two tell a fault of the sweep from cores that slow each other down.
                "workers busy": f"{encodes_beside / (2 * two):.0%}",
                "an encode beside another": f"{encodes_beside / instances:.3f} s",
            }
        )
    print(experiments.Table(rows))
    unit = 1 if sys.platform == "darwin" else 1024
    print(f"\n{resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e6:.0f} MB at most")


if __name__ == "__main__":
    main()
