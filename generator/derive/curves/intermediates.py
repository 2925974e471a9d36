"""The bases that can be moved at run time, through which a side is led by a fixed table.

A hub has a three-term recurrence or is the Bernstein basis; its definition tells which.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import Any

import sympy
from flint import fmpq_poly

from ... import catalog
from ...errors import NoFormulaError
from ...numeric import to_flint, to_fraction
from ...reference.members import Members
from ...sampling import spread
from ...spec import evaluate
from ...spec.model import IDENTITY, Affine, Basis, Curves, Interval, Strand, Window
from ..arguments.symbols import X, expression, variable_of
from ..maps.dense import stored_windows
from ..maps.stages import Recurrence
from ..recurrence.three_term import Rule, three_term

_UNIT = Fraction(0), Fraction(1)
_CENTRED = Fraction(-1), Fraction(1)


def standard(name: str, variable: Affine) -> Basis:
    family = catalog.builtin().families[name]
    return Basis((Strand(family, ascending=family.direction == "ascending"),), variable=variable)


@dataclass(frozen=True)
class LocalBasis:
    """A side in a coordinate of its own, in which it does not move."""

    basis: Basis
    coordinate: Any
    """In x and the arguments."""
    rises: bool = True
    """Whether it is known to rise with x, as that of a `domain` does."""

    @staticmethod
    def of(basis: Basis) -> "LocalBasis":
        if basis.placement is None:
            return LocalBasis(basis, X)
        resting = replace(basis, variable=IDENTITY, placement=None)
        return LocalBasis(resting, variable_of(basis), rises=basis.placement.own is not None)

    def point(self, value: Fraction) -> Any:
        """The x at which the coordinate has this value."""
        line = sympy.cancel(self.coordinate)
        return sympy.cancel((expression(value) - line.subs(X, 0)) / line.diff(X))

    @property
    def marks(self) -> Interval:
        """The ends of its interval or, without one, where its variable is 0 and 1."""
        inverse = self.basis.variable.inverse
        return self.basis.span or (inverse(_UNIT[0]), inverse(_UNIT[1]))

    def at(self, x: Any) -> Any:
        return sympy.cancel(self.coordinate.subs(X, x))

    def intermediates(self, curves: Curves) -> Iterator["Intermediate"]:
        """The side's own family first, and then bases that can hold any polynomial."""
        basis = self.basis
        if not basis.is_listed:
            yield Intermediate(self, replace(basis, superpose=0, half_first=False), curves)
        if basis.has_open_parameter:  # a table could not follow it
            return
        low, high = basis.span or sorted(basis.variable.inverse(end) for end in _CENTRED)
        whole = curves.min_degree == 0 and curves.step == 1
        reach = max(-low, high)
        around = (low, high) if whole else (-reach, reach)
        others = [standard("chebyshev_t", Affine.between(around, _CENTRED))]
        if curves.step == 1:
            within = (low, high) if whole else (Fraction(0), reach)
            others.append(standard("bernstein", Affine.between(within, _UNIT)))
        others.append(standard("monomial", basis.variable))
        yield from (Intermediate(self, other, curves) for other in others if other != basis)


@dataclass(frozen=True)
class Intermediate:
    side: LocalBasis
    basis: Basis
    """In the side's coordinate."""
    curves: Curves
    """Gives the windows."""

    @property
    def needs_table(self) -> bool:
        """Beyond a diagonal."""
        return self.basis != replace(self.side.basis, half_first=False)

    @cached_property
    def own(self) -> Interval:
        """Values of the hub's variable between which it is at home."""
        return self.basis.strands[0].family.interval or _UNIT

    @cached_property
    def ends(self) -> tuple[Any, Any]:
        """The x at which it takes them."""
        low, high = (self.side.point(self.basis.variable.inverse(end)) for end in self.own)
        return low, high

    @cached_property
    def is_bernstein(self) -> bool:
        """On its own interval, with its last members for a window."""
        strand, *others = self.basis.strands
        if others or strand.is_truncated or strand.family.parameters or not strand.ascending:
            return False
        low, high = map(to_flint, self.own)
        t, members = (evaluate.X - low) / (high - low), Members(self.basis)
        return all(
            members(window, k) == math.comb(window.n, p) * t**p * (1 - t) ** (window.n - p)
            for n in spread(self.curves.degrees, 4)
            for window in spread(self.curves.windows_at(n), 2)
            for k, p in enumerate(window.powers)
        )

    @cached_property
    def on_all_powers(self) -> Recurrence | None:
        """Of the family's whole polynomials, from which a window's members are cut."""
        strand, *others = self.basis.strands
        if others or strand.is_truncated:
            return None
        try:
            found = three_term(strand)
        except NoFormulaError:
            return None
        if self.basis.has_open_parameter:
            return Recurrence(found.constant, found)
        return Recurrence(found.constant, {0: [found.at(k) for k in range(self.curves.largest.n)]})

    @cached_property
    def on_window(self) -> Recurrence | None:
        """Of the members over x^m, in y = x^step."""
        if self.basis.has_open_parameter or any(s.ascending for s in self.basis.strands):
            return None
        members, constants, rules = Members(self.basis), set(), {}
        for window in stored_windows(replace(self.curves, source=self.basis, target=self.basis)):
            reduced = [_reduced(members(window, k), window) for k in range(window.size)]
            if (found := _rules(reduced)) is None:
                return None
            rules[window.m] = found
            constants.add(expression(to_fraction(reduced[0][0])))
        return Recurrence(constants.pop(), rules) if len(constants) == 1 else None


def _reduced(member: fmpq_poly, window: Window) -> fmpq_poly:
    return fmpq_poly(member.coeffs()[window.m :: window.step])


def _rules(members: list[fmpq_poly]) -> list[Rule] | None:
    """Of polynomials of the degrees 0, 1 and so on. None if three terms are not enough."""
    rules = []
    for k, member in enumerate(members[:-1]):
        rest, parts = member.left_shift(1), [Fraction(0)] * 3
        for place, degree in enumerate(range(k + 1, max(k - 2, -1), -1)):
            share = rest[degree] / members[degree][degree]
            rest, parts[place] = rest - share * members[degree], to_fraction(share)
        if rest != 0:
            return None
        rules.append(Rule(*map(expression, parts)))
    return rules
