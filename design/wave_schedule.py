"""Designs the schedule of soft decimation as a wave, by an evolution strategy.

    python design/wave_schedule.py steady hurried

Each stage improves one row from where wave_schedule.json has it, then rewrites that file and the
C++ table. The hurried row is a correction for short runs. One schedule serves every chain, so each
generation of the search meets another kind.
"""

import argparse
import itertools
import json
import time
from pathlib import Path

import cma
import numpy as np

from ldgmrd import Ensemble, _core, theory
from tables import table, write
from tuned_codes import FIRST_SEED, Rows, Vector

STATE = Path(__file__).with_suffix(".json")
SWEEPS = {"steady": 560, "hurried": 60}

# For each of SoftSchedule::WaveCoordinates. The overshoot and the relaxation stay as they are.
STEPS = (0.04, 0.02, 0.05, 0.05, 0.2, 0.4, 0.5, 0, 0.3, 0.4, 0.5, 0.5, 0)
WAVE_STEPS = (0.5, 0.4, 0.4, 0.5, 0.06, 0.4, 0.04)

# With n, and whether they are lifted.
CHAINS = (
    (Ensemble(5, 0.5, 16, 3, regular=True), 8192, True),
    (Ensemble(5, 0.5, 16, 3, regular=True), 16384, True),
    (Ensemble(5, 0.25, 16, 3, regular=True), 8192, True),
    (Ensemble(5, 0.5, 24, 3), 2048, True),
    (Ensemble(5, 0.75, 16, 3, regular=True), 4096, True),
    (Ensemble(6, 0.5, 20, 4, regular=True), 6144, True),
    (Ensemble(4, 0.5, 16, 3), 1000, False),
)


def distortion(graph: _core.Graph, beta: float, row: Vector, sweeps: int, seed: int) -> float:
    """The middle counts more, as these chains are short. The ends count so that they are tuned."""
    x = np.random.default_rng(seed).integers(0, 2, (1, graph.source_bits), np.uint8)
    method = _core.Soft(sweeps, 1, list(row))
    bits, *_ = _core.encode(graph, x, None, beta, seed, method, 5, 1, None)
    by_position = (graph.decode(bits) != x).reshape(graph.positions, -1).mean(axis=1)
    return float(np.average(by_position, weights=0.5 + np.hanning(graph.positions)))


def improve(stage: str, rows: Rows, seconds: float, step: float) -> Vector:
    steps = np.array(STEPS + WAVE_STEPS)
    moves = np.diag(steps)[steps > 0]
    start = rows["steady"] + (rows["hurried"] if stage == "hurried" else 0)
    # The optimum is flat and the measurements are noisy, so the mean moves slowly, by fixed steps.
    options = {"popsize": 16, "CMA_cmean": 0.25, "CMA_on": 0, "AdaptSigma": False, "verbose": -9}
    search = cma.CMAEvolutionStrategy(np.zeros(len(moves)), step, options)
    means = []
    deadline = time.process_time() + seconds
    for seed, (ensemble, n, lifted) in enumerate(itertools.cycle(CHAINS), FIRST_SEED):
        graph = ensemble.sample(n, seed, lifted=lifted)._core
        beta = theory.shannon_beta(ensemble.rate)
        points = search.ask()
        values = [distortion(graph, beta, start + p @ moves, SWEEPS[stage], seed) for p in points]
        search.tell(points, values)
        print(f"{ensemble}: {np.median(values):.5f}", flush=True)
        means.append(search.mean.copy())
        if time.process_time() > deadline:
            break
    print(f"{stage}: {len(means)} generations", flush=True)
    return rows[stage] + np.mean(means[len(means) // 2 :], axis=0) @ moves


def save(rows: Rows) -> None:
    lines = [f'  "{name}": {json.dumps(row.round(3).tolist())}' for name, row in rows.items()]
    STATE.write_text("{\n" + ",\n".join(lines) + "\n}\n")
    write(
        "encoding/soft/wave_schedule_table.h",
        "Each row is SoftSchedule::WaveCoordinates.",
        "// The steady schedule, and a correction that fades out towards steady runs.\n"
        + table("double", "kWaveSchedule", [list(rows[stage]) for stage in SWEEPS], "6.3f")
        + "".join(f"constexpr double k{s.title()}WaveSweeps = {n};\n" for s, n in SWEEPS.items()),
        "wave_schedule",
    )


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("stages", nargs="+", choices=SWEEPS)
    parser.add_argument("--seconds", type=float, default=240, help="of search for each stage")
    parser.add_argument("--step", type=float, default=1, help="a factor on the steps of the search")
    args = parser.parse_args()
    rows = {name: np.array(row) for name, row in json.loads(STATE.read_text()).items()}
    for stage in args.stages:
        rows[stage] = improve(stage, rows, args.seconds, args.step)
        save(rows)


if __name__ == "__main__":
    main()
