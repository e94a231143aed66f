"""Draws the race on arrays with memory. See field_arrays.py.

python benchmarks/field_pictures.py [--output figures]
"""

import argparse
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.figure import Figure

import ldgmrd
from field_arrays import Array, array
from field_rivals import Rival, curve, finished, mean_square, rivals_for
from fields import ours

COLOURS = {"SPERR": "tab:orange", "SZ3": "tab:green", "zfp": "tab:brown", "JPEG 2000": "tab:purple"}
CURVES = ("temperature", "humidity", "air by year", "sea ice", "MR slice", "seismogram")
MOST_BITS = 3
SHOWN, SHOWN_RATE, SHOWN_LEVEL = "humidity", 1, 4


def draw_curves() -> Figure:
    figure, axes = plt.subplots(2, 3, figsize=(10.5, 6), layout="constrained", sharex=True)
    for ax, name in zip(axes.flat, CURVES, strict=True):
        x = array(name)
        own = [ours(x, rate=rate) for rate in (0.1, 0.25, 0.5, 1, 2, MOST_BITS)]
        lines = {"ldgmrd": own} | {k: curve(v, x, MOST_BITS) for k, v in rivals_for(x).items()}
        for label, points in lines.items():
            rates, errors = np.transpose(points)
            relative = np.sqrt(errors / np.var(x, dtype=float))
            ax.plot(rates, relative, ".-", color=COLOURS.get(label, "tab:blue"), label=label)
        lowest = np.sqrt(own[-1][1] / np.var(x, dtype=float))
        ax.set(title=f"{name}, {' × '.join(map(str, x.shape))}", yscale="log")
        ax.set(xlim=(0, MOST_BITS + 0.05), ylim=(0.7 * lowest, 1))
        ax.grid(alpha=0.25)
    figure.supxlabel("bits a value", fontsize="medium")
    figure.supylabel("root mean square error, over the array's deviation", fontsize="medium")
    figure.legend(*axes.flat[0].get_legend_handles_labels(), loc="outside upper center", ncols=5)
    return figure


def at_least_size(rival: Rival, x: Array, size: int) -> tuple[int, Array]:
    """The rival's smallest result that is no smaller."""
    low, high = float(np.std(x)) / 2**12, float(np.std(x))
    for _ in range(11):
        middle = (low * high) ** 0.5
        low, high = (middle, high) if rival(x, middle)[0] >= size else (low, middle)
    return rival(x, low)


def draw_errors() -> Figure:
    x = array(SHOWN)
    blob = ldgmrd.compress(x, rate=SHOWN_RATE)
    results = {"ldgmrd": (len(blob), ldgmrd.decompress(blob))}
    results |= {name: at_least_size(rival, x, len(blob)) for name, rival in rivals_for(x).items()}
    figure, axes = plt.subplots(2, 3, figsize=(10.5, 4.2), layout="constrained")
    field = axes.flat[0].imshow(x[SHOWN_LEVEL], cmap="viridis")
    axes.flat[0].set_title(f"relative humidity, one of {len(x)} levels", fontsize="medium")
    limit = 3 * mean_square(x, results["SPERR"][1]) ** 0.5
    for ax, (name, (size, y)) in zip(axes.flat[1:], results.items(), strict=True):
        y = finished(y, x)
        errors = ax.imshow((y - x)[SHOWN_LEVEL], cmap="RdBu_r", vmin=-limit, vmax=limit)
        figures = f"{8 * size / x.size:.2f} bits, rms error {mean_square(x, y) ** 0.5:.4f}"
        ax.set_title(f"{name}: {figures}", fontsize="medium")
    for ax in axes.flat:
        ax.set(xticks=[], yticks=[])
    figure.colorbar(field, ax=axes, location="left", label="humidity", shrink=0.7, pad=0.01)
    figure.colorbar(errors, ax=axes, label="error", shrink=0.7, pad=0.01, extend="both")
    return figure


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--output", type=Path, default=Path("figures"))
    folder = parser.parse_args().output
    folder.mkdir(parents=True, exist_ok=True)
    for name, draw in {"fields.png": draw_curves, "field_errors.png": draw_errors}.items():
        draw().savefig(folder / name, dpi=100)
        print(f"wrote {folder / name}")


if __name__ == "__main__":
    main()
