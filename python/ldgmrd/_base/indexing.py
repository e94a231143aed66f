"""NumPy's basic indexing, as a range on each axis."""

import numbers
from types import EllipsisType

Index = slice | int | EllipsisType | None


def check_index(name: str, at: object) -> None:
    for index in at if isinstance(at, tuple) else (at,):
        basic = isinstance(index, (slice, numbers.Integral, EllipsisType)) or index is None
        if isinstance(index, bool) or not basic:
            raise TypeError(
                f"{name} must be a slice or an index of the flattened array, or a tuple of those "
                f"for its axes, got {at!r:.80}"
            )


def ranges_of(
    name: str, at: tuple[Index, ...], shape: tuple[int, ...], unit: str | None = None
) -> tuple[list[range], tuple[int, ...]]:
    """What `at` picks on each axis, and the shape of the result. `unit` is that of a flat array."""
    given = sum(index is not None and index is not ... for index in at)
    if given > len(shape):
        raise ValueError(f"{name} has {given} indices, but the array has shape {shape}")
    dots = [k for k, index in enumerate(at) if index is ...] or [len(at)]
    if len(dots) > 1:
        raise ValueError(f"{name} can have only one ellipsis")
    ranges: list[range] = []
    sides = []
    for index in (*at[: dots[0]], *[slice(None)] * (len(shape) - given), *at[dots[0] + 1 :]):
        if index is None or index is ...:
            sides.append(1)
            continue
        whole = range(shape[len(ranges)])
        if isinstance(index, slice):
            ranges.append(whole[index])
            sides.append(len(ranges[-1]))
        elif -len(whole) <= index < len(whole):
            ranges.append(whole[index:][:1])
        else:
            where = f"{len(whole)} {unit}" if unit else f"axis {len(ranges)} of shape {shape}"
            raise ValueError(f"{name} {'is' if unit else 'has'} {index}, out of range for {where}")
    return ranges, tuple(sides)
