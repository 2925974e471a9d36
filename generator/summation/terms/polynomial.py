"""Polynomials as hashable values, and their passage to and from FLINT."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction

from flint import fmpq, fmpq_mpoly, fmpq_mpoly_ctx

from ...numeric import to_fraction
from .linear import Linear

Monomial = tuple[tuple[str, int], ...]
_SAFE_DEGREE = 20


@dataclass(frozen=True, order=True)
class Polynomial:
    """Irreducible and not linear, with coprime integer coefficients, the first positive."""

    terms: tuple[tuple[Monomial, int], ...]

    @property
    def names(self) -> frozenset[str]:
        return frozenset(name for monomial, _ in self.terms for name, _ in monomial)


Factor = Linear | Polynomial


def sort_key(factor: Factor) -> tuple[bool, int, Factor]:
    return isinstance(factor, Polynomial), len(factor.terms), factor


def monomials(factor: Factor) -> tuple[tuple[Monomial, int], ...]:
    """The terms of a factor whose coefficients are integers."""
    if isinstance(factor, Polynomial):
        return factor.terms
    terms = tuple((((name, 1),), value) for name, value in factor.terms)
    return (*terms, ((), factor.offset)) if factor.offset else terms


def factor_value(factor: Factor, point: Mapping[str, int]) -> int:
    if isinstance(factor, Linear):
        return factor.scaled_value(point)
    total = 0
    for monomial, value in factor.terms:
        for name, exponent in monomial:
            value *= point[name] ** exponent
        total += value
    return total


def primitive(form: Linear) -> tuple[Fraction, Linear]:
    """A form that is not constant, as its content times a factor."""
    common = math.gcd(form.offset, *(value for _, value in form.terms))
    if form.terms[0][1] < 0:
        common = -common
    terms = tuple((name, value // common) for name, value in form.terms)
    return Fraction(common, form.denominator), Linear(terms, form.offset // common)


class Ring:
    """Polynomials over the rationals in these names. The first is the most significant."""

    def __init__(self, names: Iterable[str]) -> None:
        self.names = tuple(names) or ("x",)
        self._context = fmpq_mpoly_ctx.get(tuple(f"x{k}" for k in range(len(self.names))), "lex")
        self.generators = dict(zip(self.names, self._context.gens(), strict=True))

    def constant(self, value: Fraction | int) -> fmpq_mpoly:
        return self._context.constant(value.numerator) / value.denominator

    def __call__(self, factor: Factor) -> fmpq_mpoly:
        if isinstance(factor, Linear):
            total = self._context.constant(factor.offset)
            for name, value in factor.terms:
                total += self.generators[name] * value
            return total / factor.denominator
        return self._context.from_dict(
            {tuple(dict(m).get(name, 0) for name in self.names): c for m, c in factor.terms}
        )

    def substitute(self, polynomial: fmpq_mpoly, values: Mapping[str, Linear]) -> fmpq_mpoly:
        return polynomial.compose(*(self(values.get(name, Linear.of(name))) for name in self.names))

    def factorise(self, polynomial: fmpq_mpoly) -> tuple[Fraction, dict[Factor, int]]:
        content, parts = self._factor(polynomial)
        constant, factors = to_fraction(content), {}
        for part, exponent in parts:
            scale, factor = self._normalised(part)
            constant *= scale ** int(exponent)
            factors[factor] = int(exponent)
        return constant, factors

    def _factor(self, polynomial: fmpq_mpoly) -> tuple[fmpq, list[tuple[fmpq_mpoly, int]]]:
        """FLINT first factors at small integers, where ours tend to split, and then tries subsets.

        That takes exponential time, so a polynomial of high degree is moved away from there.
        """
        if polynomial.total_degree() <= _SAFE_DEGREE or sum(map(bool, polynomial.degrees())) > 3:
            content, parts = polynomial.factor()
            return content, parts
        there, back = (
            [x + sign * 1009 * p**2 for p, x in enumerate(self.generators.values(), 1)]
            for sign in (1, -1)
        )
        content, parts = polynomial.compose(*there).factor()
        return content, [(part.compose(*back), e) for part, e in parts]

    def _normalised(self, part: fmpq_mpoly) -> tuple[Fraction, Factor]:
        """FLINT's factors already have coprime integer coefficients; the order is ours."""
        terms = sorted(
            (
                (
                    tuple(
                        sorted((name, int(e)) for name, e in zip(self.names, m, strict=True) if e)
                    ),
                    int(c),
                )
                for m, c in part.terms()
            ),
            key=lambda term: (-sum(e for _, e in term[0]), [(name, -e) for name, e in term[0]]),
        )
        if part.total_degree() == 1:
            return primitive(
                Linear.reduced({m[0][0]: c for m, c in terms if m}, dict(terms).get((), 0))
            )
        sign = 1 if terms[0][1] > 0 else -1
        return Fraction(sign), Polynomial(tuple((m, sign * c) for m, c in terms))
