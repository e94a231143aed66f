"""An encode moving along a chain, and what it leaves behind."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from .._base.arrays import Floats
from .._encoding.result import Encoding
from .._graph.graph import Graph, check_graph
from . import _style

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_WAVE_MOMENTS = 200
_FRONT_MOMENTS = 1000
_FRONT_STEP = 0.25  # of the bins of distance, in positions


def _checked_encoding(result: object) -> Encoding:
    if not isinstance(result, Encoding):
        raise TypeError(f"result must come from ldgmrd.encode, got {type(result).__name__}")
    return result


def _fixed_shares(result: Encoding, graph: Graph, moments: int) -> Floats:
    """A row for each of some evenly spaced moments, and a column for each position."""
    order = _checked_encoding(result).decimation_order
    if order is None:
        raise ValueError(f"{result.method!r} does not fix bits in order; encode with 'bpgd-h'")
    if order.shape != (check_graph(graph).code_bits,):
        raise ValueError(
            f"result has code bits of shape {order.shape}, but one block on this graph has "
            f"({graph.code_bits},)"
        )
    positions = graph._bit_positions
    each = graph.code_bits // positions
    counts = [
        np.bincount(part // each, minlength=positions)
        for part in np.array_split(order.astype(np.int64), min(moments, len(order)))
    ]
    return np.asarray(np.cumsum(counts, axis=0) / each)


def decimation_wave(result: Encoding, graph: Graph, ax: Axes | None = None) -> Axes:
    """The share of each position's code bits that are fixed, as the encode of one block goes on.

    Args:
        result: of `encode` with an encoder that decimates, such as "bpgd-h".
        graph: the chain that it used.
    """
    shares = _fixed_shares(result, graph, _WAVE_MOMENTS)
    ax = _style.axes(ax)
    image = ax.imshow(
        shares,
        cmap="cividis",
        vmin=0,
        vmax=1,
        origin="lower",
        aspect="auto",
        interpolation="nearest",
        extent=(0.5, shares.shape[1] + 0.5, 0, graph.code_bits),
    )
    ax.figure.colorbar(image, ax=ax)
    ax.set_title("share of each position that is fixed", fontsize="medium")
    ax.set(xlabel=_style.POSITION, ylabel="code bits fixed so far")
    return ax


def decimation_front(result: Encoding, graph: Graph, ax: Axes | None = None) -> Axes:
    """The shape of that wave's front: many moments of the encode, shifted to a common centre.

    The centre is where the front would be if it were a step. The moments are those at which it is
    in the middle half of the chain. The line is their median, and the band holds the central 80%.
    The arguments are those of `decimation_wave`.
    """
    shares = _fixed_shares(result, graph, _FRONT_MOMENTS)
    if graph.positions == 1:
        raise ValueError("an uncoupled graph has no front; encode on a chain")
    middle = shares[len(shares) // 4 : len(shares) - len(shares) // 4]
    distances = np.arange(shares.shape[1]) + 0.5 - middle.sum(axis=1, keepdims=True)
    moving = distances[(middle > 0) & (middle < 1)]
    near = (distances >= moving.min(initial=0) - 1) & (distances <= moving.max(initial=0) + 1)
    bins, members = np.unique(np.round(distances[near] / _FRONT_STEP), return_inverse=True)
    values = middle[near]
    low, median, high = np.transpose(
        [np.quantile(values[members == index], (0.1, 0.5, 0.9)) for index in range(len(bins))]
    )
    ax = _style.axes(ax)
    colour, _, dashes = _style.look(len(ax.lines))
    ax.fill_between(bins * _FRONT_STEP, low, high, color=colour, alpha=0.25, linewidth=0)
    ax.plot(bins * _FRONT_STEP, median, color=colour, linestyle=dashes, label=result.method)
    return _style.finish(ax, "positions ahead of the front", "share that is fixed")


def distortion_vs_position(result: Encoding, ax: Axes | None = None) -> Axes:
    """The distortion at each position of a chain; for a batch, its mean over the blocks."""
    blocks = np.atleast_2d(_checked_encoding(result).position_distortion)
    if len(blocks) == 0:
        raise ValueError("nothing to plot: the result holds no blocks")
    errors = blocks.std(axis=0, ddof=1) / np.sqrt(len(blocks)) if len(blocks) > 1 else None
    ax = _style.axes(ax)
    colour, marker, _ = _style.look(len(ax.containers))
    ax.errorbar(
        np.arange(blocks.shape[1]) + 1,
        blocks.mean(axis=0),
        errors,
        label=result.method,
        color=colour,
        marker=marker,
        markersize=3,
        linewidth=1,
    )
    return _style.finish(ax, _style.POSITION, _style.DISTORTION)
