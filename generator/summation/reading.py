"""From SymPy expressions to terms."""

import math
from collections.abc import Iterator
from fractions import Fraction

import sympy

from ..numeric import Symbolic
from .regroup import merge, sides
from .terms.linear import Linear
from .terms.piece import Piece, Pieces
from .terms.region import Region
from .terms.term import (
    ONE,
    ZERO,
    NotHypergeometricError,
    Term,
    WorkLimitError,
    add,
    product,
    rising,
    sign,
)
from .writing import Writer

_Parts = list[tuple[Region, Term]]
_LARGEST_EXPONENT = 200
_LARGEST_OFFSET = 2**16


def read_function(expression: Symbolic, region: Region) -> Pieces:
    """Pieces that equal the expression at every point of the region."""
    function: Pieces = []
    for part, plain in _without_deltas(expression, region):
        for where, term in Reader().parts(plain, part):
            if not term.tidy().is_regular(where):
                raise NotHypergeometricError("it is not defined at every index")
            function += Piece.of(where, term.tidy())
    return merge(function)


def _without_deltas(expression: Symbolic, region: Region) -> Iterator[tuple[Region, Symbolic]]:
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
    """Reads SymPy expressions as terms. Anything free of the `moving` symbols may be a parameter.

    Powers and gamma functions do so in a normal form, in which 2**(n + 1) is twice 2**n.
    """

    def __init__(self, moving: frozenset[Symbolic] = frozenset()) -> None:
        self.moving = moving
        self.symbols: dict[str, Symbolic] = {}

    def name(self, expression: Symbolic) -> str:
        """Distinct symbols get distinct names, even if they print alike."""
        name = str(expression)
        while self.symbols.setdefault(name, expression) != expression:
            name += "'"
        return name

    def _is_opaque(self, expression: Symbolic) -> bool:
        return bool(self.moving) and not expression.free_symbols & self.moving

    def linear(self, expression: Symbolic) -> Linear:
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
            term = self._constant(expression)
            if list(term.factors.values()) == [1] and isinstance(form := min(term.factors), Linear):
                return form * term.constant
            return Linear.of(self.name(expression) if term.factors else term.constant)
        raise NotHypergeometricError(f"{expression} is not linear with rational coefficients")

    def parts(self, expression: Symbolic, region: Region) -> _Parts:
        try:
            return self._parts(expression, region)
        except ZeroDivisionError:
            raise NotHypergeometricError(f"{expression} is infinite") from None

    def _parts(self, expression: Symbolic, region: Region) -> _Parts:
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
        try:
            if expression.is_Pow or isinstance(expression, sympy.exp):
                base, exponent = expression.as_base_exp()
                parts = self._power(base, exponent, region)
            else:
                parts = self._special(expression, region)
            return [(where, self._named(term) if self.moving else term) for where, term in parts]
        except (NotHypergeometricError, WorkLimitError):
            if not self._is_opaque(expression):
                raise
        return [(region, self._parameter(expression))]

    def _parameter(self, expression: Symbolic) -> Term:
        return Term.of(Linear.of(self.name(expression)))

    def _constant(self, expression: Symbolic) -> Term:
        ((_, term),) = self._parts(expression, Region())
        return term

    def _named(self, term: Term) -> Term:
        """The term, with each gamma function that is free of moving symbols made a parameter."""
        moving, write = set(map(self.name, self.moving)), Writer(self.symbols).factor
        parts = [Term(term.constant, term.factors, term.powers)]
        for argument, count in term.gammas.items():
            if argument.names & moving:
                parts.append(Term(gammas={argument: count}))
            else:
                distance = math.ceil(argument.constant) - 1
                start = self._parameter(sympy.gamma(write(argument - distance), evaluate=False))
                parts.append((start * rising(argument - distance, distance)) ** count)
        return product(parts)

    def _named_power(self, base: Symbolic, exponent: Linear) -> Term:
        """A power as a term. Only a rational base is factored: others would change the branch."""
        bases = sympy.factorrat(base, limit=2**16) if base.is_Rational else {base: 1}
        parts = []
        for factor, count in bases.items():
            whole, fraction = divmod(exponent.constant * count, 1)
            parts.append(self._constant(sympy.S(factor)) ** whole)
            shares = [(self.symbols[n], exponent.coefficient(n) * count) for n in exponent.names]
            for unit, share in [(1, fraction), *shares]:
                root = factor ** (sympy.Rational(1, share.denominator) * unit)
                parts += [self._parameter(root) ** share.numerator] if share else []
        return product(parts)

    def _folded(self, expression: Symbolic, region: Region) -> _Parts:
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

    def _power(self, base: Symbolic, exponent: Symbolic, region: Region) -> _Parts:
        power = self.linear(exponent)
        if self._is_opaque(base) and base != 0:
            slopes = {name: power.coefficient(name) for name in map(self.name, self.moving)}
            own = sum((Linear.of(name) * slope for name, slope in slopes.items()), Linear())
            if abs(power.constant) > _LARGEST_OFFSET:
                raise NotHypergeometricError(f"the exponent {exponent} is too large")
            stepped = self._named_power(base, Linear((), 1, own.denominator))
            return [(region, stepped.raised(own.numerator) * self._named_power(base, power - own))]
        if base is sympy.pi and (2 * exponent).is_Integer:
            return [(region, Term.gamma(Linear.of(Fraction(1, 2)), int(2 * exponent)))]
        ((_, term), *others) = self._parts(base, region)
        moving = region.variables | {self.name(symbol) for symbol in self.moving}
        if others or not term or not term.is_rational or term.names & moving:
            raise NotHypergeometricError(f"the base of {base}**({exponent}) is not constant")
        return [(region, term.raised(power))]

    def _special(self, expression: Symbolic, region: Region) -> _Parts:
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
    """A rising factorial. From an integer start below 1, only its reflection has no poles."""

    def form(reflected: bool) -> Term:
        if reflected:
            return sign(-count) * Term.gamma(1 - start) * Term.gamma(1 - start - count, -1)
        return Term.gamma(start + count) * Term.gamma(start, -1)

    if not region.is_integer(start):
        return [(region, form(reflect))]
    halves = (region.where(start - 1), False), (region.where(-start), True)
    return [(half, form(reflected)) for half, reflected in halves if not half.is_empty]
