"""Fixed samples of a range."""

from collections.abc import Sequence
from typing import TypeVar

Item = TypeVar("Item")


def spread(items: Sequence[Item], count: int) -> list[Item]:
    """So many items or all, evenly spaced, with the first and the last."""
    if len(items) <= count:
        return list(items)
    return [items[t * (len(items) - 1) // (count - 1)] for t in range(count)]
