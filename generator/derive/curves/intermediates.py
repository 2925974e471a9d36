"""The intermediate bases, in which an algorithm can change the variable at run time.

A constant matrix leads from each side to one of these. It either has a three-term recurrence or is
the Bernstein basis, and its definition tells which.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

import sympy
from flint import fmpq_poly

from ... import catalog
from ...errors import NoFormulaError
from ...numeric import Symbolic, to_flint
from ...reference.members import Members
from ...sampling import spread
from ...spec import evaluate
from ...spec.model import IDENTITY, Affine, Basis, Curves, Interval, Strand
from ..arguments.symbols import X, expression, variable_of
from ..maps.dense import stored_windows
from ..maps.variable import Recurrences
from ..recurrence.three_term import three_term
from ..recurrence.windows import of_members

_UNIT = Fraction(0), Fraction(1)
CENTRED: Interval = Fraction(-1), Fraction(1)
"""The interval of Chebyshev's polynomials."""


def standard(name: str, variable: Affine) -> Basis:
    family = catalog.builtin().families[name]
    return Basis((Strand(family, ascending=family.direction == "ascending"),), variable=variable)


def is_bernstein(basis: Basis, curves: Curves) -> bool:
    """Whether on these windows it is the Bernstein basis of its interval, or the last of that."""
    strand, *others = basis.strands
    if others or strand.is_truncated or strand.family.parameters or not strand.ascending:
        return False
    low, high = map(to_flint, strand.family.interval or _UNIT)
    t, members = (evaluate.X - low) / (high - low), Members(basis)
    return all(
        members(window, k) == math.comb(window.n, p) * t**p * (1 - t) ** (window.n - p)
        for n in spread(curves.degrees, 4)
        for window in spread(curves.windows_at(n), 2)
        for k, p in enumerate(window.powers)
    )


@dataclass(frozen=True)
class LocalBasis:
    """One side's basis, written in a coordinate in which no argument changes its members."""

    basis: Basis
    coordinate: Symbolic
    """The coordinate, as a function of x and the arguments."""
    rises: bool = True
    """Whether it is known to rise with x, as that of a `domain` does."""

    @staticmethod
    def of(basis: Basis) -> "LocalBasis":
        if basis.placement is None:
            return LocalBasis(basis, X)
        local = replace(basis, variable=IDENTITY, placement=None)
        return LocalBasis(local, variable_of(basis), rises=basis.placement.own is not None)

    def point(self, value: Fraction) -> Symbolic:
        """The x at which the coordinate has this value."""
        line = sympy.cancel(self.coordinate)
        return sympy.cancel((expression(value) - line.subs(X, 0)) / line.diff(X))

    @property
    def ends(self) -> Interval:
        """The ends of its interval or, without one, where its variable is 0 and 1."""
        inverse = self.basis.variable.inverse
        return self.basis.span or (inverse(_UNIT[0]), inverse(_UNIT[1]))

    def at(self, x: Symbolic) -> Symbolic:
        return sympy.cancel(self.coordinate.subs(X, x))

    def intermediates(
        self, curves: Curves, at_other_degree: bool = False
    ) -> Iterator["Intermediate"]:
        """The side's own family first, and then bases that can hold any polynomial.

        `at_other_degree` says that the curves' windows are not those that the side was checked on.
        """
        basis = self.basis
        if not basis.is_listed and not (at_other_degree and basis.is_truncated):
            yield Intermediate(self, replace(basis, superpose=0, half_first=False), curves)
        if basis.has_open_parameter:  # a table to another family would depend on the parameter
            return
        low, high = basis.span or sorted(basis.variable.inverse(end) for end in CENTRED)
        whole = curves.min_degree == 0 and curves.step == 1
        reach = max(-low, high)
        around = (low, high) if whole else (-reach, reach)
        others = [standard("chebyshev_t", Affine.between(around, CENTRED))]
        if curves.step == 1:
            within = (low, high) if whole else (Fraction(0), reach)
            others.append(standard("bernstein", Affine.between(within, _UNIT)))
        others.append(standard("monomial", basis.variable))
        yield from (Intermediate(self, other, curves) for other in others if other != basis)


@dataclass(frozen=True)
class Intermediate:
    side: LocalBasis
    basis: Basis
    """The intermediate basis, in the side's coordinate."""
    curves: Curves
    """The problem whose windows it is used on."""

    @property
    def needs_table(self) -> bool:
        """Whether more than a diagonal lies between the side and this basis."""
        return self.basis != replace(self.side.basis, half_first=False)

    @cached_property
    def interval(self) -> Interval:
        """The interval of its own variable on which this basis is well conditioned."""
        return self.basis.strands[0].family.interval or _UNIT

    @cached_property
    def ends(self) -> tuple[Symbolic, Symbolic]:
        """The ends of that interval in x."""
        low, high = (self.side.point(self.basis.variable.inverse(end)) for end in self.interval)
        return low, high

    @cached_property
    def is_bernstein(self) -> bool:
        return is_bernstein(self.basis, self.curves)

    @property
    def can_be_evaluated(self) -> bool:
        """Whether Clenshaw's or de Casteljau's algorithm sums a series in it."""
        return self.is_bernstein or bool(self.on_all_powers)

    @cached_property
    def on_all_powers(self) -> Recurrences | None:
        """The recurrence of the family's whole polynomials, from which the members are cut."""
        strand, *others = self.basis.strands
        if others or strand.is_truncated:
            return None
        try:
            return {0: three_term(strand)}
        except NoFormulaError:
            return None

    @cached_property
    def on_window(self) -> Recurrences | None:
        """The recurrence of the members divided by x^m, in y = x^step."""
        if self.basis.has_open_parameter or any(s.ascending for s in self.basis.strands):
            return None
        members, found = Members(self.basis), {}
        for window in stored_windows(
            self.curves, self.curves.runtime and not self.basis.high_to_low
        ):
            rows = (
                members(window, k).coeffs()[window.m :: window.step] for k in range(window.size)
            )
            if (recurrence := of_members(list(map(fmpq_poly, rows)))) is None:
                return None
            found[window.m] = recurrence
        return found if len({each.constant for each in found.values()}) == 1 else None
