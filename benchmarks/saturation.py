"""Draws how near the middle of a chain comes to its ensemble's optimum, by degree and by effort."""

import argparse
from collections.abc import Sequence
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes

from ldgmrd import Ensemble, cavity, theory
from measuring import run

RATE, POSITIONS, COUPLING, CHECKS = 0.5, 32, 3, 16384
SHANNON = theory.shannon_distortion(RATE)
# Whether each is on the chain, its method, and its style.
CURVES = {
    'uncoupled, "bpgd-h"': (False, "bpgd-h", {"color": "#E69F00", "marker": "s"}),
    'uncoupled, "soft"': (False, "soft", {"color": "#CC79A7", "marker": "D"}),
    'chain, "bpgd-h"': (True, "bpgd-h", {"color": "#D55E00", "marker": "^"}),
    'chain, "soft": the wave': (True, "soft", {"color": "#0072B2", "marker": "o"}),
}


def distortion(coupled: bool, method: str, degree: int, effort: int) -> float:
    chain = (POSITIONS, COUPLING) if coupled else (1, 1)
    n = CHECKS if coupled else 2 * CHECKS
    graph = Ensemble(degree, RATE, *chain, regular=True).sample(n, seed=1, lifted=True)
    blocks = 3 if coupled and method == "soft" and effort < 8 else 1
    return float(run(graph, blocks, middle=True, method=method, effort=effort).distortions.mean())


def draw(ax: Axes, xs: Sequence[int], settings: Sequence[tuple[int, int]]) -> None:
    """A setting is a degree and an effort."""
    for name, (coupled, method, style) in CURVES.items():
        found = [distortion(coupled, method, *setting) for setting in settings]
        print(name, *(f"{value:.5f}" for value in found), flush=True)
        ax.plot(xs, found, label=name, markersize=5, **style)
    optima = {
        degree: cavity.optimal_distortion(Ensemble(degree, RATE, regular=True)).value
        for degree, _ in dict(settings).items()
    }
    print("D_opt", *(f"{value:.5f}" for value in optima.values()))
    ax.plot(xs, [optima[degree] for degree, _ in settings], "k--", label=r"$D_{opt}$")
    ax.axhline(SHANNON, color="black", linewidth=1, label="Shannon's bound")
    ax.set_xticks(xs)
    ax.grid(alpha=0.25)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--output", type=Path, default=Path("figures/saturation.png"))
    output = parser.parse_args().output
    figure, (left, right) = plt.subplots(1, 2, figsize=(10, 4.6), sharey=True, layout="constrained")
    degrees, efforts = range(3, 9), (1, 2, 3, 5, 7, 9)
    draw(left, degrees, [(degree, 5) for degree in degrees])
    left.set(xlabel="check degree l", ylabel="distortion D", title="At the default effort")
    draw(right, efforts, [(5, effort) for effort in efforts])
    right.set(xlabel="effort", title="At l = 5")
    # Linear near the bound, and logarithmic in the distance from it further up.
    stretch = (lambda d: np.arcsinh((d - SHANNON) * 1000), lambda y: SHANNON + np.sinh(y) / 1000)
    left.set_yscale("function", functions=stretch)
    left.set_yticks(ticks := [0.11, 0.111, 0.112, 0.115, 0.12, 0.13, 0.15, 0.2], map(str, ticks))
    left.set_ylim(0.1098, 0.24)
    figure.legend(
        *left.get_legend_handles_labels(), loc="outside lower center", ncols=3, frameon=False
    )
    output.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(output, dpi=100)
    print(f"wrote {output}")


if __name__ == "__main__":
    main()
