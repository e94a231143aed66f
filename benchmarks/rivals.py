"""Measures our encoders beside polar codes at R = 0.5 on one thread, and draws the result."""

import argparse
from collections.abc import Callable
from functools import partial
from pathlib import Path

import matplotlib.pyplot as plt
from matplotlib.axes import Axes

from ldgmrd import Ensemble, Graph, theory
from measuring import Run, fastest, run
from polar import PolarCode

RATE = 0.5
STYLES = {
    "ldgmrd, tuned": {"color": "#0072B2", "marker": "o"},
    "ldgmrd, tuned, effort 9": {"color": "#56B4E9", "marker": "D"},
    "the paper's chain, bpgd-h": {"color": "#009E73", "marker": "v"},
    "polar": {"color": "#E69F00", "marker": "s"},
    "polar, list of 16": {"color": "#D55E00", "marker": "^"},
}
# A point is its label, its abscissa, the run, and the true rate.
Points = dict[str, list[tuple[str, float, Run, float]]]


def polar_calls(size: int, blocks: int) -> dict[str, Callable[[], Run]]:
    call = partial(PolarCode(size, RATE).run, blocks)
    return {"polar": call, "polar, list of 16": partial(call, listed=True)}


def against_speed() -> Points:
    tuned, chain = Graph.tuned(2**17, RATE), Ensemble(5, RATE, 64, 3).sample(2000)
    # The quick ones are the close race, so they take turns.
    quick = {("ldgmrd, tuned", e): partial(run, tuned, 16, effort=e) for e in range(1, 6)}
    quick |= {(name, 0): call for name, call in polar_calls(2**17, 16).items()}
    runs = dict(zip(quick, fastest(quick.values()), strict=True))
    runs |= {("ldgmrd, tuned", e): run(tuned, 8 if e < 8 else 4, effort=e) for e in range(6, 10)}
    runs |= {("the paper's chain, bpgd-h", e): run(chain, 4, effort=e) for e in (1, 5, 9)}
    points: Points = {name: [] for name in STYLES}
    for (name, effort), found in runs.items():
        rate = chain.rate if "chain" in name else RATE
        points[name].append((str(effort or ""), found.speed / 1e6, found, rate))
    return points


def against_length() -> Points:
    points: Points = {name: [] for name in STYLES}
    for size in (2**8, 2**11, 2**14, 2**17, 2**20):
        graph, blocks = Graph.tuned(size, RATE), min(1024, max(2, 2**21 // size))
        runs = {name: call() for name, call in polar_calls(size, 2 * blocks).items()}
        runs["ldgmrd, tuned"] = run(graph, blocks)
        runs["ldgmrd, tuned, effort 9"] = run(graph, max(2, blocks // 8), effort=9)
        for name, found in runs.items():
            points[name].append(("", size, found, RATE))
    return points


def draw(ax: Axes, points: Points) -> None:
    for name, series in points.items():
        if not series:
            continue
        xs = [x for _, x, _, _ in series]
        gaps = [r.distortions.mean() - theory.shannon_distortion(rate) for _, _, r, rate in series]
        errors = [r.distortions.std(ddof=1) / len(r.distortions) ** 0.5 for _, _, r, _ in series]
        ax.errorbar(xs, gaps, errors, label=name, markersize=5, capsize=2, **STYLES[name])
        for (label, x, found, _), gap in zip(series, gaps, strict=True):
            ax.annotate(label, (x, gap), (-8, 4), textcoords="offset points", fontsize=8)
            print(f"{name} {label} at {x:g}: {found}", flush=True)
    ax.set_yscale("log")
    ax.set_ylabel("distortion above Shannon's bound")
    ax.set_yticks(ticks := [0.0005, 0.001, 0.002, 0.005, 0.01, 0.02], map(str, ticks))
    ax.grid(alpha=0.25)
    ax.legend(fontsize=8)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--output", type=Path, default=Path("figures/rivals.png"))
    output = parser.parse_args().output
    figure, (left, right) = plt.subplots(1, 2, figsize=(10, 4), layout="constrained")
    draw(left, against_speed())
    left.set(xscale="log", xlabel="Mbit/s on one thread", title="N ≈ 2¹⁷; numbers are efforts")
    draw(right, against_length())
    right.set_xscale("log", base=2)
    right.set(xlabel="source bits in a block, N", title="By block length")
    output.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(output, dpi=100)
    print(f"wrote {output}")


if __name__ == "__main__":
    main()
