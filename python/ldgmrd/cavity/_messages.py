"""The densities of the messages along a chain."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]


@dataclass(frozen=True, eq=False, repr=False)
class Messages:
    """The messages η that leave the code bits, or the checks, as a weighted sample.

    Each array has a row for each position, so `hist(values[z], weights=weights[z])` draws the
    density at position z whichever method made it. The bias of a message is tanh βη.

    Attributes:
        values: η, given that the code bit is +1: the points of the grid, or a population. The
            code bits' grid ends near βη = 18, and its last point holds all that lies beyond.
        weights: Their probabilities. Each row adds up to 1.
        opposite: For the method "full", each member's η given that the code bit is −1.
        fields: For the method "full", each member's h, whose bias is the mean over all states.
    """

    values: Array
    weights: Array
    opposite: Array | None = None
    fields: Array | None = None

    def __repr__(self) -> str:
        return "<Messages: {} positions × {} values>".format(*self.values.shape)


def unfold(half: Array, positions: int) -> Array:
    """Read-only rows for all positions, from a solver's rows for one, or for the first half."""
    if len(half) > 1:
        half = np.concatenate([half, half[: positions - len(half)][::-1]])
    return np.broadcast_to(half, (positions, half.shape[1]))


def unfold_messages(flat: tuple[Array, ...], stored: int, positions: int) -> Messages:
    """From a solver's values, weights, opposite values and fields, each empty if it has none."""
    values, weights, opposite, fields = flat

    def rows(array: Array) -> Array:
        return unfold(array.reshape(stored, -1), positions)

    if weights.size:
        return Messages(unfold(values[None], positions), rows(weights))
    members = rows(values)
    equal = np.broadcast_to(1 / members.shape[1], members.shape)
    if fields.size:
        return Messages(members, equal, rows(opposite), rows(fields))
    return Messages(members, equal)
