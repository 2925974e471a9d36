"""A hypergeometric term as a quotient of integers that any language can multiply out."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from itertools import product

from ...errors import NoFormulaError
from ...summation.terms.linear import Linear
from ...summation.terms.pairing import readable
from ...summation.terms.polynomial import Factor, factor_value, sort_key
from ...summation.terms.region import Region
from ...summation.terms.term import MINUS_ONE, Term
from ...summation.writing import grouped_powers

Point = Mapping[str, int]


def whole(form: Linear, point: Point) -> int:
    return form.scaled_value(point) // form.denominator


@dataclass(frozen=True)
class Factored:
    """An integer polynomial, as a constant times factors."""

    constant: int = 1
    factors: tuple[Factor, ...] = ()

    @staticmethod
    def of(term: Term, region: Region) -> "Factored":
        """Factors that are never positive change sign: n - i reads better than i - n."""
        constant, factors = int(term.constant), []
        for factor, exponent in term.factors.items():
            if isinstance(factor, Linear) and region.implies(-factor):
                constant, factor = constant * (-1) ** exponent, -factor
            factors += [factor] * exponent
        return Factored(constant, tuple(sorted(factors, key=sort_key)))

    def __neg__(self) -> "Factored":
        return Factored(-self.constant, self.factors)

    def value(self, point: Point) -> int:
        total = self.constant
        for factor in self.factors:
            total *= factor_value(factor, point)
        return total


@dataclass(frozen=True)
class Progression:
    """The product of start, start + stride, ... while below stop. It may be empty."""

    start: Linear
    stop: Linear
    stride: int = 1

    def factors(self, point: Point) -> range:
        return range(whole(self.start, point), whole(self.stop, point), self.stride)

    def value(self, point: Point) -> int:
        return math.prod(self.factors(point))


@dataclass(frozen=True)
class Binomial:
    top: Linear
    bottom: Linear

    def value(self, point: Point) -> int:
        return math.comb(whole(self.top, point), whole(self.bottom, point))


@dataclass(frozen=True)
class Power:
    base: int
    exponent: Linear
    signed: bool = False
    """Whether the exponent can be negative."""

    def value(self, point: Point) -> Fraction:
        return Fraction(self.base) ** whole(self.exponent, point)


Unit = Progression | Binomial | Power


@dataclass(frozen=True)
class TermValue:
    """numerator/denominator times the units, each to the power 1 or -1."""

    numerator: Factored
    denominator: Factored
    sign: Power | None = None
    units: tuple[tuple[Unit, int], ...] = ()

    @staticmethod
    def of(term: Term, region: Region) -> "TermValue":
        products = readable(term, region)
        if any(products.gammas.values()):
            raise NoFormulaError("a gamma function in the formula has no rational value")
        units: list[tuple[Unit, int]] = [
            (Binomial(*key), e) for key, e in products.binomials.items()
        ]
        units += _factorials(products.factorials, region)
        for (start, count), exponent in products.risings.items():
            stride = next(q for q in range(1, 2**12) if region.is_integer(start * q * _lead(start)))
            stride *= _lead(start)
            low, high = start * stride, (start + count) * stride
            units.append((Progression(low, high, stride), exponent))
            if not region.implies(count):
                units.append((Progression(high, low, stride), -exponent))
            term *= Term.of(stride).raised(count * -exponent)
        sign = None
        for base, power in grouped_powers(term):
            if base == -1:
                sign = _sign(term.powers[MINUS_ONE], region)
            else:
                parts = (base.numerator, power), (base.denominator, -power)
                units += [_power(number, e, region) for number, e in parts if number > 1]
        single = [(unit, 1 if e > 0 else -1) for unit, e in units for _ in range(abs(e))]
        single.sort(key=lambda pair: -pair[1])  # dividing last keeps the denominators small
        return TermValue(*quotient(term, region), sign, tuple(single))

    def value(self, point: Point) -> Fraction:
        above: Fraction | int = self.numerator.value(point) * math.prod(
            unit.value(point) for unit, e in self.units if e > 0
        )
        below = math.prod(unit.value(point) for unit, e in self.units if e < 0)
        if self.sign and whole(self.sign.exponent, point) % 2:
            above = -above
        return Fraction(above, below * self.denominator.value(point))


def quotient(term: Term, region: Region) -> tuple[Factored, Factored]:
    """The rational part of a term, with the sign above the line."""
    above, below = Factored.of(term.numerator, region), Factored.of(term.denominator, region)
    return (above, below) if below.constant > 0 else (-above, -below)


def _lead(start: Linear) -> int:
    """The part of a form's denominator that no choice of its variables can cancel."""
    return math.gcd(start.denominator, *(c for _, c in start.terms))


def _factorials(
    exponents: Mapping[Linear, int], region: Region
) -> Iterator[tuple[Progression, int]]:
    """The factorials as products. Where one contains another, only their quotient is formed."""
    above, below = ([a for a, e in exponents.items() for _ in range(e * s)] for s in (1, -1))
    for a, b in sorted(product(above, below), key=lambda pair: len((pair[0] - pair[1]).terms)):
        if a in above and b in below and (region.implies(a - b) or region.implies(b - a)):
            above.remove(a)
            below.remove(b)
            yield (
                (Progression(b + 1, a + 1), 1)
                if region.implies(a - b)
                else (Progression(a + 1, b + 1), -1)
            )
    for arguments, exponent in ((above, 1), (below, -1)):
        yield from ((Progression(Linear.of(1), a + 1), exponent) for a in arguments)


def _sign(exponent: Linear, region: Region) -> Power:
    for form in (exponent, -exponent):
        if region.implies(form):
            return Power(-1, form)
    return Power(-1, exponent, signed=True)


def _power(base: int, exponent: Linear, region: Region) -> tuple[Power, int]:
    if region.implies(-exponent):
        return Power(base, -exponent), -1
    return Power(base, exponent, signed=not region.implies(exponent)), 1
