"""The paper's random graph ensembles."""

from collections.abc import Mapping
from dataclasses import dataclass, fields

import numpy as np

from .. import _core
from .._base import checks as _checks
from .degrees import checked_degree
from .graph import TUNED_FAMILIES, Graph, check_graph


@dataclass(frozen=True)
class Ensemble:
    """The paper's LDGM(l, R, L, w). The defaults give the uncoupled Poisson ensemble.

    Each edge of a check at position z goes to a random code bit at z ... z + w − 1. A chain has
    L + w − 1 positions of code bits, so its true rate is R (1 + (w − 1) / L).

    Args:
        degree: l, the number of edges of each check, from 1 to 1000. For an irregular ensemble, a
            mapping from degrees to their shares of the checks, which is kept as `DegreeShares`.
        rate: R, the code bits for each check at one position, in (0, 1].
        positions: L, the number of positions that hold checks.
        coupling: w, the number of positions that a check reaches.
        regular: give code bits equal degrees, instead of Poisson ones.
        ring: close the chain, so that it has L positions of code bits and the true rate is R.

    >>> Ensemble(degree=5, rate=0.5, positions=64, coupling=3).sample(2000).rate
    0.515625
    >>> Ensemble(degree={2: 0.6, 3: 0.2, 8: 0.2}, rate=0.5, regular=True)
    Ensemble(degree={2: 0.6, 3: 0.2, 8: 0.2}, rate=0.5, regular=True)
    """

    degree: int | Mapping[int, float]
    rate: float
    positions: int = 1
    coupling: int = 1
    regular: bool = False
    ring: bool = False

    def __post_init__(self) -> None:
        _checks.store(
            self,
            degree=checked_degree(self.degree),
            rate=_checks.rate(self.rate),
            positions=_checks.integer("positions", self.positions, 1, _core.MAX_POSITIONS),
            coupling=_checks.integer("coupling", self.coupling, 1, _core.MAX_POSITIONS),
            regular=_checks.flag("regular", self.regular),
            ring=_checks.flag("ring", self.ring),
        )
        _core.validate_ensemble(self)

    @classmethod
    def from_graph(cls, graph: Graph) -> "Ensemble":
        """The ensemble with the check degrees, rate and chain of a graph, less its empty checks.

        Its code bits are regular if the graph's family is, or is tuned, and otherwise Poisson.

        >>> Ensemble.from_graph(Graph.from_matrix([[1, 1, 1, 0], [0, 1, 1, 1]]))
        Ensemble(degree={1: 0.5, 2: 0.5}, rate=0.5)
        """
        counts = np.bincount(np.diff(check_graph(graph)._core.offsets()))
        if graph.edges == 0:
            raise ValueError("the graph has no edges, so no ensemble is like it")
        used = int(counts[1:].sum())
        shares = {degree: int(count) / used for degree, count in enumerate(counts[1:], 1) if count}
        rate = graph._nominal_rate * (counts.sum() / used)
        regular = graph.family in ("regular", *TUNED_FAMILIES)
        return cls(shares, rate, graph.positions, graph.coupling, regular, graph.ring)

    def __repr__(self) -> str:
        given = [field.name for field in fields(self) if getattr(self, field.name) != field.default]
        return f"Ensemble({', '.join(f'{name}={getattr(self, name)!r}' for name in given)})"

    @property
    def shares(self) -> Mapping[int, float]:
        """The share of the checks that has each degree, whichever way `degree` was given."""
        return {self.degree: 1.0} if isinstance(self.degree, int) else self.degree

    @property
    def mean_degree(self) -> float:
        """The mean number of edges of a check."""
        return sum(degree * share for degree, share in self.shares.items())

    def sample(self, n: int, seed: int = 0, *, lifted: bool = False) -> Graph:
        """A graph with `n` checks and round(R n) code bits at each position.

        Each position has each degree's share of the checks, rounded to a whole number, in a random
        order. The same arguments give the same graph in every release and on every machine.

        Args:
            n: the checks at each position.
            seed: another one gives another graph.
            lifted: draw a graph a sixteenth as large, and make each of its edges 16 with a random
                rotation. Such a graph encodes several times as fast, by "soft" unless told
                otherwise. `n` and round(R n) must be multiples of 16.

        >>> Ensemble(5, 0.5, 16, 3, regular=True).sample(1024, lifted=True).lifted
        True
        """
        checks = _checks.integer("n", n, 1, _core.MAX_BITS)
        lifted = _checks.flag("lifted", lifted)
        return Graph._wrap(_core.sample(self, checks, _checks.seed(seed), lifted))
