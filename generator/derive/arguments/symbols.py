"""Rational functions of the arguments, which stand in for numbers in a variable that moves."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache, reduce, total_ordering
from operator import add, itemgetter, mul
from typing import cast

import sympy
from flint import fmpq

from ...numeric import Symbolic, to_flint, to_fraction
from ...spec.model import Affine, Basis, Curves
from ...summation.reading import Reader
from ...summation.terms.region import Region
from ...summation.terms.term import Term
from ..sums.coefficient_functions import with_symbols

X = sympy.Symbol("x")


@total_ordering
@dataclass(frozen=True, eq=False)
class OpenNumber:
    """A rational function of the arguments, which computes and compares like a number.

    It is never a constant: a result that is one is a Fraction again.
    """

    expression: Symbolic
    """The function, in lowest terms."""
    nominal: Fraction
    """Its value in the nominal instance, which tells the lower end of an interval."""

    def __eq__(self, other: object) -> bool:
        return isinstance(other, OpenNumber) and self.expression == other.expression

    def __hash__(self) -> int:
        return hash(self.expression)

    def __lt__(self, other: "Scalar") -> bool:
        return self.nominal < _nominal(other)

    def __neg__(self) -> "Scalar":
        return self * -1

    def __add__(self, other: "Scalar") -> "Scalar":
        return _scalar(self.expression + expression(other), self.nominal + _nominal(other))

    def __mul__(self, other: "Scalar") -> "Scalar":
        return _scalar(self.expression * expression(other), self.nominal * _nominal(other))

    def __pow__(self, exponent: int) -> "Scalar":
        return _scalar(self.expression**exponent, self.nominal**exponent)

    __radd__, __rmul__ = __add__, __mul__

    def __sub__(self, other: "Scalar") -> "Scalar":
        return self + -other

    def __rsub__(self, other: "Scalar") -> "Scalar":
        return -self + other

    def __truediv__(self, other: "Scalar") -> "Scalar":
        return self * (Fraction(1) / other)

    def __rtruediv__(self, other: "Scalar") -> "Scalar":
        return self**-1 * other


Scalar = OpenNumber | Fraction | int


def _nominal(value: Scalar) -> Fraction:
    return value.nominal if isinstance(value, OpenNumber) else Fraction(value)


_cancelled = lru_cache(maxsize=4096)(sympy.cancel)


def _scalar(value: Symbolic, nominal: Fraction) -> Scalar:
    value = _cancelled(value)
    return OpenNumber(value, nominal) if value.free_symbols else nominal


def expression(value: Scalar) -> Symbolic:
    return value.expression if isinstance(value, OpenNumber) else sympy.Rational(value)


def term_of(value: Scalar) -> Term:
    if not isinstance(value, OpenNumber):
        return Term.of(value)
    ((_, term),) = Reader().parts(sympy.factor(value.expression), Region())
    return term


def variable_of(basis: Basis) -> Symbolic:
    """The basis's own variable, as a SymPy expression in x and the arguments."""
    placement = basis.placement
    if placement is None:
        return expression(basis.variable.slope) * X + expression(basis.variable.offset)
    if placement.own is None:
        return with_symbols(placement.expressions[0])
    low, high = map(with_symbols, placement.expressions)
    first, last = map(sympy.Rational, placement.own)
    return first + (last - first) * (X - low) / (high - low)


def opened(basis: Basis) -> Basis:
    """The basis with the arguments in its variable as symbols, and not at their nominal values."""
    if basis.placement is None:
        return basis
    line = sympy.cancel(variable_of(basis))
    slope = _scalar(line.diff(X), basis.variable.slope)
    offset = _scalar(line.subs(X, 0), basis.variable.offset)
    # Affine needs no more of its numbers than Symbolic has.
    variable = Affine(cast(Fraction, slope), cast(Fraction, offset))
    return replace(basis, variable=variable, placement=None)


def in_symbols(curves: Curves) -> Curves:
    return replace(curves, source=opened(curves.source), target=opened(curves.target), arguments=())


@lru_cache(maxsize=256)
def exact_function(value: Symbolic) -> Callable[[Mapping[str, fmpq]], fmpq]:
    """A rational function as a Python function of its symbols' values, far quicker than `subs`."""
    if value.is_Rational:
        number = to_flint(to_fraction(value))
        return lambda _: number
    if value.is_Symbol:
        return itemgetter(value.name)
    if value.is_Pow:
        base, exponent = exact_function(value.base), int(value.exp)
        return lambda values: base(values) ** exponent
    parts, combine = list(map(exact_function, value.args)), add if value.is_Add else mul
    return lambda values: reduce(combine, [part(values) for part in parts])
