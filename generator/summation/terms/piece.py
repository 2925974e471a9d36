"""Piecewise nested sums of terms, and the algebra on them.

A function is a list of pieces, and its value is the sum of those whose region holds the point.
"""

import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import product

from .linear import Linear
from .region import Region
from .term import Term


@dataclass(frozen=True)
class Loop:
    """The index runs from 0 to the floor of the least of `lasts`."""

    index: str
    lasts: tuple[Linear, ...]

    def count(self, point: Mapping[str, int]) -> int:
        return min(last.scaled_value(point) // last.denominator for last in self.lasts) + 1


@dataclass(frozen=True)
class Piece:
    """Throughout its sums the term is regular and no gamma function in it is infinite."""

    region: Region
    term: Term
    loops: tuple[Loop, ...] = ()
    """The loops of the sum, outermost first."""

    @staticmethod
    def of(region: Region, term: Term) -> "list[Piece]":
        """The part of the region where a regular term's reciprocal gammas are not zero."""
        below = (a - 1 for a, e in term.gammas.items() if e < 0 and region.is_integer(a))
        return Piece(region.where(*below), term).simplified()

    @property
    def support(self) -> Region:
        """The region, with the indices as further variables."""
        region = self.region
        for loop in self.loops:
            index = Linear.of(loop.index)
            region = region.where(index, *(last - index for last in loop.lasts))
        return region

    def subs(self, values: Mapping[str, Linear]) -> "list[Piece]":
        """New values must be integers: pieces state that of their regions, not of their names."""
        region = self.region.subs(values).where(integral=values.values())
        if region.is_empty:
            return []
        return [Piece(region, self.term.subs(values), self._loops(values))]

    def _loops(self, values: Mapping[str, Linear]) -> tuple[Loop, ...]:
        return tuple(
            Loop(loop.index, tuple(last.subs(values) for last in loop.lasts)) for loop in self.loops
        )

    def renamed(self, names: Iterable[str]) -> "Piece":
        """The same piece with new names for its indices."""
        pairs = dict(zip((loop.index for loop in self.loops), names, strict=False))
        values = {old: Linear.of(new) for old, new in pairs.items()}
        loops = tuple(replace(loop, index=pairs[loop.index]) for loop in self._loops(values))
        return Piece(self.region, self.term.subs(values), loops)

    def within(self, region: Region) -> "list[Piece]":
        return replace(self, region=region & self.region).simplified()

    def simplified(self) -> "list[Piece]":
        """The same function without idle constraints and bounds, and without sums of one term."""
        if not self.term or self.region.is_empty:
            return []
        piece = Piece(self.region.essential(), self.term)
        values = dict(piece.region.solved)
        for loop in self.loops:
            outer = piece.support
            lasts = list(dict.fromkeys(last.subs(values) for last in loop.lasts))
            if any(outer.where(last - 1).is_empty for last in lasts):
                values[loop.index] = Linear()
                continue
            for last in lasts[::-1]:
                if any(other != last and outer.implies(last - other) for other in lasts):
                    lasts.remove(last)
            piece = replace(piece, loops=(*piece.loops, Loop(loop.index, tuple(lasts))))
        term = self.term.subs(values).on(piece.support)
        return [replace(piece, term=term)] if term else []

    def value(self, point: Mapping[str, int]) -> Fraction:
        if not self.region.contains(point):
            return Fraction(0)
        return sum(map(self.term.value, index_points(self.loops, point)), Fraction(0))


Pieces = list[Piece]


def index_points(loops: tuple[Loop, ...], point: Mapping[str, int]) -> Iterator[Mapping[str, int]]:
    if not loops:
        yield point
        return
    for value in range(loops[0].count(point)):
        yield from index_points(loops[1:], {**point, loops[0].index: value})


def sample_points(region: Region, largest: int) -> Iterator[dict[str, int]]:
    names = sorted(region.variables)
    for values in product(range(largest + 1), repeat=len(names)):
        if region.contains(point := dict(zip(names, values, strict=True))):
            yield point


def substitute(function: Pieces, values: Mapping[str, Linear], region: Region) -> Pieces:
    """The function at other arguments, within a region of the new variables."""
    return [
        part for piece in function for moved in piece.subs(values) for part in moved.within(region)
    ]


def restrict(function: Pieces, region: Region) -> Pieces:
    return [part for piece in function for part in piece.within(region)]


def scale(function: Pieces, factor: Term) -> Pieces:
    return [part for p in function for part in replace(p, term=p.term * factor).simplified()]


def multiply(left: Pieces, right: Pieces) -> Pieces:
    products = []
    for a, b in product(left, right):
        names = [f"#{depth}" for depth in range(len(a.loops) + len(b.loops))]
        a, b = a.renamed(names), b.renamed(names[len(a.loops) :])
        products += Piece(a.region & b.region, a.term * b.term, a.loops + b.loops).simplified()
    return products


def sum_over(function: Pieces, name: str) -> Pieces:
    """Sum over every value of a variable that the regions bound on both sides."""
    return [summed for piece in function for summed in _sum_over(piece, name)]


def _sum_over(piece: Piece, name: str) -> Pieces:
    region = piece.region
    for form in region.equalities:
        if name in form.names:
            return [part for p in piece.subs({name: form.solve(name)}) for part in p.simplified()]
    stride = math.lcm(*(form.coefficient(name).denominator for form in region.integral))
    # Count from whichever end needs the fewest cases.
    ways = [list(_starts(region, name, direction, stride)) for direction in (1, -1)]
    direction = 1 if len(ways[0]) <= len(ways[1]) else -1
    piece = piece.renamed(f"#{depth + 1}" for depth in range(len(piece.loops)))
    index, summed = Linear.of("#0"), []
    for start, where in ways[1 if direction < 0 else 0]:
        for moved in piece.subs({name: start + index * (direction * stride)}):
            forms = moved.region.nonnegative
            lasts = tuple(form.solve("#0") for form in forms if form.coefficient("#0") < 0)
            summed += Piece(where, moved.term, (Loop("#0", lasts), *moved.loops)).simplified()
    return summed


def _starts(
    region: Region, name: str, direction: int, stride: int
) -> Iterator[tuple[Linear, Region]]:
    """The first value of a variable, in each case, with the case's region."""
    for bound in region.nonnegative:
        slope = int(bound.coefficient(name)) * direction
        for gap in range(slope * stride):
            start = (bound - gap).solve(name)
            where = region.subs({name: start}).where(integral=[start])
            # One step earlier no bound listed before this one may fail, or it would count twice.
            for other in region.nonnegative[: region.nonnegative.index(bound)]:
                if other.coefficient(name) * direction > 0:
                    where = where.where(other.subs({name: start - direction * stride}))
            if not where.is_empty:
                yield start, where
