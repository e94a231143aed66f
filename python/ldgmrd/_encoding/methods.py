"""The encoders, and their knobs. A knob left at None follows from `effort` and the graph."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import ClassVar, Literal

from .. import _core
from .._base import checks
from .._graph.graph import Graph

Rule = Literal["hard", "randomized"]
_MAX_COUNT = 10**9
_MOST_SPARE_TRIES = 64


def _choice(name: str, value: object, options: tuple[str, ...]) -> None:
    if not isinstance(value, str) or value not in options:
        raise ValueError(f"{name} must be one of {', '.join(map(repr, options))}, got {value!r}")


def _check_counts(method: object, high: int, *names: str) -> None:
    for name in names:
        if getattr(method, name) is not None:
            checks.store(method, **{name: checks.integer(name, getattr(method, name), 1, high)})


@dataclass(frozen=True)
class Method(ABC):
    """An encoder. `encode` asks it for all that sets it apart from the others."""

    # Whether it fixes bits in rounds, and so reports a convergence fraction and an order.
    _has_rounds: ClassVar[bool] = False

    @property
    @abstractmethod
    def _name(self) -> str: ...

    @abstractmethod
    def _to_core(self) -> object: ...


class _Decimating(Method):
    _has_rounds = True
    rule: Rule
    tolerance: float

    def __post_init__(self) -> None:
        _choice("rule", self.rule, ("hard", "randomized"))
        checks.store(self, tolerance=checks.real("tolerance", self.tolerance, 0))


@dataclass(frozen=True, kw_only=True)
class Reference(_Decimating):
    """The paper's Algorithm 1 to the letter: "reference-h" and "reference-r". Quadratic time.

    Args:
        rule: "hard" takes the sign of a bias; "randomized" draws from the BP marginal.
        tolerance: ε, on the mean change of the messages in one iteration.
        max_iterations: T, the most flooding iterations in one round.
        blind_picks: where a bit is picked when none has a bias: in the w "leftmost" positions,
            or "anywhere", which loses the benefit of coupling.
        reset_messages: start each round from zero messages, which the paper found to be worse.
    """

    rule: Rule = "hard"
    tolerance: float = 0.01
    max_iterations: int = 10
    blind_picks: Literal["leftmost", "anywhere"] = "leftmost"
    reset_messages: bool = False

    def __post_init__(self) -> None:
        super().__post_init__()
        _choice("blind_picks", self.blind_picks, ("leftmost", "anywhere"))
        checks.store(
            self,
            max_iterations=checks.integer("max_iterations", self.max_iterations, 1, _MAX_COUNT),
            reset_messages=checks.flag("reset_messages", self.reset_messages),
        )

    @property
    def _name(self) -> str:
        return f"reference-{self.rule[0]}"

    def _to_core(self) -> _core.Reference:
        return _core.Reference(
            self.rule == "randomized",
            self.tolerance,
            self.max_iterations,
            self.blind_picks == "anywhere",
            self.reset_messages,
        )


@dataclass(frozen=True, kw_only=True)
class Windowed(_Decimating):
    """BP guided decimation in linear time: "bpgd-h" and "bpgd-r".

    Args:
        rule: "hard" takes the sign of a bias; "randomized" draws from the BP marginal.
        fraction: δ. A round fixes up to δn code bits, and at least one.
        doubt: a round ends early once the sum of min(P(0), P(1)) over its bits passes
            doubt × δn. At 0.5, the default when `fraction` is given, it never does.
        window: the positions that BP covers, from the leftmost one with a free code bit.
        candidates: how many of those positions may be decimated; at least w.
        sweeps: of BP in each round.
        max_sweeps: T. More sweeps follow, up to this many, until BP has converged.
        tolerance: ε, on the mean change of the messages in one sweep.
    """

    rule: Rule = "hard"
    fraction: float | None = None
    doubt: float | None = None
    window: int | None = None
    candidates: int | None = None
    sweeps: int | None = None
    max_sweeps: int | None = None
    tolerance: float = 0.01

    def __post_init__(self) -> None:
        super().__post_init__()
        for name, high in (("fraction", 1), ("doubt", 0.5)):
            if getattr(self, name) is not None:
                value = checks.real(name, getattr(self, name), 0, high, above_low=True)
                checks.store(self, **{name: value})
        _check_counts(self, _core.MAX_BITS, "window", "candidates")
        _check_counts(self, _MAX_COUNT, "sweeps", "max_sweeps")

    @property
    def _name(self) -> str:
        return f"bpgd-{self.rule[0]}"

    def _to_core(self) -> _core.Windowed:
        return _core.Windowed(
            self.rule == "randomized",
            self.fraction or 0.0,
            self.doubt or 0.0,
            self.window or 0,
            self.candidates or 0,
            self.sweeps or 0,
            self.max_sweeps or 0,
            self.tolerance,
        )


@dataclass(frozen=True, kw_only=True)
class Soft(Method):
    """Soft decimation, "soft": all biases harden together, and their signs are the code bits.

    On a chain that happens in a window, which travels along it as a wave.

    Args:
        sweeps: of BP in one try; on a chain, those that a check gets while the window passes.
        tries: from different random starts. The best is kept. Left at None, a block that
            fails on a tuned graph gets up to two more.
    """

    sweeps: int | None = None
    tries: int | None = None

    def __post_init__(self) -> None:
        _check_counts(self, _MAX_COUNT, "sweeps", "tries")

    @property
    def _name(self) -> str:
        return "soft"

    def _to_core(self) -> _core.Soft:
        return _core.Soft(self.sweeps or 0, self.tries or 0, None)


@dataclass(frozen=True)
class Exact(Method):
    """Exhaustive search, "exact": the optimal encoder, for up to 28 code bits. It ignores β."""

    @property
    def _name(self) -> str:
        return "exact"

    def _to_core(self) -> _core.Exact:
        return _core.Exact()


@dataclass(frozen=True, kw_only=True)
class Elimination(Method):
    """Linear algebra, "elimination": it serves where BP fails, as on a dense matrix. It ignores β.

    It meets a basis of the checks exactly, the heaviest first, which at full rank leaves a
    distortion of (1 − R) / 2. It then searches the words that keep all or nearly all of that basis.

    Args:
        searched: this many checks of the basis, at most 28, are tried wrong in every combination.
        tries: on a sparse graph, some code bits have all their checks outside the basis, and are
            set by soft decimation. That is tried from this many starts, at most 64.
    """

    searched: int | None = None
    tries: int | None = None

    def __post_init__(self) -> None:
        _check_counts(self, _core.MAX_EXACT_BITS, "searched")
        _check_counts(self, _MOST_SPARE_TRIES, "tries")

    @property
    def _name(self) -> str:
        return "elimination"

    def _to_core(self) -> _core.Elimination:
        return _core.Elimination(self.searched or 0, self.tries or 0)


NAMED: dict[str, Method] = {
    method._name: method
    for method in (
        Soft(),
        Windowed(),
        Windowed(rule="randomized"),
        Reference(),
        Reference(rule="randomized"),
        Exact(),
        Elimination(),
    )
}


def resolve(method: object, graph: Graph) -> Method:
    if method is None:
        return NAMED["soft" if _core.default_is_soft(graph._core) else "bpgd-h"]
    if isinstance(method, Method):
        return method
    if not isinstance(method, str):
        raise TypeError(f"method must be a name or a configuration such as Soft(), got {method!r}")
    _choice("method", method, tuple(NAMED))
    return NAMED[method]
