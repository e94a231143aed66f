"""The arguments of `compress`."""

import numbers
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np

from .._base import checks
from .form import SOURCES


def _number(name: str, value: Any) -> int | float:  # noqa: ANN401
    """An int if 64 bits hold it, so that none of its digits is lost."""
    value = (
        value.item() if isinstance(value, (np.generic, np.ndarray)) and not value.ndim else value
    )
    if not isinstance(value, (numbers.Real, np.floating)):
        raise TypeError(f"{name} must be a number or a list of numbers, got {value!r:.60}")
    if isinstance(value, int) and abs(value) > 1e308:
        raise ValueError(f"{name} has a number that is too large for a float")
    return int(value) if isinstance(value, int) and -(2**63) <= value < 2**64 else float(value)


@dataclass(frozen=True)
class Settings:
    """Checked as far as they can be without the data."""

    rate: float | None
    distortion: float | None
    effort: int
    seed: int
    threads: int | None
    source: str | None = None
    _: KW_ONLY
    max_error: float | None = None
    missing: Any = None  # becomes a tuple, if it is not None
    fill: Any = None  # The codecs' hint: missing too, where that suits the data and the budget.

    def __post_init__(self) -> None:
        if self.rate is not None and self.distortion is not None:
            raise ValueError("pass either rate or distortion, got both")
        if self.rate is None and self.distortion is None and self.max_error is None:
            raise ValueError("pass either rate or distortion, got neither, and no max_error")
        if not (self.source is None or (isinstance(self.source, str) and self.source in SOURCES)):
            raise ValueError(f'source must be "bits", "values" or None, got {self.source!r}')
        for name in ("rate", "distortion", "max_error"):
            if (target := getattr(self, name)) is not None:
                checks.store(self, **{name: checks.real(name, target, 0, above_low=name == "rate")})
        if (missing := self.missing) is not None:
            several = np.iterable(missing) and not isinstance(missing, (str, bytes))
            listed = missing if several else [missing]
            checks.store(self, missing=tuple(_number("missing", number) for number in listed))
        checks.store(
            self,
            effort=checks.integer("effort", self.effort, 1, 9),
            fill=None if self.fill is None else _number("fill", self.fill),
            seed=checks.seed(self.seed),
            threads=checks.threads(self.threads),
        )
