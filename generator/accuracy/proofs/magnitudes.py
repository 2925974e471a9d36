"""A proof that a product of sequences stays between two powers of two, or a point where not.

The indices are split into boxes. On a box, each sequence's logarithm is its chord plus a rest of
known size. The chords add up to a linear function, in which the factorials' growth cancels, so the
bound's excess falls with the square of the box's width.
"""

import math
from collections.abc import Iterator
from functools import cache
from itertools import combinations

from ...derive.formula.sequences import Sequence, SequenceProduct
from ...derive.formula.terms import Point
from ...summation.terms.lattice import relations
from ...summation.terms.linear import Linear
from ...summation.terms.region import Region
from ...summation.terms.term import WorkLimitError

_Box = list[tuple[int, int]]
_MOST_BOXES = 20_000
_FAR = 2**24
_SLACK = 1e-6
"""A tolerance on logarithms, far larger than the rounding errors in a sum of them."""


def suspects(part: SequenceProduct, sign: int, limit: float) -> Iterator[Point]:
    """Points of the region at which sign * log2|product| may pass the limit.

    Wherever it does, the sequences have the same places as at one of these. Raises
    WorkLimitError if that takes too many boxes.
    """
    axes, weights = _coordinates(part.sequences)
    chord = cache(lambda k, low, high: _chord(part.sequences[k], sign, low, high))

    def bound(box: _Box) -> float:
        total, slopes = 0.0, [0.0] * len(box)
        for k, (offset, *row) in enumerate(weights):
            low = max(math.ceil(offset - _most([-w for w in row], box) - _SLACK), 0)
            high = min(math.floor(offset + _most(row, box) + _SLACK), part.sequences[k].length - 1)
            slope, rest = chord(k, low, high)
            total += rest + slope * offset
            slopes = [s + slope * w for s, w in zip(slopes, row, strict=True)]
        return total + _most(slopes, box)

    whole = [(0, axis.length - 1) for axis in axes]
    pending = [(bound(whole), whole)]
    for _ in range(_MOST_BOXES):
        if not pending:
            return
        most, box = pending.pop()
        if most < limit - _SLACK or (region := _within(part.region, axes, box)).is_empty:
            continue
        if all(low == high for low, high in box):
            yield _point_of(region)
        else:
            pending += sorted((bound(half), half) for half in _halves(box))
    raise WorkLimitError("the bounds on the entries stay too close to the limit")


def _coordinates(sequences: tuple[Sequence, ...]) -> tuple[tuple[Sequence, ...], list[list[float]]]:
    """Independent indices, and each index as a constant and multiples of those.

    With the fewest negative multiples, the region's faces are most often those of the boxes.
    """
    rank = len(sequences) - len(relations([s.index for s in sequences]))
    choices = [
        (axes, [_expressed(s.index, [axis.index for axis in axes]) for s in sequences])
        for axes in combinations(sequences, rank)
        if not axes or not relations([axis.index for axis in axes])
    ]
    return min(choices, key=lambda choice: sum(w < 0 for row in choice[1] for w in row[1:]))


def _expressed(form: Linear, axes: list[Linear]) -> list[float]:
    ((own, *others),) = relations([form, *axes])
    rest = sum((axis * c for axis, c in zip(axes, others, strict=True)), form * own)
    return [float(rest.constant / own), *(-c / own for c in others)]


def _most(slopes: list[float], box: _Box) -> float:
    return sum(s * (high if s > 0 else low) for s, (low, high) in zip(slopes, box, strict=True))


def _chord(sequence: Sequence, sign: int, low: int, high: int) -> tuple[float, float]:
    """A slope and a rest, with sign * logarithm <= slope * t + rest on these places."""
    places = range(low, high + 1)
    points = [(t, sign * y) for t in places if (y := sequence.logarithms[t]) is not None]
    if not points:
        return 0, -math.inf
    (first, start), (last, end) = points[0], points[-1]
    slope = (end - start) / (last - first or 1)
    return slope, max(y - slope * t for t, y in points)


def _within(region: Region, axes: tuple[Sequence, ...], box: _Box) -> Region:
    for axis, (low, high) in zip(axes, box, strict=True):
        region = region.where(axis.index - low, high - axis.index)
    return region


def _halves(box: _Box) -> Iterator[_Box]:
    k = max(range(len(box)), key=lambda k: box[k][1] - box[k][0])
    low, high = box[k]
    for half in ((low, (low + high) // 2), ((low + high) // 2 + 1, high)):
        yield [*box[:k], half, *box[k + 1 :]]


def _point_of(region: Region) -> Point:
    """A point of the region, with the least n. Raises WorkLimitError if none is found."""
    point, rest = {}, region
    for name in sorted(region.variables, key=lambda name: (name != "n", name)):
        point[name] = -rest.maximum(-Linear.of(name), _FAR)
        rest = rest.where_zero(Linear.of(name) - point[name])
    if not region.contains(point):
        raise WorkLimitError("a box holds no point that could be found")
    return point
