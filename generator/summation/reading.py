"""From SymPy expressions to terms."""

import math
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import sympy

from .linear import Linear
from .piece import Function, Piece
from .region import Region
from .regroup import merge, sides
from .term import ONE, ZERO, NotHypergeometricError, Term, add, sign

_Parts = list[tuple[Region, Term]]
_LARGEST_EXPONENT = 200


def read_function(expression: Any, region: Region) -> Function:
    """Pieces that equal the expression at every point of the region."""
    function: Function = []
    for part, plain in _without_deltas(expression, region):
        for where, term in Reader().parts(plain, part):
            if not term.tidy().is_regular(where):
                raise NotHypergeometricError("it is not defined at every index")
            function += Piece.of(where, term.tidy())
    return merge(function)


def _without_deltas(expression: Any, region: Region) -> Iterator[tuple[Region, Any]]:
    deltas = sorted(expression.atoms(sympy.KroneckerDelta), key=sympy.count_ops)
    if not deltas:
        yield region, expression
        return
    delta = min(deltas, key=lambda d: (sympy.count_ops(d), str(d)))
    difference = Reader().linear(delta.args[0] - delta.args[1])
    if not difference.names <= region.variables:  # generic parameters meet no equality
        yield from _without_deltas(expression.xreplace({delta: sympy.S.Zero}), region)
        return
    for side in sides(region, difference):
        value = sympy.Integer(int(side.implies_zero(difference)))
        yield from _without_deltas(expression.xreplace({delta: value}), side)


class Reader:
    """With `moving` symbols given, anything free of them may stand as a parameter."""

    def __init__(self, moving: frozenset[Any] = frozenset()) -> None:
        self.moving = moving
        self.symbols: dict[str, Any] = {}

    def name(self, expression: Any) -> str:
        """Distinct symbols get distinct names, even if they print alike."""
        name = str(expression)
        while self.symbols.setdefault(name, expression) != expression:
            name += "'"
        return name

    def _is_opaque(self, expression: Any) -> bool:
        return bool(self.moving) and not expression.free_symbols & self.moving

    def linear(self, expression: Any) -> Linear:
        if expression.is_Symbol:
            return Linear.of(self.name(expression))
        if expression.is_Rational:
            return Linear.of(Fraction(int(expression.p), int(expression.q)))
        if expression.is_Add:
            return sum(map(self.linear, expression.args), Linear())
        coefficient, rest = expression.as_coeff_Mul(rational=True)
        if coefficient != 1:
            return self.linear(rest) * self.linear(coefficient).constant
        if self._is_opaque(expression):
            return Linear.of(self.name(expression))
        raise NotHypergeometricError(f"{expression} is not linear with rational coefficients")

    def parts(self, expression: Any, region: Region) -> _Parts:
        try:
            return self._parts(expression, region)
        except ZeroDivisionError:
            raise NotHypergeometricError(f"{expression} is infinite") from None

    def _parts(self, expression: Any, region: Region) -> _Parts:
        if expression.is_Symbol or expression.is_Rational:
            return [(region, Term.of(self.linear(expression)))]
        if expression.is_Add or expression.is_Mul:
            return self._folded(expression, region)
        if expression is sympy.pi and not self.moving:
            return [(region, Term.gamma(Linear.of(Fraction(1, 2)), 2))]
        if expression.is_Pow and expression.exp.is_Integer:
            if abs(expression.exp) > _LARGEST_EXPONENT:
                raise NotHypergeometricError(f"the exponent {expression.exp} is too large")
            return [(r, t ** int(expression.exp)) for r, t in self._parts(expression.base, region)]
        if self._is_opaque(expression):
            return [(region, Term.of(Linear.of(self.name(expression))))]
        if expression.is_Pow or isinstance(expression, sympy.exp):
            base, exponent = expression.as_base_exp()
            return self._power(base, exponent, region)
        return self._special(expression, region)

    def _folded(self, expression: Any, region: Region) -> _Parts:
        parts = [(region, ONE if expression.is_Mul else ZERO)]
        for operand in expression.args:
            combined = []
            for outer, left in parts:
                for inner, right in self._parts(operand, outer):
                    total = left * right if expression.is_Mul else add(left, right)
                    if total is None:
                        raise NotHypergeometricError(
                            f"the terms of {expression} are no rational multiples of each other"
                        )
                    combined.append((inner, total))
            parts = combined
        return parts

    def _power(self, base: Any, exponent: Any, region: Region) -> _Parts:
        power = self.linear(exponent)
        slopes = (power.coefficient(self.name(symbol)) for symbol in self.moving)
        if (root := math.lcm(*(slope.denominator for slope in slopes))) > 1 and self._is_opaque(
            base
        ):
            name = self.name(base ** sympy.Rational(1, root))  # stands as a parameter
            return [(region, Term.of(Linear.of(name)).raised(power * root))]
        if base is sympy.pi and not self.moving and (2 * exponent).is_Integer:
            return [(region, Term.gamma(Linear.of(Fraction(1, 2)), int(2 * exponent)))]
        ((_, term), *others) = self._parts(base, region)
        moving = region.variables | {self.name(symbol) for symbol in self.moving}
        if others or not term or not term.is_rational or term.names & moving:
            raise NotHypergeometricError(f"the base of {base}**({exponent}) is not constant")
        return [(region, term.raised(power))]

    def _special(self, expression: Any, region: Region) -> _Parts:
        if isinstance(expression, sympy.gamma | sympy.factorial):
            offset = int(isinstance(expression, sympy.factorial))
            argument = self.linear(expression.args[0]) + offset
            return [(region, Term.gamma(argument))]
        if isinstance(expression, sympy.catalan):
            (n,) = expression.args
            return self._parts(sympy.binomial(2 * n, n) / (n + 1), region)
        if not isinstance(
            expression, sympy.binomial | sympy.RisingFactorial | sympy.FallingFactorial
        ):
            raise NotHypergeometricError(
                f"{expression} is no power, factorial, gamma, binomial or Pochhammer symbol"
            )
        a, count = map(self.linear, expression.args)
        if isinstance(expression, sympy.RisingFactorial):
            return _rising(a, count, region)
        falling = [(r, sign(count) * t) for r, t in _rising(-a, count, region, reflect=True)]
        if isinstance(expression, sympy.FallingFactorial):
            return falling
        return [(where, term * Term.gamma(count + 1, -1)) for where, term in falling]


def _rising(start: Linear, count: Linear, region: Region, reflect: bool = False) -> _Parts:
    """From an integer start of 0 or less only the reflected form is free of poles."""

    def form(reflected: bool) -> Term:
        if reflected:
            return sign(-count) * Term.gamma(1 - start) * Term.gamma(1 - start - count, -1)
        return Term.gamma(start + count) * Term.gamma(start, -1)

    if not region.is_integer(start):
        return [(region, form(reflect))]
    halves = (region.where(start - 1), False), (region.where(-start), True)
    return [(half, form(reflected)) for half, reflected in halves if not half.is_empty]
