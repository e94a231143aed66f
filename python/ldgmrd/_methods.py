"""The encoders, and their knobs. A knob left at None follows from `effort` and the graph."""

from dataclasses import dataclass
from typing import Literal

from . import _checks, _core
from ._graph import Graph

Rule = Literal["hard", "randomized"]
_MAX_COUNT = 10**9


def _choice(name: str, value: object, options: tuple[str, ...]) -> None:
    if not isinstance(value, str) or value not in options:
        raise ValueError(f"{name} must be one of {', '.join(map(repr, options))}, got {value!r}")


def _check_counts(method: object, high: int, *names: str) -> None:
    for name in names:
        if getattr(method, name) is not None:
            _checks.store(method, **{name: _checks.integer(name, getattr(method, name), 1, high)})


def _check_decimation(method: "Reference | Windowed") -> None:
    _choice("rule", method.rule, ("hard", "randomized"))
    _checks.store(method, tolerance=_checks.real("tolerance", method.tolerance, 0))


@dataclass(frozen=True, kw_only=True)
class Reference:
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
        _check_decimation(self)
        _choice("blind_picks", self.blind_picks, ("leftmost", "anywhere"))
        _checks.store(
            self,
            max_iterations=_checks.integer("max_iterations", self.max_iterations, 1, _MAX_COUNT),
            reset_messages=_checks.flag("reset_messages", self.reset_messages),
        )

    def _to_core(self) -> _core.Reference:
        return _core.Reference(
            self.rule == "randomized",
            self.tolerance,
            self.max_iterations,
            self.blind_picks == "anywhere",
            self.reset_messages,
        )


@dataclass(frozen=True, kw_only=True)
class Windowed:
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
        _check_decimation(self)
        for name, high in (("fraction", 1), ("doubt", 0.5)):
            if getattr(self, name) is not None:
                value = _checks.real(name, getattr(self, name), 0, high, above_low=True)
                _checks.store(self, **{name: value})
        _check_counts(self, _core.MAX_BITS, "window", "candidates")
        _check_counts(self, _MAX_COUNT, "sweeps", "max_sweeps")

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
class Soft:
    """Soft decimation, "soft": all biases harden together, and their signs are the code bits.

    Args:
        sweeps: of BP in one try.
        tries: from different random starts. The best is kept. Left at None, a block that
            fails on a tuned graph gets up to two more.
    """

    sweeps: int | None = None
    tries: int | None = None

    def __post_init__(self) -> None:
        _check_counts(self, _MAX_COUNT, "sweeps", "tries")

    def _to_core(self) -> _core.Soft:
        return _core.Soft(self.sweeps or 0, self.tries or 0, None)


@dataclass(frozen=True)
class Exact:
    """Exhaustive search, "exact": the optimal encoder, for up to 28 code bits. It ignores β."""

    def _to_core(self) -> _core.Exact:
        return _core.Exact()


Method = Reference | Windowed | Soft | Exact

NAMED: dict[str, Method] = {
    "soft": Soft(),
    "bpgd-h": Windowed(),
    "bpgd-r": Windowed(rule="randomized"),
    "reference-h": Reference(),
    "reference-r": Reference(rule="randomized"),
    "exact": Exact(),
}


def resolve(method: object, graph: Graph) -> Method:
    if method is None:
        return NAMED["soft" if graph.family in ("tuned", "matrix") else "bpgd-h"]
    if isinstance(method, Method):
        return method
    if not isinstance(method, str):
        raise TypeError(f"method must be a name or a configuration such as Soft(), got {method!r}")
    _choice("method", method, tuple(NAMED))
    return NAMED[method]


def name_of(method: Method) -> str:
    if isinstance(method, (Soft, Exact)):
        return "soft" if isinstance(method, Soft) else "exact"
    return f"{'bpgd' if isinstance(method, Windowed) else 'reference'}-{method.rule[0]}"
