"""Rational functions multiplied out, for algebra that adds more often than it multiplies."""

import math
from collections.abc import Mapping, Sequence
from fractions import Fraction

from flint import fmpq_mpoly

from .linear import Linear, Scalar
from .polynomial import Ring
from .term import ZERO, Term, WorkLimitError

_LARGEST_PRODUCT = 3_000_000
"""The most products of two monomials that one multiplication may take."""


def _times(a: fmpq_mpoly, b: fmpq_mpoly) -> fmpq_mpoly:
    if len(a) * len(b) > _LARGEST_PRODUCT:
        raise WorkLimitError("a recurrence's coefficients grew too large")
    return a * b


class Quotient:
    """A rational function, in lowest terms."""

    def __init__(self, ring: Ring, above: fmpq_mpoly, below: fmpq_mpoly) -> None:
        if below == 0:
            raise ZeroDivisionError
        common = above.gcd(below) * below.leading_coefficient()
        self.ring, self.above, self.below = ring, above / common, below / common

    @staticmethod
    def of(ring: Ring, value: "Quotient | Term | Linear | Scalar") -> "Quotient":
        """A number, a linear form or a rational term as a quotient."""
        if isinstance(value, Quotient):
            return value
        if isinstance(value, Term):
            return Quotient(ring, value.numerator.expanded(ring), value.denominator.expanded(ring))
        return Quotient(ring, ring(Linear.of(value)), ring.constant(1))

    def __bool__(self) -> bool:
        return bool(self.above != 0)

    def __add__(self, other: "Quotient | Scalar") -> "Quotient":
        other = Quotient.of(self.ring, other)
        common = self.below.gcd(other.below)
        mine, theirs = other.below / common, self.below / common
        above = _times(self.above, mine) + _times(other.above, theirs)
        return Quotient(self.ring, above, _times(self.below, mine))

    def __neg__(self) -> "Quotient":
        return self * -1

    def __sub__(self, other: "Quotient | Scalar") -> "Quotient":
        return self + -other

    def __mul__(self, other: "Quotient | Scalar") -> "Quotient":
        other = Quotient.of(self.ring, other)
        return Quotient(self.ring, _times(self.above, other.above), _times(self.below, other.below))

    def __truediv__(self, other: "Quotient | Scalar") -> "Quotient":
        other = Quotient.of(self.ring, other)
        return self * Quotient(self.ring, other.below, other.above)

    def subs(self, values: Mapping[str, Linear]) -> "Quotient":
        above, below = (self.ring.substitute(p, values) for p in (self.above, self.below))
        return Quotient(self.ring, above, below)

    def at(self, name: str, value: "Quotient") -> "Quotient":
        """The value of a polynomial in `name`, where that is `value`."""
        total = self * 0
        for coefficient in self.coefficients(name)[::-1]:
            total = total * value + coefficient
        return total

    def coefficients(self, name: str, count: int = 0) -> list["Quotient"]:
        """The coefficients of a polynomial in `name`, constant first, and at least `count`."""
        rest, found = self.above, list[Quotient]()
        while rest != 0 or len(found) < count:
            rest, last = divmod(rest, self.ring.generators[name])
            found.append(Quotient(self.ring, last, self.below))
        return found

    def derivative(self, name: str) -> "Quotient":
        """The derivative of a polynomial in `name`."""
        return Quotient(self.ring, self.above.derivative(self.ring.names.index(name)), self.below)

    def integral(self, name: str) -> "Quotient":
        """The integral of a polynomial in `name`, with no constant."""
        return Quotient(self.ring, self.above.integral(self.ring.names.index(name)), self.below)

    @property
    def denominator(self) -> Term:
        return Term.polynomial(self.ring, self.below)

    @property
    def term(self) -> Term:
        return Term.polynomial(self.ring, self.above) / self.denominator if self else ZERO


def cleared(values: Sequence[Quotient]) -> tuple[tuple[Term, ...], Term]:
    """Coprime polynomials in the same proportion, and the factor that was taken out of them."""
    ring = values[0].ring
    above, below = ring.constant(0), ring.constant(1)
    for value in values:
        above, below = above.gcd(value.above), _times(below, value.below / below.gcd(value.below))
    common = Quotient(ring, above, below)
    terms = [(value / common).term for value in values]
    constants = [term.constant for term in terms if term]
    unit = Fraction(
        math.gcd(*(c.numerator for c in constants)), math.lcm(*(c.denominator for c in constants))
    )
    unit *= 1 if constants[-1] > 0 else -1
    return tuple(term * (1 / unit) for term in terms), common.term * unit
