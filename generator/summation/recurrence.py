"""From a certificate to a recurrence for the sum: the boundary terms, and their proof.

The telescoping equation is an identity of meromorphic functions, so it holds at every point
where all its terms are regular. What must be shown is that they are, over a range that covers
all the shifted sums, and what is left at the ends of that range.
"""

import math
from collections.abc import Iterable
from copy import copy
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from itertools import islice

from .linear import Linear, shifted
from .piece import Piece, sample_points
from .polynomial import Factor, sort_key
from .region import Region, violated
from .regroup import collect
from .telescope import Telescoper, cancel, is_identity, zeilberger
from .term import NotHypergeometricError, Term, WorkLimitError

_ORDERS = range(1, 7)
_WORK_LIMIT = 20_000_000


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
    """Its terms."""
    proved: bool = True

    @property
    def order(self) -> int:
        return len(self.coefficients) - 1


def natural_shift(region: Region, name: str) -> int:
    return math.lcm(*(form.coefficient(name).denominator for form in region.integral))


def reach(region: Region, name: str, distance: int) -> Region:
    """Where a point and the one at this distance lie in the region, and so all between."""
    return (region & region.subs(shifted(name, distance))).essential()


def term_recurrence(piece: Piece, name: str) -> Recurrence | None:
    """The first-order recurrence of a piece without sums: its term ratio."""
    for shift in range(natural_shift(piece.region, name), 3):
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
            found = zeilberger(piece.term, piece.loops[0].index, name, orders, shift, _WORK_LIMIT)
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
    boundary = _Boundary(piece, name, shift, found)
    if boundary.region.is_empty:
        return None
    ends = boundary.terms()
    if ends is None and shift and boundary.cancels_in_each_residue():
        ends = []
    elif ends is None and (ends := boundary.trimmed_terms()) is None:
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


class _Boundary:
    def __init__(self, piece: Piece, name: str, shift: int, found: Telescoper) -> None:
        (loop,) = piece.loops
        moves = [shifted(name, t * shift) for t in range(len(found.coefficients))]
        self.index, self.k = loop.index, Linear.of(loop.index)
        self.region = reach(piece.region, name, (len(moves) - 1) * shift)
        self.coefficients = found.coefficients
        self.summands = [piece.term.subs(move) for move in moves]
        self.antidifference = [(part * piece.term).tidy() for part in found.merged]
        self.bounds = [[last.subs(move) for move in moves] for last in loop.lasts]
        self.nonzero: set[Factor] = set()

    def terms(self) -> list[Term] | None:
        """The right-hand side, or None if it cannot be established."""
        cuts = (partial(self._cut_at, bound, early) for early in (0, 1) for bound in self.bounds)
        for ends in (partial(self._natural), *cuts):
            self.nonzero = set()
            if (upper := ends()) is not None:
                return [*upper, *(-g.subs({self.index: Linear()}) for g in self.antidifference)]
        return None

    def cancels_in_each_residue(self) -> bool:
        """Whether a bound with a floor leaves nothing over, whatever the floor takes off."""
        whole, bounds = self.region, self.bounds
        if len(bounds) > 1 or all(map(whole.is_integer, bounds[0])):
            return False
        (bound,), nonzero = bounds, set()
        fractions = [Fraction(r, bound[0].denominator) for r in range(bound[0].denominator)]
        for fraction in fractions:
            part = copy(self)
            part.region = whole.where(integral=[bound[0] - fraction])
            if part.region.is_empty:
                continue
            offsets = ((last - bound[0]).constant + fraction for last in bound)
            part.bounds = [[bound[0] - fraction + math.floor(offset) for offset in offsets]]
            if (ends := part.terms()) is None:
                return False
            ends = [end for end in map(Term.tidy, ends) if not end.vanishes(part.region)]
            if not cancel(ends):
                return False
            nonzero |= part.nonzero
        self.nonzero = nonzero
        return True

    def trimmed_terms(self) -> list[Term] | None:
        """Poles often sit in a corner: leave out the smallest edge that lets the proof through."""
        whole = self.region
        variables = [Linear.of(name) for name in sorted(whole.variables)]
        edges = dict.fromkeys([*variables, *whole.nonnegative])
        for depth in range(1, len(self.summands) + 2):
            for edge in sorted(edges, key=lambda form: -len(whole.where(-form).solved)):
                self.region = whole.where(edge - depth).essential()
                if not whole.implies(edge - depth) and not self.region.is_empty:
                    if ends := self.terms():
                        return ends
        return None

    def _up_to(self, lasts: Iterable[Linear], beyond: int = 0) -> Region:
        return self.region.where(self.k, *(last + beyond - self.k for last in lasts))

    def _regular(self, term: Term, region: Region) -> bool:
        """Denominators that are free of the index may vanish: they become conditions."""
        poles = term.poles(region)
        if poles is None or any(self.index in factor.names for factor in poles):
            return False
        self.nonzero.update(poles)
        return True

    def _extends(self, t: int, region: Region) -> bool:
        """Whether sum t is unchanged when it runs over this region instead."""
        summand = self.summands[t]
        beyond = (region.where(violated(bound[t] - self.k)) for bound in self.bounds)
        return self._regular(summand, region) and all(map(summand.vanishes, beyond))

    def _natural(self) -> list[Term] | None:
        """Every term, and the antidifference, vanishes past the bounds."""
        lasts = [max(bound, key=lambda last: last.constant) for bound in self.bounds]
        ends = self._up_to(lasts, 1)
        natural = (
            all(self._extends(t, self._up_to(lasts)) for t in range(len(self.summands)))
            and all(self._regular(g, ends) for g in self.antidifference)
            and all(
                g.vanishes(ends.where(violated(last - self.k)))
                for g in self.antidifference
                for last in lasts
            )
        )
        return [] if natural else None

    def _cut_at(self, bound: list[Linear], early: int) -> list[Term] | None:
        """One bound cuts the sums short: telescope what they share and add the stray terms.

        Stopping early keeps clear of a pole of the antidifference just past the bound.
        """
        shared = min(bound, key=lambda last: last.constant) - early
        if not (
            all(map(self.region.is_integer, bound))
            and self.region.implies(shared + 1)
            and all(self._extends(t, self._up_to([last])) for t, last in enumerate(bound))
            and all(self._regular(g, self._up_to([shared], 1)) for g in self.antidifference)
        ):
            return None
        strays = [
            coefficient * summand.subs({self.index: shared + extra})
            for coefficient, summand, last in zip(
                self.coefficients, self.summands, bound, strict=True
            )
            for extra in range(1, int((last - shared).constant) + 1)
        ]
        return [*(g.subs({self.index: shared + 1}) for g in self.antidifference), *strays]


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
