"""Recurrences for sums: found by Zeilberger's algorithm, then proved or checked."""

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import islice

from .boundary import Boundary
from .regroup import collect
from .telescope import Effort, Telescoper, is_identity, zeilberger
from .terms.linear import Linear, shifted
from .terms.piece import Piece, sample_points
from .terms.polynomial import Factor, sort_key
from .terms.region import Region, reach
from .terms.term import NotHypergeometricError, Term, WorkLimitError

_ORDERS = range(1, 7)
# Integer parameters far apart allow a short recurrence with huge coefficients. The generic one is
# found at once, and is the better one to evaluate.
_EFFORT = Effort(20_000_000, gap=4, generic=True)


@dataclass(frozen=True)
class Recurrence:
    """sum(coefficients[t] * S(name + t*shift)) = sum(rhs), in `region` where `nonzero` are."""

    name: str
    shift: int
    coefficients: tuple[Term, ...]
    region: Region
    rhs: tuple[Term, ...] = ()
    nonzero: tuple[Factor, ...] = ()
    certificate: tuple[Term, ...] = ()
    """The terms that add up to the certificate."""
    proved: bool = True
    sums: tuple[tuple[Piece, "Recurrence"], ...] = ()
    """For an entry with several sums, those that were telescoped, each with its recurrence."""
    equation: tuple[Term, ...] = ()
    """If it comes from a differential equation: the coefficients of p, p' and so on in that."""

    @property
    def order(self) -> int:
        return len(self.coefficients) - 1


def natural_shift(region: Region, name: str) -> int:
    return math.lcm(*(form.coefficient(name).denominator for form in region.integral))


def term_recurrence(piece: Piece, name: str) -> Recurrence | None:
    """The first-order recurrence of a piece without sums: its term ratio."""
    least = natural_shift(piece.region, name)
    for shift in range(least, max(least, 2) + 1):
        region = reach(piece.region, name, shift)
        try:
            ratio = piece.term.ratio(name, shift)
        except NotHypergeometricError:
            continue
        if not region.is_empty:
            return Recurrence(name, shift, (-ratio.numerator, ratio.denominator), region)
    return None


def find_telescoper(
    piece: Piece, name: str, orders: range = _ORDERS
) -> tuple[int, Telescoper] | None:
    for shift in range(natural_shift(piece.region, name), 3):
        if reach(piece.region, name, shift).is_empty:
            break
        try:
            found = zeilberger(piece.term, piece.loops[0].index, name, orders, shift, _EFFORT)
        except NotHypergeometricError:
            continue
        except WorkLimitError:
            break
        return (shift, found) if found else None
    return None


def sum_recurrence(piece: Piece, name: str) -> Recurrence | None:
    """A recurrence for a single sum: proved if possible, else checked on exact values."""
    if not (search := find_telescoper(piece, name)):
        return None
    return prove(piece, name, *search) or _checked(piece, name, *search)


def prove(piece: Piece, name: str, shift: int, found: Telescoper) -> Recurrence | None:
    if not is_identity(piece.term, piece.loops[0].index, name, shift, found):
        return None
    boundary = Boundary(piece, name, shift, found)
    if boundary.region.is_empty or (ends := boundary.right_side()) is None:
        return None
    nonzero = tuple(sorted(boundary.nonzero, key=sort_key))
    rhs = tuple(collect((end.tidy() for end in ends), boundary.region))
    return Recurrence(
        name, shift, found.coefficients, boundary.region, rhs, nonzero, found.shortest
    )


def homogeneous(recurrence: Recurrence) -> Recurrence | None:
    """Trade a right-hand side of one term for one more order."""
    if not recurrence.rhs:
        return recurrence
    name, shift = recurrence.name, recurrence.shift
    if len(recurrence.rhs) > 1:
        return None
    try:
        ratio = recurrence.rhs[0].ratio(name, shift)
    except NotHypergeometricError:
        return None
    step = shifted(name, shift)
    later = [Term.of(0), *(c.subs(step) * ratio.denominator for c in recurrence.coefficients)]
    earlier = [*(-c * ratio.numerator for c in recurrence.coefficients), Term.of(0)]
    sums = [collect(pair, Region()) for pair in zip(later, earlier, strict=True)]
    guards = Term(factors=dict.fromkeys(recurrence.nonzero, 1))
    return replace(
        recurrence,
        coefficients=tuple(terms[0] if terms else Term.of(0) for terms in sums),
        region=reach(recurrence.region, name, shift),
        rhs=(),
        nonzero=tuple(sorted((guards * guards.subs(step)).factors, key=sort_key)),
        certificate=(),
    )


def generic_values(piece: Piece) -> dict[str, Linear]:
    """Numbers to put in for the parameters when a claim is tested."""
    parameters = sorted(piece.term.names - piece.support.variables)
    return {name: Linear.of(Fraction(3 + 7 * p, 101 + 2 * p)) for p, name in enumerate(parameters)}


def _checked(piece: Piece, name: str, shift: int, found: Telescoper) -> Recurrence | None:
    region = reach(piece.region, name, (len(found.coefficients) - 1) * shift)
    values = generic_values(piece)
    numeric = replace(piece, term=piece.term.subs(values))
    coefficients = [coefficient.subs(values) for coefficient in found.coefficients]
    points = list(islice(sample_points(region, 12 - len(region.variables)), 1000))
    if not points or any(
        sum(
            c.value(point) * numeric.value(point | {name: point[name] + t * shift})
            for t, c in enumerate(coefficients)
        )
        for point in points
    ):
        return None
    return Recurrence(name, shift, found.coefficients, region, (), (), found.shortest, False)
