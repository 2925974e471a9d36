"""What is left over when a telescoping equation is summed, and the proof of it.

The telescoping equation is an identity of meromorphic functions, so it holds at every point
where all its terms are regular. What must be shown is that they are, over a range that covers
all the shifted sums, and what is left at the ends of that range.
"""

import math
from collections.abc import Iterable
from copy import copy
from fractions import Fraction
from functools import partial

from .telescope import Telescoper, cancel
from .terms.linear import Linear, shifted
from .terms.piece import Piece
from .terms.polynomial import Factor
from .terms.region import Region, reach, violated
from .terms.term import Term


class Boundary:
    def __init__(self, piece: Piece, name: str, shift: int, found: Telescoper) -> None:
        (loop,) = piece.loops
        moves = [shifted(name, t * shift) for t in range(len(found.coefficients))]
        self.index, self.k = loop.index, Linear.of(loop.index)
        self.region = reach(piece.region, name, (len(moves) - 1) * shift)
        self.shift, self.coefficients = shift, found.coefficients
        self.summands = [piece.term.subs(move) for move in moves]
        self.antidifference = [(part * piece.term).tidy() for part in found.merged]
        self.bounds = [[last.subs(move) for move in moves] for last in loop.lasts]
        self.nonzero: set[Factor] = set()

    def right_side(self) -> list[Term] | None:
        """The recurrence's right-hand side, or None. `region` and `nonzero` say where it holds."""
        if (ends := self._terms()) is not None:
            return ends
        return [] if self.shift and self._cancels_in_each_residue() else self._trimmed_terms()

    def _terms(self) -> list[Term] | None:
        cuts = (partial(self._cut_at, bound, early) for early in (0, 1) for bound in self.bounds)
        for ends in (partial(self._natural), *cuts):
            self.nonzero = set()
            if (upper := ends()) is not None:
                return [*upper, *(-g.subs({self.index: Linear()}) for g in self.antidifference)]
        return None

    def _cancels_in_each_residue(self) -> bool:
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
            if (ends := part._terms()) is None:
                return False
            ends = [end for end in map(Term.tidy, ends) if not end.vanishes(part.region)]
            if not cancel(ends):
                return False
            nonzero |= part.nonzero
        self.nonzero = nonzero
        return True

    def _trimmed_terms(self) -> list[Term] | None:
        """Poles often sit in a corner: leave out the smallest edge that lets the proof through."""
        whole = self.region
        variables = [Linear.of(name) for name in sorted(whole.variables)]
        edges = dict.fromkeys([*variables, *whole.nonnegative])
        for depth in range(1, len(self.summands) + 2):
            for edge in sorted(edges, key=lambda form: -len(whole.where(-form).solved)):
                self.region = whole.where(edge - depth).essential()
                if not whole.implies(edge - depth) and not self.region.is_empty:
                    if ends := self._terms():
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
        """The right-hand side where one bound cuts the sums short.

        It telescopes the range that they share, and adds the stray terms.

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
