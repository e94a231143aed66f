"""How the phases move as code bits are fixed."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np

from ..cavity import DecimationThreshold, FixedPoints
from ..experiments._axes import OneOrMany
from ..experiments._codes import describe
from . import _series, _style

if TYPE_CHECKING:
    from matplotlib.axes import Axes

T = TypeVar("T")

_FRACTION = "fixed fraction θ"
_BOUNDARIES = (
    ("dynamical", "second fixed point", "--"),
    ("condensation", "it takes over", ":"),
    ("jump", "BP jumps to it", "-"),
)


def listed(name: str, values: object, kind: type[T]) -> list[T]:
    found: list[Any] = list(values) if isinstance(values, Iterable) else [values]
    for value in found:
        if not isinstance(value, kind):
            raise TypeError(f"each of {name} must be a cavity.{kind.__name__}, got {value!r:.80}")
    return found


def _label(threshold: DecimationThreshold) -> str:
    return rf"$\beta_{{dec}}$ = {threshold.value:.3f}"


def mark(ax: Axes, threshold: DecimationThreshold, colour: str) -> None:
    if threshold.value is not None:
        ax.axvline(threshold.value, color=colour, ls="-.", linewidth=1, label=_label(threshold))


def _by_beta(curves: object) -> list[FixedPoints]:
    found = sorted(listed("curves", curves, FixedPoints), key=lambda curve: curve.beta)
    if not found:
        raise ValueError("nothing to plot: curves is empty")
    return found


def fixed_points(curves: OneOrMany[FixedPoints], ax: Axes | None = None) -> Axes:
    """The overlap of BP's fixed points against the fixed fraction θ, with an arrow at each jump.

    Args:
        curves: one or several results of `cavity.fixed_points`.
    """
    found = _by_beta(curves)
    several = len({curve.ensemble for curve in found}) > 1
    ax = _style.axes(ax)
    for number, curve in enumerate(found, len(ax.lines)):
        code = f"{_series.code_name(describe(curve.ensemble))}, R = {curve.ensemble.rate:g}, "
        colour, _, dashes = _style.look(number)
        ax.plot(
            curve.fractions,
            curve.overlaps,
            color=colour,
            linestyle=dashes,
            label=f"{code if several else ''}β = {curve.beta:.3g}",
        )
        if curve.jump:
            start = curve.overlaps[np.argmax(curve.fractions == curve.jump)]
            arrow = {"arrowstyle": "->", "color": colour, "shrinkA": 0, "shrinkB": 0}
            end = start + curve.jump_size
            ax.annotate("", (curve.jump, end), (curve.jump, start), arrowprops=arrow)
    ax.set(xlim=(0, 1), ylim=(0, 1))
    return _style.finish(ax, _FRACTION, "overlap q")


def decimation_phases(
    curves: OneOrMany[FixedPoints], threshold: DecimationThreshold, ax: Axes | None = None
) -> Axes:
    """The phases of one ensemble in the plane of β and the fixed fraction θ.

    An encode moves straight up, from θ = 0 to 1. BP's marginals are wrong in the condensed phase.

    Args:
        curves: of `cavity.fixed_points`, at enough values of β to trace the boundaries.
        threshold: of `cavity.decimation_threshold`, which is the cusp where they meet.
    """
    found = _by_beta(curves)
    if not isinstance(threshold, DecimationThreshold):
        raise TypeError(f"threshold must be a cavity.DecimationThreshold, got {threshold!r:.80}")
    if any(curve.ensemble != threshold.ensemble for curve in found):
        raise ValueError(
            f"a phase diagram is of one ensemble, but not all curves are of {threshold.ensemble}"
        )
    ax = _style.axes(ax)
    (one, one_colour), *others = _style.PHASES
    low, high = found[0].beta, found[-1].beta
    ax.axvspan(low, high, color=_style.tint(one_colour), label=one)
    if threshold.value is not None and threshold.value <= high:
        folded = [c for c in found if c.beta > threshold.value and c.jump is not None]
        betas = [threshold.value, *(curve.beta for curve in folded)]
        edges = [
            [threshold.fraction or 0.0, *(getattr(curve, name) for curve in folded)]
            for name, _, _ in _BOUNDARIES
        ]
        for (name, colour), below, above in zip(others, edges, edges[1:], strict=False):
            ax.fill_between(betas, below, above, color=_style.tint(colour), label=name)
        for (_, label, dashes), edge in zip(_BOUNDARIES, edges, strict=True):
            end = edge.index(0) + 1 if 0 in edge else None  # It does not go on along the axis.
            ax.plot(betas[:end], edge[:end], "k", linestyle=dashes, linewidth=1, label=label)
        ax.plot(betas[0], edges[0][0], "o", color=_style.VERMILION, label=_label(threshold))
    ax.margins(x=0)
    ax.set_ylim(0, 1)
    return _style.finish(ax, _style.BETA, _FRACTION)
