"""Fixed samples of a range."""

from collections.abc import Sequence
from fractions import Fraction
from typing import TypeVar

Item = TypeVar("Item")
_GRID = 10_007  # a prime
_GOLDEN = 6185  # this share of it is the golden section


def spread(items: Sequence[Item], count: int) -> list[Item]:
    """`count` of the items, or all if there are fewer, evenly spaced from the first to the last."""
    if len(items) <= count:
        return list(items)
    return [items[t * (len(items) - 1) // (count - 1)] for t in range(count)]


def mixed(items: Sequence[Item]) -> list[Item]:
    """All the items, in an order in which any first few are spread over them."""
    places = sorted(range(len(items)), key=lambda k: k * _GOLDEN % _GRID)
    return [items[k] for k in places]


def scattered(dimension: int, count: int) -> list[list[Fraction]]:
    """Points that fill the open unit cube evenly, and lie on no simple line or fraction.

    The steps are the powers of the root of r^(dimension + 1) = r + 1, as in Roberts' sequence.
    """
    root = 1.5
    for _ in range(64):
        root = (1 + root) ** (1 / (dimension + 1))
    steps = [round(_GRID / root**d) for d in range(1, dimension + 1)]
    return [[Fraction(step * t % _GRID or 1, _GRID) for step in steps] for t in range(1, count + 1)]
