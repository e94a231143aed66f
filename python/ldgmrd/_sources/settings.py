"""The arguments of `compress`."""

from dataclasses import dataclass

from .._base import checks
from .form import SOURCES


@dataclass(frozen=True)
class Settings:
    """Checked as far as they can be without the data."""

    rate: float | None
    distortion: float | None
    effort: int
    seed: int
    threads: int | None
    source: str | None = None

    def __post_init__(self) -> None:
        if (self.rate is None) == (self.distortion is None):
            given = "neither" if self.rate is None else "both"
            raise ValueError(f"pass either rate or distortion, got {given}")
        if not (self.source is None or (isinstance(self.source, str) and self.source in SOURCES)):
            raise ValueError(f'source must be "bits", "values" or None, got {self.source!r}')
        if self.rate is not None:
            checks.store(self, rate=checks.real("rate", self.rate, 0, above_low=True))
        else:
            checks.store(self, distortion=checks.real("distortion", self.distortion, 0))
        checks.store(
            self,
            effort=checks.integer("effort", self.effort, 1, 9),
            seed=checks.seed(self.seed),
            threads=checks.threads(self.threads),
        )
