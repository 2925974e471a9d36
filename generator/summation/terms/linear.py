"""Linear forms with rational coefficients, kept as integers over one denominator."""

import math
from collections.abc import Mapping
from fractions import Fraction
from typing import NamedTuple

Scalar = int | Fraction


class Linear(NamedTuple):
    """(sum(value * name) + offset) / denominator. As a tuple it is quick to hash and compare."""

    terms: tuple[tuple[str, int], ...] = ()
    offset: int = 0
    denominator: int = 1

    @staticmethod
    def of(value: "Linear | Scalar | str") -> "Linear":
        if isinstance(value, Linear):
            return value
        if isinstance(value, str):
            return Linear(((value, 1),))
        return Linear((), value.numerator, value.denominator)

    @staticmethod
    def reduced(terms: Mapping[str, int], offset: int, denominator: int = 1) -> "Linear":
        if denominator == 1:  # the usual case, which needs no gcd, in the derivation's inner loops
            return Linear(tuple(sorted([term for term in terms.items() if term[1]])), offset)
        common = math.gcd(denominator, offset, *terms.values())
        kept = sorted((name, value // common) for name, value in terms.items() if value)
        return Linear(tuple(kept), offset // common, denominator // common)

    def __add__(self, other: "Linear | Scalar") -> "Linear":  # type: ignore[override]
        if isinstance(other, int):
            return Linear(self.terms, self.offset + other * self.denominator, self.denominator)
        other = Linear.of(other)
        terms = {name: value * other.denominator for name, value in self.terms}
        for name, value in other.terms:
            terms[name] = terms.get(name, 0) + value * self.denominator
        offset = self.offset * other.denominator + other.offset * self.denominator
        return Linear.reduced(terms, offset, self.denominator * other.denominator)

    def __radd__(self, other: Scalar) -> "Linear":
        return self + other

    def __neg__(self) -> "Linear":
        terms = tuple((name, -value) for name, value in self.terms)
        return Linear(terms, -self.offset, self.denominator)

    def __sub__(self, other: "Linear | Scalar") -> "Linear":
        return self + -other

    def __rsub__(self, other: Scalar) -> "Linear":
        return -self + other

    def __mul__(self, factor: Scalar) -> "Linear":  # type: ignore[override]
        top = factor.numerator
        terms = {name: value * top for name, value in self.terms}
        return Linear.reduced(terms, self.offset * top, self.denominator * factor.denominator)

    def __rmul__(self, factor: Scalar) -> "Linear":  # type: ignore[override]
        return self * factor

    def __truediv__(self, divisor: Scalar) -> "Linear":
        return self * (1 / Fraction(divisor))

    @property
    def names(self) -> frozenset[str]:
        return frozenset(name for name, _ in self.terms)

    @property
    def constant(self) -> Fraction:
        return Fraction(self.offset, self.denominator)

    @property
    def numerator(self) -> "Linear":
        return Linear(self.terms, self.offset)

    @property
    def fractional_part(self) -> "Linear":
        """The form less every whole multiple of its variables and of 1."""
        terms = {name: value % self.denominator for name, value in self.terms}
        return Linear.reduced(terms, self.offset % self.denominator, self.denominator)

    def coefficient(self, name: str) -> Fraction:
        return Fraction(dict(self.terms).get(name, 0), self.denominator)

    def solve(self, name: str) -> "Linear":
        """The value of the variable at which the form is zero."""
        return Linear.of(name) - self / self.coefficient(name)

    def subs(self, values: Mapping[str, "Linear"]) -> "Linear":
        if not any(name in values for name, _ in self.terms):
            return self
        total = Linear(tuple(term for term in self.terms if term[0] not in values), self.offset)
        for name, value in self.terms:
            if name in values:
                total += values[name] * value
        return total if self.denominator == 1 else total / self.denominator

    def scaled_value(self, point: Mapping[str, int]) -> int:
        """The value times the denominator."""
        total = self.offset
        for name, value in self.terms:
            total += value * point[name]
        return total

    def value(self, point: Mapping[str, int]) -> Fraction:
        return Fraction(self.scaled_value(point), self.denominator)


def shifted(name: str, distance: int) -> dict[str, Linear]:
    return {name: Linear.of(name) + distance}
