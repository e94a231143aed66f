"""The paper's random graph ensembles."""

from dataclasses import dataclass

from . import _checks


@dataclass(frozen=True)
class Ensemble:
    """The paper's LDGM(l, R, L, w). The defaults give the uncoupled Poisson ensemble."""

    degree: int
    rate: float
    positions: int = 1
    coupling: int = 1
    regular: bool = False
    ring: bool = False

    def __post_init__(self) -> None:
        _checks.store(
            self,
            degree=_checks.integer("degree", self.degree, 1, 1000),
            rate=_checks.rate(self.rate),
            positions=_checks.integer("positions", self.positions, 1, 2**20),
            coupling=_checks.integer("coupling", self.coupling, 1, 2**20),
            regular=_checks.flag("regular", self.regular),
            ring=_checks.flag("ring", self.ring),
        )
