"""Splitting functions into disjoint cases, and joining cases that need not be apart."""

from collections.abc import Iterable
from dataclasses import replace
from itertools import permutations

from .terms.linear import Linear
from .terms.piece import Piece, Pieces, restrict
from .terms.region import Region, violated
from .terms.term import ONE, Term, add


def merge(function: Pieces) -> Pieces:
    """Join neighbouring pieces that one formula describes."""
    for (a, wide), (b, narrow) in permutations(enumerate(function), 2):
        if (wide.region & narrow.region).is_empty and _covers(wide, narrow):
            if both := wide.region.union(narrow.region):
                rest = [piece for c, piece in enumerate(function) if c not in (a, b)]
                rest.insert(min(a, b), replace(wide, region=both))
                return merge(rest)
    return function


def _covers(wide: Piece, narrow: Piece) -> bool:
    """Whether one piece's formula, taken to the other's region, is that piece."""
    moved = replace(wide, region=narrow.region)
    term, support = wide.term, moved.support
    if len(wide.loops) > 1 or len(narrow.loops) > len(wide.loops):
        return False
    exponents = [e for e in term.powers.values() if e.names <= support.variables]
    integers = [*exponents, *(a for a in term.gammas if wide.support.is_integer(a))]
    if not (
        all(map(support.is_integer, integers))
        and all(narrow.region.implies(last) for loop in wide.loops for last in loop.lasts)
        and term.is_regular(support)
        and (Term(gammas=term.gammas) ** -1).is_regular(support)
    ):
        return False
    return any(
        same.loops == narrow.loops and (same.term / narrow.term).on(support) == ONE
        for same in moved.simplified()
    )


def combine(function: Pieces) -> Pieces:
    """Add up overlapping terms, and join what then has one formula."""
    plain = [piece for piece in function if not piece.loops]
    added = [
        piece
        for region in disjoint_regions(plain)
        for term in collect((part.term for part in restrict(plain, region)), region)
        for piece in Piece.of(region, term)
    ]
    return merge([*added, *(piece for piece in function if piece.loops)])


def collect(terms: Iterable[Term], region: Region) -> list[Term]:
    """Add up those regular terms that differ by rational factors."""
    collected: list[Term] = []
    for term in terms:
        for position, other in enumerate(collected):
            total = add(term, other)
            if total is not None and total.tidy().is_regular(region):
                collected[position] = total.tidy()
                break
        else:
            collected.append(term)
    return [term for term in collected if not term.vanishes(region)]


def disjoint_regions(function: Pieces) -> list[Region]:
    """Regions that cover the function's, each inside or outside every piece's."""
    regions: list[Region] = []
    for piece in function:
        refined, uncovered = [], [piece.region]
        for region in regions:
            if (both := region & piece.region).is_empty:
                refined.append(region)
            else:
                refined += [both, *(region - piece.region)]
                uncovered = [part for rest in uncovered for part in rest - region]
        regions = refined + uncovered
    return [region.essential() for region in regions]


def sides(region: Region, form: Linear) -> list[Region]:
    """The nonempty parts where a form is positive, negative and zero."""
    parts = region.where(violated(-form)), region.where(violated(form)), region.where_zero(form)
    return [part for part in parts if not part.is_empty]
