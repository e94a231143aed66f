"""The factor graph of one code."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, NoReturn

import numpy as np

from .. import _core
from .._base import checks, optional
from .._core import Graph as CoreGraph
from .._files.streams import Path
from . import formats
from . import matrix as _matrix
from .formats import npz

if TYPE_CHECKING:
    from scipy.sparse import csr_array

    from .._core.syndromes import Cosets

# By their numbers in the core, which pickles and files hold.
FAMILIES = ("matrix", "poisson", "regular", "tuned", "uneven")
TUNED_FAMILIES = ("tuned", "uneven")


class Graph:
    """An LDGM code: source bit a is rebuilt as the XOR of the code bits of check a.

    Get one from `Graph.tuned`, `Ensemble.sample`, `Graph.from_matrix`, `Graph.from_checks` or
    `Graph.load`. Graphs are immutable, and equal if they have the same edges, positions, lift and
    family, and so encode alike.

    >>> Graph.tuned(1000, 0.25).code_bits
    250
    """

    __slots__ = ("_core", "_found_cosets")
    _core: CoreGraph
    _found_cosets: Cosets

    def __init__(self, *_: object) -> None:
        raise TypeError("make a Graph with Graph.tuned, Graph.from_matrix or Ensemble.sample")

    @classmethod
    def _wrap(cls, core: CoreGraph) -> Graph:
        graph = object.__new__(cls)
        object.__setattr__(graph, "_core", core)
        return graph

    @classmethod
    def tuned(
        cls,
        source_bits: int,
        rate: float,
        seed: int = 0,
        *,
        edition: int = 1,
        weights: str = "equal",
    ) -> Graph:
        """Our best code for this many bits, with round(rate × source_bits) code bits, or one.

        The same arguments give the same graph in every release and on every machine. A better
        design would come as a new `edition`. `source_bits` may be up to 2²⁶.

        `weights` names what the code is designed for: "equal" weights, or "uneven" ones, which
        differ widely, at rates from 0.5 to 0.98. Either code takes any weights in `encode`.
        """
        if not isinstance(weights, str) or weights not in ("equal", "uneven"):
            raise ValueError(
                f"weights must be 'equal' or 'uneven', got {weights!r:.40}; "
                "the weights themselves go to encode"
            )
        design = _core.tuned if weights == "equal" else _core.embedding.tuned_uneven
        return cls._wrap(
            design(
                checks.integer("source_bits", source_bits, 1, _core.MAX_TUNED_BITS),
                checks.rate(rate),
                checks.seed(seed),
                checks.integer("edition", edition, 0, 2**32 - 1),
            )
        )

    @classmethod
    def from_matrix(
        cls, matrix: object, *, positions: int = 1, coupling: int = 1, ring: bool = False
    ) -> Graph:
        """The code x̂ = uG mod 2, for G of shape (code_bits, source_bits), dense or SciPy sparse.

        A dense matrix holds zeros and ones. In a sparse one, repeated entries and entries above 1
        are multiple edges, which cancel in pairs.

        Args:
            matrix: G. On a chain, its rows and columns are in order of position, equally many at
                each, as `to_matrix` gives them.
            positions: L, of the checks of a spatially coupled code. The encoders need to know it.
            coupling: w. A check at position z has its code bits at z to z + w − 1, so an open
                chain has L + w − 1 positions of code bits.
            ring: the chain is closed, and has L positions of code bits.

        >>> Graph.from_matrix([[1, 1, 0], [0, 1, 1]]).edges
        4
        """
        chain = _matrix.Chain.checked(positions, coupling, ring)
        return cls._wrap(_matrix.graph_of_matrix(matrix, chain))

    @classmethod
    def from_checks(
        cls,
        checks: Iterable[Iterable[int]],
        code_bits: int | None = None,
        *,
        positions: int = 1,
        coupling: int = 1,
        ring: bool = False,
    ) -> Graph:
        """The code in which source bit a is the XOR of the code bits listed in `checks[a]`.

        Args:
            checks: lists of code bits, counted from 0, or an integer array with a row for each
                check. A code bit that a check lists twice cancels.
            code_bits: M. None is the least that holds them all and fills the chain evenly.
            positions: L, as in `from_matrix`.
            coupling: w, likewise.
            ring: whether the chain is closed.

        >>> Graph.from_checks([[0], [0, 1], [1]]) == Graph.from_matrix([[1, 1, 0], [0, 1, 1]])
        True
        """
        chain = _matrix.Chain.checked(positions, coupling, ring)
        return cls._wrap(_matrix.graph_of_checks(checks, code_bits, chain))

    @classmethod
    def load(cls, path: Path, order: str | None = None) -> Graph:
        """Reads a graph or a matrix G, of shape (code_bits, source_bits), from a file.

        That may be what `save` wrote, an .npz of scipy.sparse.save_npz, a dense .npy, text of
        zeros and ones, Matrix Market (which needs SciPy), an alist, or AFF3CT's .qc. The content
        tells which it is. A parity-check matrix becomes the generator matrix of the dual code.
        A damaged file is a ValueError.

        Args:
            path: the file.
            order: whether an alist starts with its "columns" (source bits) or its "rows" (code
                bits). None takes the smaller side for the code bits, or else columns first.
        """
        return cls._wrap(formats.load(path, order))

    def save(self, path: Path, order: str | None = None) -> None:
        """Writes the graph, whole or not at all, in a form that every later release can load.

        Args:
            path: a name that ends in .npz, which loads back equal, or in .alist, which keeps only
                the matrix: that decodes alike, but may encode differently.
            order: whether an alist starts with its "columns", as by default, or its "rows". A
                graph of a rate above 1 needs it, here and in `load`.
        """
        formats.save(self._core, path, order)

    def to_matrix(self) -> csr_array[np.int32, tuple[int, int]]:
        """G, of shape (code_bits, source_bits), as a SciPy sparse array of zeros and ones."""
        optional.require("scipy", "Graph.to_matrix")
        from scipy.sparse import csc_array

        flat = self._core.unlifted()
        parts = (
            np.ones(flat.edges, np.int32),
            flat.columns().view(np.int32),
            flat.offsets().view(np.int32),
        )
        return csc_array(parts, shape=(self.code_bits, self.source_bits)).tocsr()

    @property
    def source_bits(self) -> int:
        """N, which is also the number of checks."""
        return self._core.source_bits

    @property
    def code_bits(self) -> int:
        """M, the length of a compressed block."""
        return self._core.code_bits

    @property
    def syndrome_bits(self) -> int:
        """The length of a syndrome: N minus the rank of G, so at least N − M."""
        return len(self._cosets.redundant_checks())

    @property
    def _bit_positions(self) -> int:
        return _matrix.Chain(self.positions, self.coupling, self.ring).bit_positions

    @property
    def _nominal_rate(self) -> float:
        """The rate away from the ends of a chain."""
        return self.code_bits * self.positions / (self._bit_positions * self.source_bits)

    @property
    def _cosets(self) -> Cosets:
        if not hasattr(self, "_found_cosets"):
            object.__setattr__(self, "_found_cosets", _core.syndromes.Cosets(self._core))
        return self._found_cosets

    @property
    def rate(self) -> float:
        """The true rate, M / N."""
        return self.code_bits / self.source_bits

    @property
    def edges(self) -> int:
        """The number of ones in G."""
        return self._core.edges

    @property
    def positions(self) -> int:
        """L. Checks and code bits are numbered position by position."""
        return self._core.positions

    @property
    def coupling(self) -> int:
        """w, which is 1 if the graph is not coupled."""
        return self._core.coupling

    @property
    def ring(self) -> bool:
        """Whether the chain is closed."""
        return self._core.ring

    @property
    def lifted(self) -> bool:
        """Whether its edges come in rotated groups of 16, which the fastest encoder needs."""
        return self._core.lift != 1

    @property
    def family(self) -> str:
        """Where the graph came from: "tuned", "uneven", "poisson", "regular" or "matrix"."""
        return FAMILIES[self._core.family]

    @property
    def fingerprint(self) -> int:
        """A 64-bit hash of the sizes and edges, the same in every release."""
        return self._core.fingerprint()

    def __getstate__(self) -> dict[str, Any]:
        """Stored pickles hold these fields, so they must stay."""
        return npz.fields_of(self._core)

    def __setstate__(self, fields: dict[str, Any]) -> None:
        object.__setattr__(self, "_core", _core.Graph(**fields))

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError("a Graph is immutable")

    def __delattr__(self, name: str) -> NoReturn:
        raise AttributeError("a Graph is immutable")

    def __eq__(self, other: object) -> bool:
        return self._core.equals(other._core) if isinstance(other, Graph) else NotImplemented

    def __hash__(self) -> int:
        return hash(self.fingerprint)

    def __repr__(self) -> str:
        chain = ""
        if self.positions > 1 or self.coupling > 1:
            chain = f", positions={self.positions}, coupling={self.coupling}, ring={self.ring}"
        if self.lifted and self.family not in TUNED_FAMILIES:
            chain += ", lifted=True"
        return (
            f"Graph(family={self.family!r}, source_bits={self.source_bits}, "
            f"code_bits={self.code_bits}, rate={self.rate:.4f}, edges={self.edges}{chain})"
        )


def check_graph(graph: object) -> Graph:
    if isinstance(graph, Graph):
        return graph
    hint = ""
    if hasattr(graph, "shape"):
        hint = "; for a generator matrix, pass Graph.from_matrix(G)"
    elif hasattr(graph, "sample"):
        hint = "; for an ensemble, pass ensemble.sample(n)"
    raise TypeError(f"graph must be a Graph, got {type(graph).__name__}{hint}")
