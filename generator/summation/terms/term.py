"""Hypergeometric terms: a rational function times powers and gamma functions of linear forms.

A term is a meromorphic function of all its names. Every rewriting here is an identity of such
functions and adds no pole, so it keeps the value wherever the term was regular.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import permutations
from typing import TypeVar

from flint import fmpq_mpoly, fmpz

from .linear import Linear, Scalar, shifted
from .polynomial import Factor, Polynomial, Ring, factor_value, primitive
from .region import Region

MINUS_ONE = Linear.of(-1)
_LONGEST_PRODUCT = 4200
_Key = TypeVar("_Key")


class NotHypergeometricError(ValueError):
    """An expression is no proper hypergeometric term."""


class WorkLimitError(ValueError):
    """A search grew too large. The limit counts work, not time, so results are reproducible."""


def _merged(a: Mapping[_Key, int], b: Mapping[_Key, int]) -> dict[_Key, int]:
    total = dict(a)
    for key, exponent in b.items():
        if value := total.pop(key, 0) + exponent:
            total[key] = value
    return total


@dataclass(frozen=True)
class Term:
    constant: Fraction = Fraction(1)
    factors: dict[Factor, int] = field(default_factory=dict)
    powers: dict[Factor, Linear] = field(default_factory=dict)
    """A base is -1, a prime (or a large cofactor), or a factor in the parameters."""
    gammas: dict[Linear, int] = field(default_factory=dict)

    @staticmethod
    def of(value: Linear | Scalar) -> "Term":
        form = Linear.of(value)
        if not form.terms:
            return Term(form.constant)
        content, factor = primitive(form)
        return Term(content, {factor: 1})

    @staticmethod
    def polynomial(ring: Ring, value: fmpq_mpoly) -> "Term":
        return Term(*ring.factorise(value))

    @staticmethod
    def gamma(argument: Linear, exponent: int = 1) -> "Term":
        if argument.terms:
            return Term(gammas={argument: exponent})
        value = argument.constant
        if value.denominator == 1 and value <= 0:
            return ZERO**-exponent
        base = value % 1 or Fraction(1)
        rest = Term(gammas={Linear.of(base): exponent} if base < 1 else {})
        return rest * rising(Linear.of(base), int(value - base)) ** exponent

    def __bool__(self) -> bool:
        return bool(self.constant)

    def __mul__(self, other: "Term | Scalar") -> "Term":
        if not isinstance(other, Term):
            other = Term(Fraction(other))
        if not (constant := self.constant * other.constant):
            return ZERO
        product = Term(
            constant,
            _merged(self.factors, other.factors),
            other.powers | self.powers,
            _merged(self.gammas, other.gammas),
        )
        for base in [base for base in other.powers if base in self.powers]:
            product *= _power(base, product.powers.pop(base) + other.powers[base])
        return product

    def __neg__(self) -> "Term":
        return self * -1

    def __truediv__(self, other: "Term") -> "Term":
        return self * other**-1

    def __pow__(self, exponent: int) -> "Term":
        if exponent in (0, 1):
            return self if exponent else ONE
        result = Term(
            self.constant**exponent,
            {factor: e * exponent for factor, e in self.factors.items()},
            gammas={argument: e * exponent for argument, e in self.gammas.items()},
        )
        return product([result, *(_power(b, e * exponent) for b, e in self.powers.items())])

    def raised(self, exponent: Linear) -> "Term":
        """This nonzero rational function to a power that varies."""
        bases: dict[Factor, int] = {MINUS_ONE: 1} if self.constant < 0 else {}
        for sign, number in ((1, abs(self.constant.numerator)), (-1, self.constant.denominator)):
            for prime, count in fmpz(number).factor_smooth(16):
                bases[Linear.of(int(prime))] = sign * int(count)
        return product(_power(base, exponent * e) for base, e in (bases | self.factors).items())

    @property
    def names(self) -> frozenset[str]:
        parts = (*self.factors, *self.powers, *self.powers.values(), *self.gammas)
        return frozenset(name for part in parts for name in part.names)

    @property
    def is_rational(self) -> bool:
        return not self.gammas and not self.powers

    @property
    def numerator(self) -> "Term":
        factors = {factor: e for factor, e in self.factors.items() if e > 0}
        return Term(Fraction(self.constant.numerator), factors)

    @property
    def denominator(self) -> "Term":
        factors = {factor: -e for factor, e in self.factors.items() if e < 0}
        return Term(Fraction(self.constant.denominator), factors)

    def expanded(self, ring: Ring) -> fmpq_mpoly:
        """A term that is a polynomial, multiplied out."""
        total = ring.constant(self.constant)
        for factor, exponent in self.factors.items():
            total *= ring(factor) ** exponent
        return total

    def subs(self, values: Mapping[str, Linear]) -> "Term":
        """The term with these substitutions. A pole raises ZeroDivisionError, even at a zero."""
        parts = [Term(self.constant)]
        parts += [_substituted(factor, values) ** e for factor, e in self.factors.items()]
        for base, exponent in self.powers.items():
            if base.names & values.keys():
                parts.append(_substituted(base, values).raised(exponent.subs(values)))
            else:
                parts.append(_power(base, exponent.subs(values)))
        parts += [Term.gamma(argument.subs(values), e) for argument, e in self.gammas.items()]
        return product(parts)

    def cancelled(self) -> "Term":
        """The term with each quotient of gamma functions an integer apart written as a product."""
        classes: dict[tuple[object, ...], list[Linear]] = defaultdict(list)
        for argument in self.gammas:
            key = argument.terms, argument.denominator, argument.offset % argument.denominator
            classes[key].append(argument)
        parts = [Term(self.constant, self.factors, self.powers)]
        for arguments in classes.values():
            above = sorted(a for a in arguments for _ in range(self.gammas[a]))
            below = sorted(a for a in arguments for _ in range(-self.gammas[a]))
            while above and below:
                top, bottom = above.pop(), below.pop()
                parts.append(rising(bottom, (top.offset - bottom.offset) // top.denominator))
            parts += [Term(gammas={a: 1}) for a in above] + [Term(gammas={a: -1}) for a in below]
        return product(parts)

    def tidy(self) -> "Term":
        """Cancelled, and with z*gamma(z) written as gamma(z + 1), which has one pole less."""
        term = self.cancelled()
        for top, bottom in permutations(sorted(a for a in term.gammas if a.terms), 2):
            if term.gammas.get(top, 0) > 0 > term.gammas.get(bottom, 0) and top == bottom * 2:
                term *= _absorbing(top)  # the poles of gamma(2z)/gamma(z) at z = 0 cancel
        while True:
            for argument in sorted(a for a in term.gammas if a.terms):
                sign = 1 if term.gammas[argument] > 0 else -1
                if term.factors.get(primitive(argument)[1], 0) * sign > 0:
                    term *= _absorbing(argument) ** sign
                    break
            else:
                return term

    def ratio(self, name: str, distance: int = 1) -> "Term":
        """The rational function by which the term changes when a name moves."""
        moving = Term(
            factors={f: e for f, e in self.factors.items() if name in f.names},
            powers={b: e for b, e in self.powers.items() if name in e.names | b.names},
            gammas={a: e for a, e in self.gammas.items() if name in a.names},
        )
        ratio = (moving.subs(shifted(name, distance)) / moving).cancelled()
        if not ratio.is_rational:
            raise NotHypergeometricError(f"its ratio in {name} is not a rational function")
        return ratio

    def poles(self, region: Region) -> list[Factor] | None:
        """The denominators that may vanish in the region; None if a gamma may be infinite."""
        for argument, exponent in self.gammas.items():
            if exponent > 0 and not region.avoids_integers(argument):
                if not region.where(-argument).is_empty:
                    return None
        return [f for f, e in self.factors.items() if e < 0 and not is_nonzero(f, region)]

    def is_regular(self, region: Region) -> bool:
        return self.poles(region) == []

    def vanishes(self, region: Region) -> bool:
        """Whether a term that is regular in the region is zero throughout."""
        if not self or region.is_empty:
            return True
        below = [a for a, e in self.gammas.items() if e < 0 and region.is_integer(a)]
        rest = region.where(*(argument - 1 for argument in below))
        if rest.is_empty:
            return True
        return bool(self.factors and rest.solved) and not self.numerator.subs(rest.solved)

    def on(self, region: Region) -> "Term":
        """A regular term, simplified by what holds in the region."""
        term = self.subs(region.solved).tidy()
        sign = term.powers.get(MINUS_ONE)
        for parity in (0, 1):
            if sign and region.is_integer((sign + parity) / 2):
                return term * _power(MINUS_ONE, parity - sign)
        return term

    def value(self, point: Mapping[str, int]) -> Fraction:
        """The value at a regular point, where the gamma functions' irrational parts cancel."""
        total = self.constant
        for factor, count in self.factors.items():
            total *= Fraction(factor_value(factor, point)) ** count
        for base, exponent in self.powers.items():
            total *= base_value(base) ** int(exponent.value(point))
        for argument, count in self.gammas.items():
            value = argument.value(point)
            if value.denominator == 1 and value <= 0:
                return Fraction(0) ** -count
            start = value % 1 or Fraction(1)
            total *= rising_value(start, int(value - start)) ** count
        return total


ONE, ZERO = Term(), Term(Fraction(0))


def base_value(base: Factor) -> Fraction:
    assert isinstance(base, Linear) and not base.terms
    return base.constant


def product(terms: Iterable[Term]) -> Term:
    total = ONE
    for term in terms:
        total = term if total is ONE else total * term
    return total


def sign(exponent: Linear) -> Term:
    return _power(MINUS_ONE, exponent)


def rising_value(start: Fraction, count: int) -> Fraction:
    if count < 0:
        return 1 / rising_value(start + count, -count)
    first, stride = start.numerator, start.denominator
    return Fraction(math.prod(range(first, first + count * stride, stride)), stride**count)


def rising(start: Linear, count: int) -> Term:
    if abs(count) > _LONGEST_PRODUCT:
        raise WorkLimitError(f"a product of {abs(count)} factors is too long to expand")
    if not start.terms:
        return Term(rising_value(start.constant, count))
    if count < 0:
        return rising(start + count, -count) ** -1
    return product(Term.of(start + t) for t in range(count))


def is_nonzero(factor: Factor, region: Region) -> bool:
    if not factor.names <= region.variables:
        return True  # for generic parameters
    if isinstance(factor, Linear):
        return region.is_nonzero(factor)
    positive = all(c > 0 for _, c in factor.terms) and factor.terms[-1][0] == ()
    return positive and all(region.implies(Linear.of(name)) for name in factor.names)


def add(a: Term, b: Term) -> Term | None:
    """The sum as one term, if the two differ by a rational factor."""
    if not a or not b:
        return a or b
    ratio = (a / b).cancelled()
    if not ratio.is_rational:
        return None
    ring = Ring(sorted(ratio.names))
    total = ratio.numerator.expanded(ring) + ratio.denominator.expanded(ring)
    return b * Term.polynomial(ring, total) / ratio.denominator


def _absorbing(argument: Linear) -> Term:
    """The number 1, written as gamma(z + 1)/(z*gamma(z))."""
    return Term(gammas={argument + 1: 1, argument: -1}) / Term.of(argument)


def _substituted(factor: Factor, values: Mapping[str, Linear]) -> Term:
    if not factor.names & values.keys():
        return Term(factors={factor: 1})
    if not isinstance(factor, Polynomial):
        return Term.of(factor.subs(values))
    ring = Ring(sorted(factor.names.union(*(value.names for value in values.values()))))
    return Term.polynomial(ring, ring.substitute(ring(factor), values))


def _power(base: Factor, exponent: Linear) -> Term:
    """The exponent's whole part leaves the power, so that equal powers look alike."""
    whole = exponent.offset // exponent.denominator
    if abs(whole) > 2**16:
        raise WorkLimitError(f"an exponent of {whole} is too large")
    rest, q = exponent - whole, exponent.denominator
    if base == MINUS_ONE:
        rest = Linear.reduced({n: q - (q - c) % (2 * q) for n, c in rest.terms}, rest.offset, q)
    powers = {base: rest} if rest != Linear() else {}
    if isinstance(base, Linear) and not base.terms:
        return Term(base.constant**whole, powers=powers)
    return Term(factors={base: whole} if whole else {}, powers=powers)
