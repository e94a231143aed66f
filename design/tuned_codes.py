"""Designs the degree tables of tuned codes and the schedules of soft decimation, by CMA-ES.

    python design/tuned_codes.py size:14 rate:500 hurried:920       # improve these rows
    python design/tuned_codes.py --degrees all                      # and the degrees with them

A design is a sum of rows: one for its rate, a correction for its size, and one for short runs. Each
stage improves one row from where tuned_codes.json has it, then rewrites that file and the C++
tables. Without --degrees only schedules change. Released graphs are frozen, so new degrees may ship
only as a new edition; the golden tests fail otherwise.

Rate rows are fitted at 2^15 or 2^16 source bits. Above rate 0.8 that is short enough to favour more
checks of degree 40 and up than long blocks can bear, so check those rows at 2^19. The stored ones
have had these shares cut to suit both lengths.
"""

import argparse
import json
import time
from collections.abc import Callable
from pathlib import Path

import cma
import numpy as np
from numpy.typing import NDArray

from ldgmrd import Ensemble, _core, theory
from tables import write_degree_table, write_schedule_table

Vector = NDArray[np.float64]
Rows = dict[str, Vector]

STATE = Path(__file__).with_suffix(".json")
DEGREES = np.array(_core.TUNED_DEGREES)

# A row is the logarithms of the degree shares, then the coordinates of a SoftSchedule. The search
# bends the shares smoothly through these degrees, and leaves that of degree 2 as the unit.
ANCHORS = (1, 3, 6, 14, 40, 120)
ANCHOR_STEPS = (0.6, 0.3, 0.3, 0.4, 0.5, 0.8)
SCHEDULE_STEPS = (0.04, 0.04, 0.05, 0.12, 0.2, 0.25, 0.35, 0.4, 0.4, 0.4, 0.5, 0.6, 0.5)

STEADY_SWEEPS = 300
HURRIED_SWEEPS = 32
HURRIED_RATES = (500, 920)
# Benchmarks and tests use small seeds, so they never see an instance that a design was fitted to.
FIRST_SEED = 10**9


def shares_of(row: Vector) -> list[int]:
    shares = np.exp(row[: len(DEGREES)])
    return [round(share) for share in 100_000 * shares / shares.sum()]


def size_correction(rows: Rows, size: float) -> Vector:
    table = np.array([rows[f"size:{knot}"] for knot in _core.DESIGN_SIZES])
    return np.array([np.interp(size, _core.DESIGN_SIZES, column) for column in table.T])


def distortion(
    graph: _core.Graph, beta: float, row: Vector, sweeps: int, tries: int, blocks: int, seed: int
) -> float:
    x = np.random.default_rng(seed).integers(0, 2, (blocks, graph.source_bits), np.uint8)
    method = _core.Soft(sweeps, tries, list(row[len(DEGREES) :]))
    bits, *_ = _core.encode(graph, x, None, beta, seed, method, 5, 1, None)
    return float(np.mean(graph.decode(bits) != x))


def tuned_distortion(
    row: Vector, source_bits: int, rate: float, sweeps: int, seed: int, tries: int = 1
) -> float:
    """At equal cost: a code with more edges gets fewer sweeps."""
    graphs = max(1, min(8, 2**14 // source_bits))
    blocks = max(1, 2**12 // (source_bits * graphs))
    total = 0.0
    for k in range(seed * graphs, (seed + 1) * graphs):
        graph = _core.tuned_with(source_bits, round(rate * source_bits), shares_of(row), k)
        affordable = round(sweeps * min(1.5, 5 * source_bits / graph.edges))
        total += distortion(graph, theory.shannon_beta(rate), row, affordable, tries, blocks, k)
    return total / graphs


def objective(stage: str, rows: Rows) -> Callable[[Vector, int], float]:
    """The distortion of one random instance, as a function of the stage's row and a seed."""
    kind, _, knot = stage.partition(":")
    middle = rows["rate:500"]
    if kind == "rate":
        rate = int(knot) / 1000
        source_bits = 2**15 if 0.1 < rate < 0.9 else 2**16
        correction = size_correction(rows, np.log2(2 * min(rate, 1 - rate) * source_bits))
        return lambda row, seed: tuned_distortion(
            row + correction, source_bits, rate, STEADY_SWEEPS, seed
        )
    if kind == "size":
        source_bits = 2 ** int(knot)
        sweeps = min(STEADY_SWEEPS, round(10 * source_bits**0.5))
        tries = STEADY_SWEEPS // sweeps
        return lambda row, seed: tuned_distortion(
            middle + row, source_bits, 0.5, sweeps, seed, tries
        )
    if kind == "hurried":
        rate = int(knot) / 1000
        steady = rows[f"rate:{knot}"] + size_correction(rows, np.log2(min(rate, 1 - rate) * 2**17))
        return lambda row, seed: tuned_distortion(steady + row, 2**16, rate, HURRIED_SWEEPS, seed)

    base, sweeps = (rows["untuned"], HURRIED_SWEEPS) if knot else (0, STEADY_SWEEPS)

    def untuned(row: Vector, seed: int) -> float:
        graphs = {beta: Ensemble(d, 0.5).sample(2**12, seed) for d, beta in ((3, 0.95), (5, 0.75))}
        return sum(
            distortion(g._core, b, base + row, sweeps, 1, 1, seed) for b, g in graphs.items()
        )

    return untuned


def improve(stage: str, rows: Rows, seconds: float, with_degrees: bool, step: float) -> Vector:
    bend = np.array([np.interp(np.log(DEGREES), np.log(ANCHORS), u) for u in np.diag(ANCHOR_STEPS)])
    bend[:, DEGREES == 2] = 0
    moves = np.pad(np.diag(SCHEDULE_STEPS), ((0, 0), (len(DEGREES), 0)))
    if with_degrees and stage.startswith(("rate", "size")):
        moves = np.vstack([np.pad(bend, ((0, 0), (0, len(SCHEDULE_STEPS)))), moves])

    measure = objective(stage, rows)
    search = cma.CMAEvolutionStrategy(np.zeros(len(moves)), step, {"popsize": 32, "verbose": -9})
    means, medians = [], []
    deadline = time.process_time() + seconds
    while time.process_time() < deadline:
        points = search.ask()
        first = FIRST_SEED + search.countevals
        values = [measure(rows[stage] + p @ moves, first + k) for k, p in enumerate(points)]
        search.tell(points, values)
        means.append(search.mean.copy())
        medians.append(np.median(values))
    print(f"{stage}: {medians[0]:.5f} -> {medians[-1]:.5f} in {len(means)} generations", flush=True)
    # The measurements are noisy, so the last few means are better together than the last alone.
    return rows[stage] + np.mean(means[-max(1, len(means) // 4) :], axis=0) @ moves


def read_rows(path: Path) -> Rows:
    return {name: np.array(row) for name, row in json.loads(path.read_text()).items()}


def write_rows(path: Path, rows: Rows) -> None:
    lines = [f'  "{name}": {json.dumps(row.round(3).tolist())}' for name, row in rows.items()]
    path.write_text("{\n" + ",\n".join(lines) + "\n}\n")


def parser_of(text: str | None, rows: Rows, seconds: float, step: float) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        description=text, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("stages", nargs="+", choices=["all", *rows])
    parser.add_argument("--seconds", type=float, default=seconds, help="of search for each stage")
    parser.add_argument("--step", type=float, default=step, help="the search's first step size")
    return parser


def save(rows: Rows, with_degrees: bool) -> None:
    write_rows(STATE, rows)
    by_rate = [rows[f"rate:{knot}"].round(3) for knot in _core.DESIGN_RATES]
    by_size = [rows[f"size:{knot}"].round(3) for knot in _core.DESIGN_SIZES]
    split = len(DEGREES)
    if with_degrees:
        factors = [[round(1000 * f) for f in np.exp(row[:split])] for row in by_size]
        write_degree_table([shares_of(row) for row in by_rate], factors)
    write_schedule_table(
        [row[split:] for row in by_rate],
        [row[split:] for row in by_size],
        {rate / 1000: rows[f"hurried:{rate}"][split:] for rate in HURRIED_RATES},
        [rows[name][split:] for name in ("untuned", "untuned:hurried")],
        STEADY_SWEEPS,
        HURRIED_SWEEPS,
    )


def main() -> None:
    rows = read_rows(STATE)
    parser = parser_of(__doc__, rows, seconds=90, step=0.6)
    parser.add_argument("--degrees", action="store_true", help="design the degrees as well")
    parser.add_argument("--dry-run", action="store_true", help="write nothing")
    args = parser.parse_args()
    for stage in list(rows) if "all" in args.stages else args.stages:
        rows[stage] = improve(stage, rows, args.seconds, args.degrees, args.step)
        if not args.dry_run:
            save(rows, args.degrees)


if __name__ == "__main__":
    main()
