"""`c.optimize`: of the ways that keep the promise, the smallest, the quickest, or one between."""

from collections.abc import Iterable
from dataclasses import replace

from ...spec.model import Optimize
from ..module import Module
from ..strategy import Way
from .estimates import Approach

BALANCED_FLASH = 4096
"""The bytes by which `balanced` may exceed the smallest way, to be quicker than the first offer."""
_FLASH_ERROR = 64
"""An estimate must be smaller by more than these bytes to count as smaller than the first offer."""
_NEARLY_AS_QUICK = 1.25
"""`balanced` spends no flash on a smaller gain than this."""


def optimized(usual: Way, others: Iterable[Way], goal: Optimize) -> Module:
    """The module for the goal, with an estimate for each goal. `usual` is the first offer."""
    ways = [usual, *others]
    first = usual.build()
    assert first
    while True:
        chosen = _chosen(ways, first)
        if module := chosen[goal].build():
            return replace(module, estimates={key: way.estimate for key, way in chosen.items()})
        ways.remove(chosen[goal])


def _chosen(ways: list[Way], first: Module) -> dict[Optimize, Way]:
    """The way for each goal. Of ways that are as good, the earliest counts."""
    room = _smallest(ways).estimate.flash + BALANCED_FLASH
    affordable = [ways[0], *(way for way in ways if way.estimate.flash <= room)]
    quick = _NEARLY_AS_QUICK * _quickest(affordable).estimate.time
    balanced = _smallest([way for way in affordable if way.estimate.time <= quick])
    is_small = ways[0].estimate.flash <= _smallest(ways).estimate.flash + _FLASH_ERROR
    return {
        Optimize.SIZE: ways[0] if is_small else _smallest(ways),
        Optimize.BALANCED: balanced if _is_slow(ways[0], first) else ways[0],
        Optimize.SPEED: _quickest(ways),
    }


def _smallest(ways: list[Way]) -> Way:
    return min(ways, key=lambda way: way.estimate.flash)


def _quickest(ways: list[Way]) -> Way:
    return min(ways, key=lambda way: (way.estimate.time, way.estimate.flash))


def _is_slow(usual: Way, module: Module) -> bool:
    """Whether the first offer is worth giving up.

    At a fixed degree it is a table already, and a closed form is nearly as quick as one. A module
    that multiplies no vector is wanted for its rows and columns, which take O(size) steps anyway.
    """
    is_slow = usual.estimate.approach in (Approach.COMPUTED, Approach.SPARSE_TABLE)
    return is_slow and module.problem.runtime and module.converts
