"""Rational functions of the arguments, in an order of operations that keeps their digits."""

import math
from collections.abc import Sequence
from fractions import Fraction
from functools import reduce
from operator import add, mul

import sympy

from ..code.nodes import ONE, REAL, Const, Expr, Op, Var, lift, negated, real
from ..derive.arguments.ranges import box_of, enclosure, magnitude
from ..derive.recurrence.three_term import K
from ..derive.sums.coefficient_functions import symbol
from ..numeric import FloatFormat, Symbolic, to_fraction
from ..spec.model import Argument

STEP = Var("k")
_SHORT = 2**16
"""Integers below this are written as they are, and a quotient of two as a division."""


class Quantities:
    def __init__(
        self, arguments: Sequence[Argument], number_format: FloatFormat | None, steps: int = 0
    ) -> None:
        """The format is None for exact arithmetic. `K` becomes `STEP`, from 1 to `steps`."""
        self.format = number_format
        self.box = box_of(arguments) | {K: (Fraction(1), Fraction(max(steps, 1)))}
        self._variables = {symbol(a.name): Var(a.name, REAL, given=True) for a in arguments}

    def __call__(self, *terms: Symbolic) -> Expr:
        """The sum of SymPy expressions, each computed in its factored form."""
        return reduce(add, map(self._product, terms)) if terms else lift(Fraction(0))

    def _product(self, expression: Symbolic) -> Expr:
        scale, rest = sympy.factor_terms(expression).as_coeff_Mul()
        number, above, below = to_fraction(scale), list[Expr](), list[Expr]()
        if rest != 1:
            for factor in sympy.ordered(sympy.Mul.make_args(rest)):
                base, exponent = factor.as_base_exp()
                if base.is_Add:
                    content = _content(base) * (-1 if number < 0 and exponent % 2 else 1)
                    number, base = number * to_fraction(content) ** int(exponent), base / content
                (above if exponent > 0 else below).append(self._factor(base) ** abs(int(exponent)))
        if not above and not below:
            return lift(number)
        size = abs(number)
        if max(size.numerator, size.denominator) >= _SHORT:
            above.insert(0, lift(size))
        else:
            for side, whole in ((above, size.numerator), (below, size.denominator)):
                if whole > 1:
                    side.insert(0, lift(whole))
        value = reduce(mul, above) if above else ONE
        value = value / reduce(mul, below) if below else real(value)
        return value if number > 0 else -value

    def _factor(self, base: Symbolic) -> Expr:
        if base.is_Symbol:
            return STEP if base == K else self._variables[base]
        parts = sympy.Add.make_args(sympy.expand(base))
        constant = sum((to_fraction(part) for part in parts if part.is_Rational), Fraction())
        counted = [p for p in parts if p.free_symbols == {K} and p.as_coeff_Mul()[0].is_Integer]
        moving = [part for part in parts if not part.is_Rational and part not in counted]
        shifts = self._shifts(moving, base)
        constant += sum(shifts.values())
        terms = [
            (magnitude(p, self.box), self._product(p) + _number(-shifts.get(p, Fraction())))
            for p in sympy.ordered(moving)
        ]
        if counted:  # integers are added exactly
            whole = reduce(add, map(_integers, counted)) + math.floor(constant)
            terms, constant = [*terms, (0, whole)], constant % 1
        terms += self._constant(constant, base)
        # Large terms first: if they cancel they do so exactly, and the small ones lose nothing.
        ordered = [term for _, term in sorted(terms, key=lambda pair: -pair[0])]
        ordered[:2] = sorted(ordered[:2], key=lambda term: negated(term) is not None)
        if len(ordered) == 1:
            return ordered[0]
        return Op("+", tuple(map(real, ordered)), REAL)

    def _shifts(self, terms: list[Symbolic], whole: Symbolic) -> dict[Symbolic, Fraction]:
        """The integer to take from each term of a sum that is least in a corner of the ranges.

        (alpha + 1) + (beta + 1) keeps its digits near -1, and alpha + beta + 2 does not.
        """
        found = enclosure(whole, self.box)
        if len(terms) < 2 or found is None or found[0] < 0 < found[1] or not self.format:
            return {}
        end = 1 if found[1] <= 0 else 0  # the end of the enclosure that is nearer to zero
        corners = {term: (enclosure(term, self.box) or found)[end] for term in terms}
        bare = len(terms) == len(whole.args)
        if bare or 2 * abs(found[end]) > max(map(abs, corners.values())):
            return {}
        return {term: Fraction(round(corner)) for term, corner in corners.items()}

    def _constant(self, value: Fraction, whole: Symbolic) -> list[tuple[Fraction | float, Expr]]:
        """A sum's constant, in two parts if the type cannot hold it and the rest may cancel it."""
        found = enclosure(whole, self.box)
        least = 0 if found is None or found[0] < 0 < found[1] else min(map(abs, found))
        first, written = value, _number(value)
        if self.format and 4 * least < abs(value) and self.format.is_normal(value):
            first = Fraction(self.format.round(value))
            written = _number(first) if _is_short(first) else as_rounded(first, self.format)
        parts = (abs(first), written), (abs(value - first), _number(value - first))
        return [(size, part) for size, part in parts if size]


def as_rounded(value: Fraction, number_format: FloatFormat) -> Expr:
    """The number of the type that is nearest to a value, where its last bit matters.

    With excess precision, as on x87, C99 takes 0.1f for 0.1 unless it stands in a cast. The tree
    keeps the value itself, so that a bound on its errors counts this rounding.
    """
    rounded = Fraction(number_format.round(value))
    if Fraction(number_format.literal(rounded).removesuffix("f")) == rounded:
        return lift(value)
    cast = lift(abs(value)).to(REAL)
    return cast if rounded > 0 else -cast


def _is_short(value: Fraction) -> bool:
    return value.denominator == 1 and abs(value) < _SHORT


def _number(value: Fraction) -> Expr:
    return lift(int(value) if _is_short(value) else value)


def _content(polynomial: Symbolic) -> Symbolic:
    """What the coefficients have in common, the constant apart: 10*T - 1 is 10*(T - 0.1)."""
    return reduce(sympy.gcd, (abs(t.as_coeff_Mul()[0]) for t in polynomial.args if t.free_symbols))


def _integers(term: Symbolic) -> Expr:
    """A multiple of a power of `K`, computed in integers."""
    scale, power = term.as_coeff_Mul()
    return Const(int(scale)) * STEP ** int(power.as_base_exp()[1])
