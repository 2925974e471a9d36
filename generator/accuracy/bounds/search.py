"""The largest value of a function over a box, by a search from seeds and then uphill.

It uses no function whose last bit differs between machines, so its outcome does not either.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import chain, combinations, product, zip_longest
from typing import TypeVar

from ...numeric import FloatFormat
from ...sampling import mixed, scattered
from .ridges import Place, Ranges, Ridge, ridges_at, slid, within

Heights = dict[Place, float]
Item = TypeVar("Item")

CLOSENESS = 0, 2, 5, 0, 8, 3, 0, 6, 12
"""How far each round moves: by 2^-closeness of a value. At 0 it moves one value to an end."""
_STEPS_OF_LEADER = 12
_MEETINGS = 256


@dataclass(frozen=True)
class Domain:
    """The ranges of some variables, and the places from which a search starts."""

    ranges: Ranges
    format: FloatFormat
    """The variables are numbers of this type."""
    ordinary: Sequence[Place]
    """Places at which nothing special happens."""
    special: Sequence[Place] = ()
    """Places at which trouble is likely. Any first few of them are of every kind."""
    ridges: Sequence[Ridge] = ()

    @property
    def seeds(self) -> list[Place]:
        return in_turn([self.special[::2], self.special[1::2], self.ordinary])

    def meetings(self, starts: Sequence[Place]) -> list[Place]:
        """Places near where two ridges meet, as for a short interval at the end of another."""
        pairs = combinations(self.ridges, 2) if len(self.ranges) > 1 else ()
        found: list[Place] = []
        for pair, start in mixed(list(product(pairs, starts)))[:_MEETINGS]:
            place = slid(start, dict.fromkeys(pair, 0.0), self.ranges)
            if set(pair) <= set(ridges_at(place, pair, self.ranges)):
                # The meeting itself may be a bad value, and so may all on one side of it.
                found += (self._moved(place, s, 18) for s in scattered(len(place), 4)[1:])
        return list(map(self._rounded, found))

    def around(self, place: Place, count: int, closeness: int) -> list[Place]:
        """Places nearby. Where this one lies on ridges, half of them keep to those."""
        if not closeness:
            ends = ((k, end) for k, pair in enumerate(self.ranges) for end in pair)
            moved = [(*place[:k], end, *place[k + 1 :]) for k, end in ends if place[k] != end]
            along = moved
        else:
            shares = scattered(len(place), count * (closeness + 1))[-count:]
            moved = [self._moved(place, each, closeness) for each in shares]
            along, moved = moved[::2], moved[1::2]
        near = ridges_at(place, self.ridges, self.ranges)
        found: list[Place] = []
        for most in range(1, min(len(near), len(place) - 1) + 1):
            levels = {ridge: ridge(place) for ridge in near[:most]}
            found += (slid(other, levels, self.ranges, place) for other in along)
        return list(map(self._rounded, (*(found or along), *moved)))

    def _moved(self, place: Place, shares: list[Fraction], closeness: int) -> Place:
        moved = []
        for value, share, (low, high) in zip(place, shares, self.ranges, strict=True):
            reach = high - low if closeness < 3 else min(high - low, abs(value) or high - low)
            moved.append(value + reach * (2 * float(share) - 1) / 2**closeness)
        return within(moved, self.ranges)

    def _rounded(self, place: Place) -> Place:
        return tuple(self.format.round(Fraction(value)) for value in place)

    def leaders(self, heights: Heights, count: int) -> list[Place]:
        """The highest places, less those so near a higher one that they share its peak."""
        found: list[Place] = []
        for place in sorted(heights, key=lambda each: -heights[each]):
            if not any(self._are_near(place, other) for other in found):
                found.append(place)
                if len(found) == count:
                    break
        return found

    def _are_near(self, a: Place, b: Place) -> bool:
        triples = zip(a, b, self.ranges, strict=True)
        return all(16 * abs(x - y) <= min(high - low, abs(x)) for x, y, (low, high) in triples)


def margin(variables: int) -> float:
    """The factor for what a search may have missed. It covers a line more closely than a box."""
    return 9 / 8 if variables < 2 else 5 / 4


def in_turn(groups: Iterable[Sequence[Item]]) -> list[Item]:
    """The first of each group, then the second of each, and so on, without repeats."""
    items = chain.from_iterable(zip_longest(*groups))
    return list(dict.fromkeys(item for item in items if item is not None))


def climb(
    heights: Heights,
    function: Callable[[list[Place]], Iterable[float]],
    domain: Domain,
    count: int,
    rounds: int = len(CLOSENESS),
) -> None:
    """Adds to the heights those of up to `count` places a round, near the highest so far."""
    for closeness in CLOSENESS[:rounds] if domain.ranges else ():
        if max(heights.values()) == math.inf:
            return
        leaders = domain.leaders(heights, max(count // (2 * _STEPS_OF_LEADER), 2))
        near = in_turn(domain.around(place, _STEPS_OF_LEADER, closeness) for place in leaders)
        if new := [place for place in near if place not in heights][:count]:
            heights.update(zip(new, function(new), strict=True))
