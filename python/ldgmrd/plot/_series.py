"""Sorts the rows of a sweep into curves, and names and draws them."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from .._graph.degrees import parse_degree
from ..experiments import Results, Table
from . import _style

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Row = dict[str, Any]

_LINE_WIDTH = 1.2


@dataclass(frozen=True)
class Curve:
    points: Table
    label: str
    colour: str
    marker: str
    dashes: str

    def draw(
        self, ax: Axes, x: str, y: str, jump_at: float | None = None, *, joined: bool = True
    ) -> None:
        error = "distortion_error" if y == "gap" else f"{y}_error"
        xs, ys, errors = (self.points[name] for name in (x, y, error))
        if jump_at is not None:
            index = np.searchsorted(xs, jump_at)
            xs, ys, errors = (np.insert(values, index, np.nan) for values in (xs, ys, errors))
        ax.errorbar(
            xs,
            ys,
            None if np.isnan(errors).all() else errors,
            label=self.label,
            color=self.colour,
            marker=self.marker,
            linestyle=self.dashes if joined else "none",
            markerfacecolor=self.colour if self.dashes == "-" else "white",
            markersize=4,
            linewidth=_LINE_WIDTH,
            capsize=2,
        )

    def draw_guide(self, ax: Axes, xs: ArrayLike, ys: ArrayLike) -> None:
        """In place of the straight lines between its points."""
        label = _style.GUIDE + self.label
        ax.plot(xs, ys, label=label, color=self.colour, linestyle=self.dashes, lw=_LINE_WIDTH)


def rows_with(column: str, results: object) -> list[Row]:
    """The summary rows that have a value in that column."""
    if not isinstance(results, Table):
        raise TypeError(f"expected the results of a sweep, got {type(results).__name__}")
    table = results.summary() if isinstance(results, Results) else results
    rows = [r for r in table if r.get(column) is not None and r.get("beta_choice") != "search"]
    if not rows:
        raise ValueError(f"nothing to plot: none of the {len(results)} rows has a {column} value")
    return rows


def code_name(row: Row) -> str:
    if row["family"] == "tuned":
        return "tuned" if row["edition"] in (1, None) else f"tuned, edition {row['edition']}"
    shape = "uncoupled"
    if None in (row["positions"], row["coupling"]):  # The results file has lost them.
        shape = "shape unknown"
    elif row["positions"] > 1 or row["coupling"] > 1:
        shape = f"L = {row['positions']}, w = {row['coupling']}" + (", ring" if row["ring"] else "")
    if row["degree"] is None:
        family, _, fingerprint = row["family"].partition(":")
        return f"{family} {fingerprint[:6]}".rstrip() + f", {shape}"
    degree = parse_degree(str(row["degree"]))
    return f"l = {degree!r}, {shape}" + (", regular" if row["family"] == "regular" else "")


def _beta_name(row: Row) -> str:
    names = {"shannon": "Shannon's β", "best": "best β", "default": "default β"}
    return names.get(row["beta_choice"]) or f"β = {row['beta']:g}"


def _differences(descriptions: list[list[str]]) -> list[list[str]]:
    """Without the parts that all share, which a legend need not repeat."""
    columns = [column for column in zip(*descriptions, strict=True) if len(set(column)) > 1]
    return [[column[i] for column in columns if column[i]] for i in range(len(descriptions))]


def curves(rows: list[Row], x: str, ax: Axes, *, one_beta_each: bool = False) -> list[Curve]:
    """Codes differ in colour and marker, and the encoders of one code in their dashes."""
    along_rate = x != "beta"

    def sizes(row: Row) -> list[str]:
        return ["" if along_rate else f"R = {row['rate']:g}", f"N = {row['source_bits']}"]

    def encoder(row: Row) -> list[str]:
        effort = f"effort {row['effort']}" if row["effort"] else ""
        beta = _beta_name(row) if along_rate and not one_beta_each else ""
        return [row["method"], row["options"] or "", effort, beta, row["version"]]

    # Shares that differ past the digits shown have one name, but are not one curve.
    groups: dict[tuple[tuple[str, tuple[Any, Any]], str], list[Row]] = {}
    code_parts = _differences([sizes(row) for row in rows])
    encoder_parts = _differences([encoder(row) for row in rows])
    for row, of_code, of_encoder in zip(rows, code_parts, encoder_parts, strict=True):
        code = ", ".join([code_name(row), *of_code]), (row["family"], row["degree"])
        groups.setdefault((code, ", ".join(of_encoder)), []).append(row)

    codes = list(dict.fromkeys(code for code, _ in groups))
    found = []
    for number, ((code, coder), points) in enumerate(groups.items()):
        # Counting on from the curves that are there lets a second call add to the same axes.
        look = len(ax.containers) + (codes.index(code) if len(codes) > 1 else number)
        variant = [other for same, other in groups if same == code].index(coder)
        colour, marker, _ = _style.look(look)
        *_, dashes = _style.look(variant)
        found.append(
            Curve(
                Table(sorted(points, key=lambda row: row[x])),
                ", ".join(filter(None, (code[0], coder))),
                colour,
                marker,
                dashes,
            )
        )
    return found
