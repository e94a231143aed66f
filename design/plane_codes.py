"""Fits degrees and schedules to the weights of the planes of `compress`, by CMA-ES.

    python design/plane_codes.py lone:30 second:300      # improve these rows
    python design/plane_codes.py --check all             # compare with no correction, on new seeds

A row corrects the design of tuned_codes.py for one law of weights and one amount of work. A plane
stores the factors on its degrees, so any row may change in any release. Only the factors for short
planes are a format, and stay as they are. Each stage starts from where plane_codes.json has it, and
keeps that file up to date as it goes.
"""

import time
from functools import cache
from pathlib import Path

import cma
import numpy as np

import tuned_codes
from ldgmrd import _core
from tables import constants, table, write
from tuned_codes import ANCHORS, DEGREES, FIRST_SEED, SCHEDULE_STEPS, Rows, Vector, shares_of

STATE = Path(__file__).with_suffix(".json")
TUNED = tuned_codes.read_rows(tuned_codes.STATE)
LAWS = ("first", "sparse", "lone", "second")
WORKS = (30, 90, 300, 1500)  # in sweeps of the graph that has no correction
SHORT = "second:400"  # Its factors are DegreeFactors::standard().
# A row is log₂ of the factors at ANCHORS, and then what is added to a schedule's coordinates.
STEPS = np.array([0.9, 0.3, 0.4, 0.6, 0.7, 1.1, *SCHEDULE_STEPS])
WIDEST = np.array([3.75, 1.875, 1.875, 3.75, 7.5, 7.5])  # of the factors that a plane can store
POPULATION = 20


@cache
def weights(law: str, count: int) -> Vector:
    """In nats. `sparse` is like the plane of a wavelet transform at a low rate."""
    rng = np.random.default_rng(FIRST_SEED)
    place = rng.random(count)
    if law in ("lone", "sparse"):
        faint = (rng.random(count) < 0.7) & (law == "sparse")
        return 2.6**2 / 2 * place * np.where(faint, rng.random(count) ** 2 / 4, 1)
    errors = 1.8 * ((4 * place[:, None] - np.arange(4) + 2) % 4 - 2)
    odds = np.exp(-(errors**2) / 2)
    even, odd = odds[:, 0] + odds[:, 2], odds[:, 1] + odds[:, 3]
    if law == "first":
        return np.abs(np.log(even / odd))
    chose_even = rng.random(count) * (even + odd) < even
    return np.abs(np.log(np.where(chose_even, odds[:, 0] / odds[:, 2], odds[:, 1] / odds[:, 3])))


def uncorrected(source_bits: int, rate: float, sweeps: float) -> Vector:
    """The row of tuned_codes.py that the library has for such a block."""

    def at(kind: str, knots: tuple[int, ...]) -> Vector:
        rows = np.array([TUNED[f"{kind}:{knot}"] for knot in knots])
        return np.array([np.interp(1000 * rate, knots, column) for column in rows.T])

    steady, hurried = tuned_codes.STEADY_SWEEPS, tuned_codes.HURRIED_SWEEPS
    haste = np.clip(np.log(steady / sweeps) / np.log(steady / hurried), 0, 1)
    size = np.log2(2 * min(rate, 1 - rate) * source_bits)
    row = at("rate", tuple(_core.DESIGN_RATES)) + tuned_codes.size_correction(TUNED, size)
    return row + haste * at("hurried", tuned_codes.HURRIED_RATES)


def sweep_cost(row: Vector, rate: float) -> float:
    """In edges for each check. Checks of high degree sleep until the code bits have hardened."""
    left = np.exp(row[len(DEGREES) + 3 :][:4])
    pace = np.maximum.accumulate([0, *(1 - left), 1])
    waking = np.interp(1e-3 ** (1 / np.maximum(DEGREES - 1, 1)), pace, np.linspace(0, 1, 6))
    awake = np.where(DEGREES <= 3, 1, 1 - np.minimum(waking, 0.85))
    shares = np.exp(row[: len(DEGREES)])
    return float(shares @ (DEGREES * awake * np.where(DEGREES == 2, 0.55, 1)) / shares.sum()) + rate


@cache
def moments(law: str, count: int) -> tuple[float, float, float]:
    """A plane's rate, the mean square of its ideal bits, and the mean of ln(1 + exp(−weight))."""
    w = weights(law, count)
    upset = 1 / (1 + np.exp(w))
    relief = -np.mean(np.log1p(-upset))
    return 1 - (np.mean(w * upset) + relief) / np.log(2), np.mean((1 - 2 * upset) ** 2), relief


def corrected(correction: Vector, stage: str, rate: float) -> tuple[Vector, float]:
    """The whole row, and the factor on the sweeps that keeps their cost as it was."""
    work = int(stage.split(":")[1])
    plain = uncorrected(length_of(stage), rate, work)
    factors = np.clip(correction[: len(ANCHORS)], -WIDEST, WIDEST)
    bend = np.log(2) * np.interp(np.arange(len(DEGREES)) / 2, range(len(ANCHORS)), factors)
    row = plain + np.concatenate([bend * (DEGREES != 2), correction[len(ANCHORS) :]])
    return row, sweep_cost(plain, rate) / sweep_cost(row, rate)


def length_of(stage: str) -> int:
    if stage == SHORT:
        return 2**13
    return 2**18 if stage.endswith(f":{WORKS[-1]}") else 2**17


def loss(correction: Vector, stage: str, seed: int) -> float:
    """Bits a value over an ideal encoder."""
    law, work = stage.split(":")
    count, rng = length_of(stage), np.random.default_rng(seed)
    w = weights(law, count)
    rate, _, relief = moments(law, count)
    code_bits = round(count * rate)
    row, more = corrected(correction, stage, code_bits / count)
    graph = _core.tuned_with(count, code_bits, shares_of(row), seed)
    x = rng.integers(0, 2, (1, count), np.uint8)
    method = _core.Soft(round(int(work) * more), 1, list(row[len(DEGREES) :]))
    bits, *_ = _core.encode(graph, x, w[None], 0.5, seed, method, 5, 1, None)
    nats = w @ (graph.decode(bits) != x)[0] + count * relief
    return float((nats / np.log(2) + code_bits) / count - 1)


def improve(stage: str, rows: Rows, seconds: float, step: float) -> None:
    start = rows[stage]
    steps = STEPS * ((stage != SHORT) | (np.arange(len(STEPS)) >= len(ANCHORS)))
    options = {"popsize": POPULATION, "verbose": -9, "CMA_on": 0.3}
    search = cma.CMAEvolutionStrategy(np.zeros(len(STEPS)), step, options)
    means, medians = [], []
    deadline = time.process_time() + seconds
    while time.process_time() < deadline:
        points = search.ask()
        first = FIRST_SEED + search.countevals
        losses = [loss(start + p * steps, stage, first + k) for k, p in enumerate(points)]
        search.tell(points, losses)
        means.append(search.mean.copy())
        medians.append(np.median(losses))
        # The measurements are noisy, so the last few means are better together than the last alone.
        rows[stage] = start + np.mean(means[-max(1, len(means) // 4) :], axis=0) * steps
        tuned_codes.write_rows(STATE, rows)
    print(f"{stage}: {medians[0]:.5f} -> {medians[-1]:.5f} in {len(means)} generations", flush=True)


def check(stage: str, rows: Rows, seeds: int) -> None:
    for name, row in (("plain", 0 * STEPS), ("fitted", rows[stage])):
        losses = [loss(row, stage, seed) for seed in range(seeds)]
        print(f"{stage} {name}: {np.mean(losses):.5f} ± {np.std(losses) / (seeds - 1) ** 0.5:.5f}")


def write_table(rows: Rows) -> None:
    laws = {law: moments(law, 2**20)[:2] for law in LAWS}
    corrections = [
        [*rows[stage], np.log(corrected(rows[stage], stage, rate)[1])]
        for law, (rate, _) in laws.items()
        for stage in (f"{law}:{work}" for work in WORKS)
    ]
    write(
        "sources/planes/plane_table.h",
        "None of it is a format.",
        "// The rate of each law of weights, and its mean of tanh²(weight / 2).\n"
        + table("double", "kPlaneLaws", list(laws.values()), ".4f")
        + f"constexpr double kPlaneWorks[] = {{{', '.join(map(str, WORKS))}}};\n"
        + "// For each law and work: log₂ of the DegreeFactors, what is added to a schedule's\n"
        + "// coordinates, and the logarithm of a factor on the sweeps.\n"
        + table("double", "kPlaneCorrections", corrections, "6.3f")
        + "// What is added to the schedule of a short plane that has the standard factors.\n"
        + constants("kShortPlaneCorrection", rows[SHORT][len(ANCHORS) :]),
        "plane_codes",
    )


def main() -> None:
    rows = tuned_codes.read_rows(STATE)
    parser = tuned_codes.parser_of(__doc__, rows, seconds=300, step=0.5)
    parser.add_argument("--check", type=int, nargs="?", const=8, metavar="SEEDS")
    args = parser.parse_args()
    for stage in list(rows) if "all" in args.stages else args.stages:
        if args.check:
            check(stage, rows, args.check)
        else:
            improve(stage, rows, args.seconds, args.step)
    if not args.check:
        write_table(rows)


if __name__ == "__main__":
    main()
