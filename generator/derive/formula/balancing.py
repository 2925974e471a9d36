"""Geometric scaling, which keeps factorials in a floating-point type's range.

An entry is a product of sequences, and sequence k is read at index[k], a linear form in n, m, i and
j. Take integers c[k] for which sum(c[k] * index[k]) is constant. Multiplying place t of each
sequence k by 2^(c[k] t) then changes the product only by a constant, and changes no number's
digits, since the factors are powers of two.
"""

import itertools
import math
from dataclasses import replace
from fractions import Fraction

from ...summation.terms.lattice import relations
from ...summation.terms.linear import Linear
from ...summation.terms.term import Term
from .sequences import Sequence, SequenceProduct, T, with_constant

_Points = list[tuple[int, float]]
"""A sequence's nonzero values, as their places and logarithms."""


def spread(part: SequenceProduct) -> tuple[float, float]:
    """Bounds on log2 of any nonzero product of some of the sequences, at any places."""
    ranges = [[y for _, y in _points(sequence)] for sequence in part.sequences]
    return sum(min(0, 0, *ys) for ys in ranges), sum(max(0, 0, *ys) for ys in ranges)


def balanced(part: SequenceProduct) -> SequenceProduct:
    """The same product, with each sequence starting near 1 and straying from it least."""
    points = [_points(sequence) for sequence in part.sequences]
    if not all(points):
        return part
    slopes = _slopes(points, relations([sequence.index for sequence in part.sequences]))
    scaled, excess = [], Linear()
    for sequence, ((first, logarithm), *_), slope in zip(
        part.sequences, points, slopes, strict=True
    ):
        exponent = (T - first) * slope - (round(logarithm) if abs(logarithm) > 8 else 0)
        scaled.append(sequence.times(Term.of(2).raised(exponent)))
        excess += exponent.subs({"t": sequence.index})
    assert not excess.terms
    return replace(part, sequences=with_constant(scaled, Term(Fraction(2) ** -excess.offset)))


def _points(sequence: Sequence) -> _Points:
    return [(t, y) for t, y in enumerate(sequence.logarithms) if y is not None]


def _slopes(points: list[_Points], basis: list[list[int]]) -> list[int]:
    """Downhill over the lattice of scalings. The cost is convex."""
    known: dict[tuple[int, int], tuple[float, float]] = {}

    def cost(slopes: list[int]) -> tuple[int, int]:
        for k, slope in enumerate(slopes):
            if (k, slope) not in known:
                first, start = points[k][0]
                ys = [y - start + slope * (t - first) for t, y in points[k]]
                known[k, slope] = -min(ys), max(ys)
        below, above = map(sum, zip(*(known[pair] for pair in enumerate(slopes)), strict=True))
        return math.ceil(max(below, above)), math.ceil(below + above)

    moves = [
        [sum(sign * c[k] for sign, c in zip(signs, basis, strict=True)) for k in range(len(points))]
        for signs in itertools.product((0, 1, -1), repeat=len(basis))
    ]
    slopes = [0] * len(points)
    while True:
        near = ([a + b for a, b in zip(slopes, move, strict=True)] for move in moves)
        if (best := min(near, key=cost)) == slopes:
            return slopes
        slopes = best
