"""The numbers of an evaluation: a C type, or in Python whatever kind the caller's `x` is."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from typing import Self

import sympy

from ..code.nodes import (
    FLOAT,
    REAL,
    Array,
    Const,
    Expr,
    Table,
    Type,
    Value,
    Var,
    lift,
    product,
    real,
    select,
    total,
)
from ..derive.arguments.ranges import box_of
from ..derive.evaluation.origins import origin_terms
from ..derive.recurrence import windows
from ..derive.recurrence.three_term import K
from ..languages import Platform
from ..numeric import DOUBLE, FloatFormat, Symbolic, to_fraction
from ..plan.module import Module
from ..spec.model import Problem
from . import python_helpers
from .frame import M
from .quantities import STEP, Quantities, as_rounded

ANY_NUMBER = Type("object", real=True)
"""In Python, a fraction, a float or an array of floats."""


helper = partial(python_helpers.helper, file="evaluation")


_LIKE = helper("like", kind=ANY_NUMBER)
_MINUS = helper("minus", kind=ANY_NUMBER)
_WHERE = helper("where", kind=ANY_NUMBER)
_SHORT = 2**15


@dataclass(frozen=True)
class Numbers:
    """The numbers of an evaluation in C, which are all of the module's type."""

    problem: Problem
    format: FloatFormat
    kind: Type = REAL
    name: str = "x"

    exact_origins = False
    """Whether any point can be taken from x with no more error than the difference has."""
    starts_at_zero = False
    """Whether a new array holds zeros."""
    on_arrays = False
    """Whether `x` may be a large array, beside which work on the coefficients costs nothing."""

    @property
    def x(self) -> Var:
        """The point. It is in scope wherever a constant is used."""
        return Var(self.name, self.kind, given=True)

    @property
    def of_y(self) -> Self:
        return replace(self, name="y")

    @property
    def rounded(self) -> "Numbers":
        """The numbers to use where constants are irrational, and so need not be fractions."""
        return self

    def __call__(self, value: Value) -> Expr:
        """A constant, or a quantity of the module's arguments, fit to be combined with `x`."""
        value = lift(value)
        if (
            isinstance(value, Const)
            and value.value.denominator == 1
            and abs(value.value.numerator) < _SHORT
        ):
            return Const(int(value.value))
        return self.first(value)

    def first(self, value: Value) -> Expr:
        """A constant that is fit to be the first value of a variable."""
        return lift(value)

    def table(self, name: str, doc: str, values: Sequence[Fraction]) -> Table:
        return Table.of(name, doc, REAL, values)

    def vector(self, name: str, length: Value, capacity: Value, writable: bool = True) -> Var:
        return Var(name, Array(self.kind, length, capacity, writable=writable))

    def quantity(self, expression: Symbolic) -> Expr:
        """A rational function of `K`, and of either `m` or the run-time arguments."""
        if not expression.free_symbols:
            return self(to_fraction(expression))
        if expression.free_symbols <= {K, windows.M}:
            return self(_of_integers(expression))
        return self(self._quantities(sympy.factor(expression)))

    @property
    def _quantities(self) -> Quantities:
        return Quantities(self.problem.arguments, self.format, self.problem.largest.n)

    def minus(self, point: Symbolic, width: Symbolic) -> Expr:
        """x - point, for an x on an interval of this width near the point.

        The point is never formed, since its rounding could be large beside the width. Its terms
        are taken from x one by one, and each difference is exact or no larger than the rest.
        """
        terms = origin_terms(point, width, box_of(self.problem.arguments), self.format)
        constants = [term for term in terms if isinstance(term, Fraction)]
        difference = lift(self.x)
        for term in terms:
            if not isinstance(term, Fraction):
                difference -= self.quantity(term)
            else:  # the second part makes up for the first one's last bit
                difference -= self(as_rounded(term, self.format) if term == constants[0] else term)
        return difference

    def over(self, value: Expr, divisor: Symbolic) -> Expr:
        """A product is quicker, but a quotient by an exact divisor takes the ends to the ends."""
        if divisor.free_symbols:
            divides = bool(sympy.numer(sympy.together(divisor)).free_symbols)
        else:
            exact, inverse = (
                self.format.round(d) == d for d in map(to_fraction, (divisor, 1 / divisor))
            )
            divides = exact and not inverse
        return value / self.quantity(divisor) if divides else value * self.quantity(1 / divisor)

    def select(self, condition: Expr, then: Expr, otherwise: Expr) -> Expr:
        return select(condition, then, otherwise)


@dataclass(frozen=True)
class Generic(Numbers):
    """Fractions, floats or NumPy arrays. Constants are exact until they meet a float."""

    format: FloatFormat = DOUBLE
    kind: Type = ANY_NUMBER

    exact_origins = True
    starts_at_zero = True
    on_arrays = True

    def first(self, value: Value) -> Expr:
        return _LIKE(self.x, value)

    @property
    def rounded(self) -> Numbers:
        return _Floats(self.problem)

    @property
    def _quantities(self) -> Quantities:
        return Quantities(self.problem.arguments, None)

    def minus(self, point: Symbolic, width: Symbolic) -> Expr:
        if point.free_symbols:
            return _MINUS(self.x, self._quantities(point))
        origin = to_fraction(point)
        return (
            self.x - self(origin) if self.format.round(origin) == origin else _MINUS(self.x, origin)
        )

    def select(self, condition: Expr, then: Expr, otherwise: Expr) -> Expr:
        return _WHERE(condition, then, otherwise)


class _Floats(Generic):
    def first(self, value: Value) -> Expr:
        value = lift(value)
        return Const(value.value, FLOAT) if isinstance(value, Const) else super().first(value)


def numbers_of(module: Module) -> Numbers:
    if module.platform is Platform.EXACT:
        return Generic(module.problem)
    assert isinstance(module.format, FloatFormat)
    return Numbers(module.problem, module.format)


def _of_integers(expression: Symbolic) -> Expr:
    """A rational function of k and m. Only linear factors use int, which may have 16 bits."""
    scale, rest = sympy.factor(expression).as_coeff_Mul()
    sides: list[list[Expr]] = [[lift(abs(scale.p))], [lift(scale.q)]]
    for factor in sympy.ordered(sympy.Mul.make_args(rest)):
        base, exponent = factor.as_base_exp()
        polynomial = sympy.Poly(base, K, windows.M)
        k, m = (v if polynomial.is_linear else real(v) for v in (STEP, M))
        value = total(product([int(c), *[k] * a, *[m] * b]) for (a, b), c in polynomial.terms())
        sides[1 if exponent < 0 else 0] += [real(value)] * abs(int(exponent))
    value = product(sides[0]) / product(sides[1])
    return value if scale > 0 else -value
