"""What all figures share."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

from .._base import optional

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Okabe and Ito's palette, which stays distinct with every common kind of colour blindness.
BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY = COLOURS = (
    "#0072B2",
    "#D55E00",
    "#009E73",
    "#CC79A7",
    "#E69F00",
    "#56B4E9",
)
GREY = "#666666"
# Seven against six colours, so that no pair of the two comes twice in 42 curves.
MARKERS = ("o", "s", "^", "D", "v", "P", "X")
DASHES = ("-", "--", ":", "-.")

PHASES = (("one state", SKY), ("exponentially many states", ORANGE), ("condensed", GREY))

BETA = "inverse temperature β"
DISTORTION = "distortion D"
POSITION = "position z"

# Before a curve's label, it names a line that joins the curve's markers, and shares their entry.
GUIDE = "_guide: "
_WIDENING = 1.15  # of axes, once the layout engine has taken out the default margins
_AXIS_POINTS = 32  # The height of the ticks and the label of an x axis.


def axes(ax: Axes | None) -> Axes:
    if ax is not None:
        if not hasattr(ax, "errorbar"):
            raise TypeError(f"ax must be one matplotlib Axes, got {type(ax).__name__}")
        return ax
    optional.require("matplotlib", "ldgmrd.plot")
    from matplotlib import pyplot

    return pyplot.subplots(layout="constrained")[1]


def look(number: int) -> tuple[str, str, str]:
    """The colour, marker and dashes of the curve with this number."""
    colour, marker, dashes = (kinds[number % len(kinds)] for kinds in (COLOURS, MARKERS, DASHES))
    return colour, marker, dashes


def tint(colour: str) -> str:
    """Pale enough to lie behind curves, yet opaque, so that one area can cover another."""
    return "#" + "".join(f"{round(204 + part / 5):02x}" for part in bytes.fromhex(colour[1:]))


def _legend(ax: Axes) -> None:
    """Below the axes, where it covers nothing, if the figure will make room for it there."""
    from matplotlib.transforms import offset_copy

    guides = {line.get_label(): line for line in ax.lines}
    entries = zip(*ax.get_legend_handles_labels(), strict=True)
    handles: list[Any] = []
    labels = []
    # The curves come first. Those with error bars are tuples of their parts.
    for handle, label in sorted(entries, key=lambda entry: not isinstance(entry[0], tuple)):
        handles.append((guides[GUIDE + label], handle) if GUIDE + label in guides else handle)
        labels.append(label)
    legend = ax.legend(handles, labels, loc="best", fontsize="small")
    figure: Any = ax.figure
    while figure.figure is not figure:  # out of any subfigures
        figure = figure.figure
    if figure.get_layout_engine() is None:
        return
    room = _WIDENING * ax.get_window_extent().width
    rows = math.ceil(len(labels) / max(1, room // legend.get_window_extent().width))
    ax.legend(
        handles,
        labels,
        loc="upper center",
        bbox_to_anchor=(0.5, 0),
        bbox_transform=offset_copy(ax.transAxes, figure, y=-_AXIS_POINTS, units="points"),
        ncols=math.ceil(len(labels) / rows),
        fontsize="small",
        frameon=False,
        columnspacing=1,
    )


def finish(ax: Axes, x_label: str, y_label: str) -> Axes:
    ax.set(xlabel=x_label, ylabel=y_label)
    ax.grid(alpha=0.25)
    _legend(ax)
    return ax
