"""Ridges: functions of the variables along whose zeros the errors are largest.

One is the distance between the ends of two intervals. Far from 0, the errors near its zeros run in
a band so narrow that no blind step of a search would stay on it.
"""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence

Place = tuple[float, ...]
"""A value for each variable."""
Ranges = Sequence[tuple[float, float]]
Ridge = Callable[[Place], float]

_NEAR, _NEWTON_STEPS = 2**-7, 4


def within(values: Iterable[float], ranges: Ranges) -> Place:
    pairs = zip(values, ranges, strict=True)
    return tuple(min(max(value, low), high) for value, (low, high) in pairs)


def ridges_at(place: Place, ridges: Iterable[Ridge], ranges: Ranges) -> list[Ridge]:
    """Those whose zeros pass close by, nearest first."""
    distances = {
        ridge: abs(ridge(place)) / steepness
        for ridge in ridges
        if (steepness := max(map(abs, _slopes(ridge, place, ranges))))
    }
    near = (ridge for ridge, distance in distances.items() if distance < _NEAR)
    return sorted(near, key=distances.__getitem__)


def slid(
    place: Place, levels: Mapping[Ridge, float], ranges: Ranges, start: Place | None = None
) -> Place:
    """A place nearby at which the ridges have these levels, by Newton's method.

    A value that has come to an end of its range, on the way here from `start` or later, stays.
    """
    triples = zip(start or place, place, ranges, strict=True)
    held = [first != now and now in ends for first, now, ends in triples]
    for _ in range(_NEWTON_STEPS):
        ways: list[list[float]] = []
        before = place
        for ridge, level in levels.items():
            slopes = _slopes(ridge, place, ranges)
            way = [0.0 if stays else slope for stays, slope in zip(held, slopes, strict=True)]
            for earlier in ways:  # so that the step undoes none before it
                share = _dot(way, earlier) / _dot(earlier, earlier)
                way = [a - share * b for a, b in zip(way, earlier, strict=True)]
            if not _dot(way, way) > 2**-30 * _dot(slopes, slopes):
                continue
            ways.append(way)
            step, parts = (level - ridge(place)) / _dot(way, way), zip(way, ranges, strict=True)
            moves = [step * share * (high - low) for share, (low, high) in parts]
            if not all(map(math.isfinite, moves)):
                return place
            free = [value + move for value, move in zip(place, moves, strict=True)]
            place = within(free, ranges)
            held = [stays or a != b for stays, a, b in zip(held, free, place, strict=True)]
        if all(abs(a - b) <= abs(b) * 2**-24 for a, b in zip(before, place, strict=True)):
            break
    return place


def _slopes(ridge: Ridge, place: Place, ranges: Ranges) -> list[float]:
    """The gradient, by the share of each range."""
    here, slopes = ridge(place), []
    for k, (low, high) in enumerate(ranges):
        beside = (*place[:k], place[k] + (high - low) / 2**20, *place[k + 1 :])
        slopes.append((ridge(beside) - here) * 2**20)
    return slopes


def _dot(a: list[float], b: list[float]) -> float:
    """It adds in order, which `sum` no longer does from Python 3.12 on."""
    total = 0.0
    for x, y in zip(a, b, strict=True):
        total += x * y
    return total
