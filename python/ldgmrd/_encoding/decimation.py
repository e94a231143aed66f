"""The state of the paper's Algorithm 1, for a rule of one's own."""

from __future__ import annotations

import threading
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .. import _core
from .._base import arrays, checks
from .._base.arrays import Floats
from .._base.progress import progress_bar
from .._graph.graph import Graph
from .problem import Scaled, prepare


class Decimation:
    """BP on a graph that shrinks as the caller fixes code bits. Messages last between calls.

    It runs on the engine of `Reference`: flooding, in double precision, from zero messages. Its
    arrays are read-only snapshots. Threads may share a state, and then take turns, call by call.
    `copy.copy` is `copy`, and a pickle keeps the messages to within rounding.

    Args:
        x: one block of source bits.
        graph: the code.
        beta: β ≥ 0.
        weights: the finite cost of each source bit, as in `encode`.

    >>> state = Decimation([1, 0], Graph.from_matrix([[1, 0], [1, 1]]), beta=1.0)
    >>> state.fix(1, 0)
    >>> _ = state.iterate()
    >>> state.biases.round(6).tolist(), state.bits.tolist()
    ([-1.0, inf], [-1, 0])
    """

    def __init__(
        self, x: ArrayLike, graph: Graph, beta: float, *, weights: ArrayLike | None = None
    ) -> None:
        problem = prepare(x, graph, weights, batch_allowed=False)
        self._scaled = Scaled.of(problem)
        self._core = _core.decimation.Decimation(
            graph._core, problem.sources, self._scaled.weights, self._scaled.beta(beta)
        )
        given = problem.weights
        # The caller may change its arrays later.
        self._problem = replace(
            problem,
            sources=problem.sources.copy(),
            weights=None if given is None else given.copy(),
        )
        self._beta = float(beta)
        self._lock = threading.Lock()

    def iterate(self, count: int = 1, tolerance: float = 0.0, *, progress: bool = False) -> float:
        """Updates all messages `count` times, or until their change is below `tolerance`.

        Returns the last change: the mean of |Δη̂| over the edges that remain, which with weights is
        in units of their mean. Algorithm 1 has T = `count` = 10 and ε = `tolerance` = 0.01.
        """
        count = checks.integer("count", count, 0, 10**9)
        tolerance = checks.real("tolerance", tolerance, 0)
        with progress_bar(progress, "belief propagation") as report, self._lock:
            return self._core.iterate(count, tolerance, report)

    def fix(self, indices: ArrayLike, values: ArrayLike) -> None:
        """Takes code bits out of the graph. The other biases change only at the next `iterate`.

        Args:
            indices: one code bit, several, or a mask. If any is not free, none is fixed.
            values: 0 or 1 for each, or one value for all.
        """
        bits = _code_bits(indices, self.graph.code_bits)
        chosen = arrays.bits("values", values)
        if chosen.ndim > 0 and chosen.size != bits.size:
            raise ValueError(f"there are {bits.size} code bits to fix, but {chosen.size} values")
        with self._lock:
            self._core.fix(bits, chosen.ravel() if chosen.ndim else chosen.repeat(bits.size))

    def copy(self) -> Decimation:
        """A state that goes on exactly as this one would, and apart from it."""
        twin = object.__new__(type(self))
        with self._lock:
            vars(twin).update(vars(self), _core=self._core.copy(), _lock=threading.Lock())
        return twin

    @property
    def graph(self) -> Graph:
        """The code, with all of its bits."""
        return self._problem.graph

    @property
    def beta(self) -> float:
        """β. Setting it keeps every η̂, and costs about ten iterations of the whole graph."""
        return self._beta

    @beta.setter
    def beta(self, beta: float) -> None:
        scaled_beta = self._scaled.beta(beta)
        with self._lock:
            if beta != self._beta:
                self._core.restart(scaled_beta, self._core.messages())
                self._beta = float(beta)

    @property
    def bits(self) -> NDArray[np.int8]:
        """Each code bit's value, or −1 while it is free. With none free, `decode` takes it."""
        with self._lock:
            return _read_only(self._core.bits())

    @property
    def free(self) -> NDArray[np.bool_]:
        """A mask of the code bits that are not fixed yet."""
        return _read_only(self.bits < 0)

    @property
    def biases(self) -> Floats:
        """The paper's η_i, so that P(u_i = 0) = (1 + tanh βη_i) / 2. It is ±inf for a fixed bit."""
        with self._lock:
            return _read_only(self._core.biases() * self._scaled.scale)

    @property
    def messages(self) -> Floats:
        """η̂ from check to code bit for each of `edges`, or 0 if the bit is fixed.

        The message the other way is the code bit's bias minus this.
        """
        with self._lock:
            return _read_only(self._core.messages() * self._scaled.scale)

    @property
    def edges(self) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        """The check and the code bit of each edge of the whole graph, sorted in that order."""
        flat = self.graph._core.unlifted()
        owners = np.repeat(np.arange(flat.source_bits, dtype=np.int64), np.diff(flat.offsets()))
        return _read_only(owners), _read_only(flat.columns().astype(np.int64))

    def __copy__(self) -> Decimation:
        return self.copy()

    def __deepcopy__(self, memo: object) -> Decimation:
        return self.copy()

    def __getstate__(self) -> dict[str, Any]:
        """Stored pickles hold these fields, so they must stay."""
        state = self.copy()
        weights = self._problem.weights
        return {
            "x": self._problem.sources[0],
            "weights": None if weights is None else weights[0],
        } | {name: getattr(state, name) for name in ("graph", "beta", "bits", "messages")}

    def __setstate__(self, fields: dict[str, Any]) -> None:
        x, graph, beta, bits = (fields[name] for name in ("x", "graph", "beta", "bits"))
        Decimation.__init__(self, x, graph, beta, weights=fields["weights"])
        self.fix(bits >= 0, bits[bits >= 0])
        scaled_beta = self._scaled.beta(beta)
        self._core.restart(scaled_beta, fields["messages"] / self._scaled.scale)

    def __repr__(self) -> str:
        free = np.count_nonzero(self.free)
        return f"<Decimation: {free} of {self.graph.code_bits} code bits free, beta={self.beta:g}>"


def _read_only(array: NDArray[Any]) -> NDArray[Any]:
    """Writing to a snapshot would change nothing, so it had better fail."""
    array.flags.writeable = False
    return array


def _code_bits(indices: ArrayLike, count: int) -> NDArray[np.uint32]:
    array = arrays.numeric("indices", indices)
    if array.dtype.kind == "b":
        if array.shape != (count,):
            raise ValueError(f"a mask must have shape ({count},), but indices has {array.shape}")
        return np.flatnonzero(array).astype(np.uint32)
    if array.dtype.kind == "f" and array.size > 0:
        raise TypeError(f"indices must be integers or a mask, got dtype {array.dtype}")
    wrong = (array < 0) | (array >= count)
    if wrong.any():
        at = arrays.first_true(wrong)
        name = arrays.element("indices", at)
        raise ValueError(f"{name} is {array[at]}, but code bits go from 0 to {count - 1}")
    return array.astype(np.uint32).ravel()
