"""The entries of a line that no step reaches, and what it costs to sum them.

A nested sum takes O(size) steps only where all its loops but one are short, as near the diagonal
of a triangular matrix. So it matters from which end a line is walked.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from ...summation.terms.linear import Linear
from ...summation.terms.piece import Loop, Piece, Pieces, restrict
from ...summation.terms.polynomial import Factor
from ...summation.terms.region import Region, reach

_SHORT = 12
"""A range that never passes this, whatever the degree, counts as O(1)."""

Reached = tuple[Region, Sequence[Factor]]
"""The points at which a step applies: a region, and factors that must not be zero there."""


@dataclass(frozen=True)
class Seeds:
    region: Region
    pieces: Pieces
    order: int
    """The seeds on one line take O(size^order) steps."""
    unrolled: bool
    """Whether writing out a short inner loop made `pieces` cheaper than the matrix's own sums."""


def seeds_of(
    function: Pieces, universe: Region, name: str, steps: Sequence[Reached]
) -> list[Seeds]:
    found = []
    for region, few in _left_over(universe, name, steps):
        if pieces := restrict(function, region):
            shorter = [part for piece in pieces for part in _unrolled(piece)]
            own, least = (max(map(_order, f), default=1) for f in (pieces, shorter))
            found.append(Seeds(region, shorter, least if few else least + 1, least < own))
    return found


def _left_over(
    universe: Region, name: str, steps: Sequence[Reached]
) -> Iterator[tuple[Region, bool]]:
    """The regions that no step reaches, each with whether a line meets it in O(1) entries."""
    parts = [universe]
    for region, divisors in steps:
        for divisor in divisors:
            if isinstance(divisor, Linear):
                yield region.where_zero(divisor), name in divisor.names
            else:
                yield region, name in divisor.names
        parts = [rest for part in parts for rest in part - region]
    yield from ((part, reach(part, name, 2 * _SHORT).is_empty) for part in parts)


def _length(piece: Piece, loop: Loop) -> int | None:
    """The largest value of a short loop's index."""
    index, support = Linear.of(loop.index), piece.support
    return support.maximum(index, _SHORT) if support.implies(_SHORT - index) else None


def _order(piece: Piece) -> int:
    """The innermost loop and the product that starts it take O(size) steps together."""
    return 1 + sum(_length(piece, loop) is None for loop in piece.loops[:-1])


def _unrolled(piece: Piece) -> Pieces:
    """A short loop within a long one, as a sum for each of its values."""
    if len(piece.loops) != 2 or _order(piece) == 1:
        return [piece]
    outer, inner = piece.loops
    length = _length(piece, inner)
    if length is None or any(last.coefficient(outer.index) > 0 for last in inner.lasts):
        return [piece]
    parts: Pieces = []
    for value in range(length + 1):
        bounds = [last - value for last in inner.lasts]
        lasts = [bound.solve(outer.index) for bound in bounds if outer.index in bound.names]
        region = piece.region.where(*(bound.subs({outer.index: Linear()}) for bound in bounds))
        loops = (replace(outer, lasts=(*outer.lasts, *lasts)),)
        if not region.is_empty:
            parts += Piece(
                region, piece.term.subs({inner.index: Linear.of(value)}), loops
            ).simplified()
    return parts
