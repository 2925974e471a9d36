"""Exact arithmetic in 64-bit integers, for ranges in which accuracy/proofs/int64.py allows it.

Every term and entry is held times one denominator. That proof follows the order of the operations
here, so the two must change together.
"""

from fractions import Fraction

from ...code.nodes import (
    ONE,
    Block,
    Constant,
    Expr,
    Fixed,
    Function,
    Return,
    Statement,
    Var,
    integer,
    least,
    real,
    select,
    total,
)
from ...derive.formula.terms import Binomial, Factored, Power, TermValue, Unit
from ...derive.formula.walks import Scaled, Step
from ..forms import Forms
from .arithmetic import VALUE, InVariables

_WIDE = integer(64)
_TOTAL, _PRODUCT, _T = (Var(name, _WIDE) for name in ("total", "product", "t"))
_TOP, _BOTTOM, _START, _STOP, _STRIDE, _BASE, _EXPONENT = (
    Var(name, _WIDE) for name in ("top", "bottom", "start", "stop", "stride", "base", "exponent")
)


def _product_of(name: str, doc: str, parameters: tuple[Var, ...], loop: Statement) -> Function:
    return Function(name, doc, parameters, (_PRODUCT.declare(1), loop, Return(_PRODUCT)), _PRODUCT)


_BINOMIAL = _product_of(
    "binomial",
    "top! / (bottom! (top - bottom)!)",
    (_TOP, _BOTTOM),
    _T.over(least(_BOTTOM, _TOP - _BOTTOM)).do(_PRODUCT.set(_PRODUCT * (_TOP - _T) // (_T + 1))),
)
_PROGRESSION = _product_of(
    "progression",
    "start (start + stride) (start + 2 stride) ... while below stop",
    (_START, _STOP, _STRIDE),
    _T.over(_START, _STOP, _STRIDE).do(_PRODUCT.update("*", _T)),
)
_POWER = _product_of(
    "power",
    "base^max(exponent, 0)",
    (_BASE, _EXPONENT),
    _T.over(_EXPONENT).do(_PRODUCT.update("*", _BASE)),
)


class Numerators(InVariables):
    """Entries as 64-bit numerators over `denominator`. No entry exceeds `largest` in size."""

    held = _WIDE

    def __init__(self, formula: Scaled, denominator: int, largest: int) -> None:
        super().__init__(formula, _WIDE)
        self.denominator, self.largest = denominator, largest
        self._sums, self._term = 0, Var("term", _WIDE)
        self.one: Expr = ONE
        if denominator > 1:
            doc = "Entries and terms are held times this, which makes every division exact."
            self.one = Constant("DENOMINATOR", denominator, type=_WIDE, doc=doc)
            self.sum_is = "DENOMINATOR * "

    def around_sum(self) -> tuple[Block, Statement]:
        return (_TOTAL.declare(0),), Return(_TOTAL)

    def set_term(self, product: TermValue) -> Block:
        """Each sum has a variable of its own, since one may stand in the scope of another."""
        self._sums += 1
        self._term = Var(f"term{self._sums if self._sums > 1 else ''}", _WIDE)
        return (self._term.declare(self._first(product)),)

    def times(self, above: Factored, below: Factored) -> Block:
        value = self.forms.factored(above, [self._term]) // self.forms.factored(below)
        return () if value == self._term else (self._term.set(value),)

    def add_term(self, weight: Factored) -> Statement:
        return _TOTAL.add(self.forms.factored(weight, [self._term]))

    def add_product(self, product: TermValue) -> Block:
        return (_TOTAL.add(self._first(product)),)

    def solve(self, step: Step, forms: Forms) -> Block:
        terms = total(forms.factored(c, [self.back(back)]) for back, c in step.terms)
        return (self.back(0).set(terms // forms.factored(step.divisor)),)

    def number(self, value: Expr) -> Expr:
        """Dividing by a power of two is exact, so that the conversion is the only rounding."""
        if self.denominator.bit_count() == 1:
            return real(value) / Fraction(self.denominator)
        doc = "numerator / DENOMINATOR, rounded to nearest, ties to even."
        settings = {"denominator": self.denominator, "largest": self.largest}
        body = Fixed("int64:rounded", settings=settings)
        return Function("rounded", doc, (Var("numerator", _WIDE),), body, VALUE)(value)

    def _first(self, product: TermValue) -> Expr:
        one = self.one
        if product.sign:
            one = select((self.forms.linear(product.sign.exponent) % 2).eq(0), one, -one)
        above, below = [one], list[Expr]()
        for unit, exponent in product.units:
            top, bottom = self._integers(unit)[::exponent]
            above, below = [*above, *top], [*below, *bottom]
        factored = self.forms.factored
        return factored(product.numerator, above) // factored(product.denominator, below)

    def _integers(self, unit: Unit) -> tuple[list[Expr], list[Expr]]:
        """The factors of a unit's numerator and of its denominator."""
        linear = self.forms.linear
        if isinstance(unit, Power):
            below: list[Expr] = [_POWER(unit.base, linear(-unit.exponent))] if unit.signed else []
            return [_POWER(unit.base, linear(unit.exponent))], below
        if isinstance(unit, Binomial):
            return [_BINOMIAL(linear(unit.top), linear(unit.bottom))], []
        return [_PROGRESSION(linear(unit.start), linear(unit.stop), unit.stride)], []
