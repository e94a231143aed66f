"""What a sweep returns, and its statistics."""

import math
import statistics
import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from .. import theory
from . import _codes, _columns
from ._columns import Row
from ._table import Table

_CURVE = ("kind", *_columns.CODE, "source_bits", "method", "options", "effort")


@dataclass(frozen=True)
class Failure:
    """A task that gave no row: its `settings`, by column name, and the `error` that it raised."""

    settings: Mapping[str, Any]
    error: Exception

    def __str__(self) -> str:
        given = (f"{name}={value}" for name, value in self.settings.items() if value is not None)
        return f"{type(self.error).__name__}: {self.error} [{', '.join(given)}]"


def _mean_and_error(name: str, rows: list[Row]) -> Row:
    values = [row[name] for row in rows if row[name] is not None]
    error = statistics.stdev(values) / math.sqrt(len(values)) if len(values) > 1 else None
    return {name: statistics.mean(values) if values else None, f"{name}_error": error}


def _summarized(rows: list[Row]) -> Row:
    first = rows[0]
    if first["kind"] != "encode":
        return {name: first[name] for name in _columns.TYPES if name != "task"}
    true_rate = statistics.mean(row["true_rate"] for row in rows)
    distortion = _mean_and_error("distortion", rows)
    return {
        **{name: first[name] for name in (*_CURVE, "beta_choice")},
        "beta": statistics.mean(row["beta"] for row in rows),
        "instances": len(rows),
        "true_rate": true_rate,
        **distortion,
        # A short chain can store more bits than its source has.
        "gap": distortion["distortion"] - theory.shannon_distortion(min(true_rate, 1.0)),
        **_mean_and_error("convergence", rows),
        **_mean_and_error("seconds", rows),
        "version": first["version"],
    }


def _coarse(value: object) -> object:
    """A file may hold one setting both in full and as a spreadsheet rounded it."""
    return f"{value:.6g}" if isinstance(value, float) else value


def _curve(row: Row) -> tuple[object, ...]:
    return tuple(_coarse(row[name]) for name in (*_CURVE, "version"))


def _warn_of_lost_settings(groups: Iterable[list[Row]]) -> None:
    lost = {
        name: None
        for first, *others in groups
        for name in (*_codes.filled_columns(first["family"]), "effort", "beta_choice")
        if others and first[name] is None
    }
    if lost:
        warnings.warn(
            f"the results file has lost {', '.join(lost)}, so rows that differed only there are "
            "averaged together; running their sweep again gives them back whole, with no new work",
            stacklevel=3,
        )


class Results(Table):
    """One row for each finished task, as `sweep`, `cavity_sweep` and `load` return them."""

    def __init__(self, rows: Iterable[Mapping[str, Any]], failures: Iterable[Failure] = ()) -> None:
        super().__init__(rows)
        self._failures = tuple(failures)

    @property
    def failures(self) -> tuple[Failure, ...]:
        """The tasks of the sweep that raised an error. The next run tries them again."""
        return self._failures

    def where(self, **wanted: object) -> "Results":
        """The rows that have these values, with the failures of the whole sweep."""
        return Results(super().where(**wanted), self._failures)

    def summary(self) -> Table:
        """One row for each setting, with the means over its `instances`.

        `distortion`, `convergence` and `seconds` each have a standard error beside them, such as
        `distortion_error`, which is None for a single instance. `gap` is the distortion less
        Shannon's bound at the true rate. Versions of the package are kept apart. Cavity rows come
        as they are, since they hold their own errors.
        """
        groups: dict[object, list[Row]] = {}
        for row in self:
            # The default β depends on the graph, and so differs a little between instances.
            beta = None if row["beta_choice"] == "default" else _coarse(row["beta"])
            setting = (_curve(row), row["beta_choice"], beta)
            groups.setdefault(setting if row["kind"] == "encode" else row["task"], []).append(row)
        _warn_of_lost_settings(groups.values())
        return Table(map(_summarized, groups.values()))

    def best(self) -> Table:
        """For each code and encoder, the row of `summary` at the β of least mean distortion.

        The least of several noisy means is a little too low. `betas="best"` has no such bias.
        """
        curves: dict[object, list[Row]] = {}
        for row in self.summary().where(kind="encode"):
            if row["beta_choice"] != "search":
                curves.setdefault(_curve(row), []).append(row)
        return Table(min(rows, key=lambda row: row["distortion"]) for rows in curves.values())
