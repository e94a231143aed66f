"""Designs the tuned codes for uneven weights, and their schedules, by CMA-ES.

    python design/uneven_codes.py 900 950            # improve the schedules at these rates
    python design/uneven_codes.py --degrees 900      # and the degrees with them

There is a row for each rate, in thousandths, laid out as in tuned_codes.py. Each stage improves one
from where uneven_codes.json has it, then rewrites that file and the C++ tables. Released graphs are
frozen, so new degrees may ship only as a new edition.

The search made the rows at 750, 900 and 950, in about two minutes each. The one at 980 has the
checks of 950 for each dropped bit. The one at 500 is halfway between such a copy of 750 and the
code for equal weights, from which the rows below it come.
"""

import argparse
import json
import time
from pathlib import Path

import cma
import numpy as np

from ldgmrd import _core, theory
from tables import table, write
from tuned_codes import (
    ANCHOR_STEPS,
    ANCHORS,
    DEGREES,
    FIRST_SEED,
    SCHEDULE_STEPS,
    Vector,
    shares_of,
)

STATE = Path(__file__).with_suffix(".json")
SWEEPS = 700
USUAL_DEGREE = 3  # at rate 0.9; lower rates have more edges
# An error on a heavy bit is charged as one of this βw: `embed` can undo it for about that much.
HEAVIEST = 10
KINDS = ("square", "linear", "square", "log-normal")


def weights(kind: str, count: int, rng: np.random.Generator) -> Vector:
    uniform = rng.random(count)
    if kind == "log-normal":  # much like the costs of a photograph
        return np.exp(1.2 * rng.standard_normal(count))
    return uniform**2 if kind == "square" else uniform


def payload_loss(row: Vector, source_bits: int, rate: float, kind: str, seed: int) -> float:
    """To first order, and at equal cost: a code with more edges gets fewer sweeps."""
    rng = np.random.default_rng(seed)
    code_bits = round(rate * source_bits / 16) * 16
    w = weights(kind, source_bits, rng)
    fields = np.minimum(w * theory.weighted_shannon_beta(code_bits / source_bits, w), HEAVIEST)
    x = rng.integers(0, 2, source_bits, np.uint8)
    updates = SWEEPS * USUAL_DEGREE * (0.9 / rate) ** 0.5 * source_bits
    schedule = list(row[len(DEGREES) :])
    y = _core.embedding.try_design(code_bits, shares_of(row), schedule, updates, x, fields, seed)
    excess = fields @ ((y != x) - theory.gibbs_distortion(fields))
    return float(1 - 1 / (1 + 2 * excess / np.log(2) / (source_bits - code_bits)))


def improve(row: Vector, rate: float, args: argparse.Namespace) -> Vector:
    moves = np.pad(np.diag(SCHEDULE_STEPS), ((0, 0), (len(DEGREES), 0)))
    if args.degrees:
        bend = np.array([np.interp(np.log(DEGREES), np.log(ANCHORS), u) for u in np.eye(6)])
        bend *= np.outer(ANCHOR_STEPS, DEGREES != 2)
        moves = np.vstack([np.pad(bend, ((0, 0), (0, len(SCHEDULE_STEPS)))), moves])
    search = cma.CMAEvolutionStrategy(
        np.zeros(len(moves)), args.step, {"popsize": 24, "verbose": -9, "seed": FIRST_SEED}
    )
    means = []
    deadline = time.process_time() + args.seconds
    while time.process_time() < deadline:
        # A generation shares one kind of weights, so that its ranks compare like with like.
        kind = KINDS[search.countiter % len(KINDS)]
        points = search.ask()
        first = FIRST_SEED + search.countevals
        losses = [
            payload_loss(row + point @ moves, args.bits, rate, kind, first + k)
            for k, point in enumerate(points)
        ]
        search.tell(points, losses)
        means.append(search.mean.copy())
        print(f"rate {rate}, {kind}: median loss {100 * np.median(losses):.2f} %", flush=True)
    return row + np.mean(means[-max(1, len(means) // 4) :], axis=0) @ moves


def size_factors() -> list[list[int]]:
    """In thousandths. A short block has no use for degrees much above the root of its size."""
    return [
        [round(1000 / (1 + (degree / (1.2 * 2 ** (size / 2))) ** 4)) for degree in DEGREES]
        for size in _core.DESIGN_SIZES
    ]


def save(state: dict[str, Vector], with_degrees: bool) -> None:
    rows = [row.round(3) for row in state.values()]
    lines = [f'  "{n}": {json.dumps(row.tolist())}' for n, row in zip(state, rows, strict=True)]
    STATE.write_text("{\n" + ",\n".join(lines) + "\n}\n")
    if with_degrees:
        write(
            "graph/uneven_degree_table.h",
            "This is edition 1, which may never change.",
            "// A row for each of kUnevenRates, and a column for each of kTunedDegrees.\n"
            + table("uint32_t", "kUnevenSharesByRate", [shares_of(row) for row in rows], "5d")
            + "// In thousandths, with a row for each of kDesignSizes.\n"
            + table("uint32_t", "kUnevenFactorsBySize", size_factors(), "5d"),
            "uneven_codes",
        )
    write(
        "encoding/soft/uneven_schedule_table.h",
        "Each row is SoftSchedule::Coordinates.",
        table("double", "kUnevenSchedulesByRate", [list(r[len(DEGREES) :]) for r in rows], "6.3f"),
        "uneven_codes",
    )


def main() -> None:
    state = {name: np.array(row) for name, row in json.loads(STATE.read_text()).items()}
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("rates", nargs="+", choices=list(state))
    parser.add_argument("--seconds", type=float, default=300, help="of search for each rate")
    parser.add_argument("--bits", type=int, default=2**16, help="source bits in each block")
    parser.add_argument("--step", type=float, default=0.6, help="the search's first step size")
    parser.add_argument("--degrees", action="store_true", help="design the degrees as well")
    args = parser.parse_args()
    for name in args.rates:
        state[name] = improve(state[name], int(name) / 1000, args)
        save(state, args.degrees)


if __name__ == "__main__":
    main()
