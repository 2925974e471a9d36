"""What the sums and walks ask of an arithmetic, and the arithmetic of exact fractions."""

from abc import ABC, abstractmethod
from decimal import Context
from functools import cached_property

from ...code.nodes import (
    INT,
    OBJECT,
    REAL,
    Block,
    Call,
    Const,
    Expr,
    Function,
    Return,
    Statement,
    Table,
    Type,
    Var,
    when,
)
from ...code.simplify import closure
from ...derive.formula.terms import Binomial, Factored, Power, Progression, TermValue, Unit
from ...derive.formula.walks import Scaled, Step
from ...derive.norms import Norms
from ...numeric import Vector
from ...summation.terms.linear import Linear
from .. import python_helpers as helpers
from ..forms import Forms

VALUE = Var("value", REAL)


class Arithmetic(ABC):
    """A way to compute entries. It keeps a term, the current entry, and earlier ones."""

    sum_is = ""
    """Begins the comment of the function that adds up an entry."""
    total_is = "entry"
    """What the terms of a sum are added to."""
    result: Var | None = VALUE
    """The result of the function that adds up an entry, unless that stays in a state."""

    def __init__(self, formula: Scaled, kind: Type) -> None:
        self.formula, self.forms = formula, Forms(kind)
        self.context: tuple[Var, ...] = tuple(map(self.forms.variable, "nmij"))
        self.has_factors = bool(formula.doublings or formula.irrational)
        self.before = ", before any factor of 2 and any norms" if self.has_factors else ""

    @abstractmethod
    def around_sum(self) -> tuple[Block, Statement]:
        """How the sum for an entry begins, and how it ends."""

    @abstractmethod
    def set_term(self, product: TermValue) -> Block: ...

    @abstractmethod
    def times(self, above: Factored, below: Factored) -> Block:
        """term *= above / below"""

    @abstractmethod
    def add_term(self, weight: Factored) -> Statement: ...

    def add_product(self, product: TermValue) -> Block:
        return (*self.set_term(product), self.add_term(Factored()))

    @abstractmethod
    def begin_line(self, depth: int) -> Block: ...

    @abstractmethod
    def begin_entry(self) -> Block: ...

    @abstractmethod
    def take(self, direct: Call) -> Block:
        """Makes a sum the current entry."""

    @abstractmethod
    def solve(self, step: Step, forms: Forms) -> Block:
        """The current entry from those before it."""

    def end_entry(self, depth: int) -> Block:
        return ()

    @abstractmethod
    def finished(self, n: Expr) -> Expr:
        """The current entry as a number, with the factors that stay out of the sums."""

    @abstractmethod
    def single(self, direct: Call, n: Expr) -> Block:
        """Returns one entry."""

    def norms(self) -> list[tuple[str, Vector, Expr]]:
        """For each orthonormal side: its name, its norms by degree, and the entry's degree."""
        formula = self.formula
        sides = ("target", formula.target_norms, "i"), ("source", formula.source_norms, "j")
        degrees = range(formula.curves.largest.n + 1)
        return [
            (side, list(map(norms.value, degrees)), self._degree(norms, formula.power(index)))
            for side, norms, index in sides
            if norms
        ]

    def _degree(self, norms: Norms, power: Linear) -> Expr:
        n = self.forms.variable("n")
        if not norms.counts_from_n:
            return self.forms.linear(power)
        return n - self.forms.linear(Linear.of("n") - power) % 2 if norms.alternates else n


def norms_doc(side: str) -> str:
    return f"The norms that make the {side} orthonormal, by degree."


class InVariables(Arithmetic):
    """An arithmetic whose numbers the language can hold in plain variables."""

    held: Type = REAL
    """The type of those variables."""
    total_is = "total"

    def __init__(self, formula: Scaled, kind: Type) -> None:
        super().__init__(formula, kind)
        self.result = self.back(0)

    def back(self, distance: int) -> Var:
        """The entry so many places back. At 0 it is the current one."""
        return Var(f"back{distance}" if distance else VALUE.name, self.held)

    def number(self, value: Expr) -> Expr:
        """What such a variable stands for, in the module's own type."""
        return value

    def begin_line(self, depth: int) -> Block:
        return tuple(self.back(distance + 1).declare(0) for distance in range(depth))

    def begin_entry(self) -> Block:
        return (self.back(0).declare(),)

    def take(self, direct: Call) -> Block:
        return (self.back(0).set(direct),)

    def end_entry(self, depth: int) -> Block:
        return tuple(self.back(d).set(self.back(d - 1)) for d in range(depth, 0, -1))

    def finished(self, n: Expr, value: Expr | None = None) -> Expr:
        number = self.number(self.back(0) if value is None else value)
        return self._with_factors(number, n=n) if self.has_factors else number

    def single(self, direct: Call, n: Expr) -> Block:
        return (Return(self.finished(n, direct)),)

    def norm(self, side: str, values: Vector, degree: Expr) -> Expr:
        return Table.of(f"{side}_norms", norms_doc(side), REAL, values)[degree]

    @cached_property
    def _with_factors(self) -> Function:
        body: list[Statement] = []
        for condition, exponent in self.formula.doublings:
            doubling = VALUE.update("*" if exponent > 0 else "/", 2 ** abs(exponent))
            body += when(self.forms.conditions(condition), (doubling,))
        for side, values, degree in self.norms():
            body.append(
                VALUE.update("*" if side == "target" else "/", self.norm(side, values, degree))
            )
        doc = "M[i][j]: the value times any factor of 2 and any norms, which the sums leave out."
        whole = (*body, Return(VALUE))
        return closure(
            "with_factors", doc, self.context, (VALUE,), whole, result=VALUE, inline=True
        )


class Fractions(InVariables):
    _TERM, _TOTAL = Var("term", REAL), Var("total", REAL)

    def __init__(self, formula: Scaled) -> None:
        super().__init__(formula, INT)

    def around_sum(self) -> tuple[Block, Statement]:
        return (self._TOTAL.declare(0),), Return(self._TOTAL)

    def set_term(self, product: TermValue) -> Block:
        return (self._TERM.declare(self.value(product)),)

    def times(self, above: Factored, below: Factored) -> Block:
        return (self._TERM.update("*", self.value(TermValue(above, below))),)

    def add_term(self, weight: Factored) -> Statement:
        return self._TOTAL.add(self.forms.factored(weight, [self._TERM]))

    def add_product(self, product: TermValue) -> Block:
        return (self._TOTAL.add(self.value(product)),)

    def solve(self, step: Step, forms: Forms) -> Block:
        pairs = (part for back, c in step.terms for part in (forms.factored(c), self.back(back)))
        return (VALUE.set(helpers.SOLVE(forms.factored(step.divisor), *pairs)),)

    def norm(self, side: str, values: Vector, degree: Expr) -> Expr:
        digits = Context(prec=24)
        texts = [str(digits.divide(v.numerator, v.denominator)).lower() for v in values]
        return helpers.FRACTION(Table.of(f"{side}_norms", norms_doc(side), OBJECT, texts)[degree])

    def value(self, product: TermValue) -> Expr:
        above, below = ([self._unit(u) for u, e in product.units if e == s] for s in (1, -1))
        signs = [self._unit(product.sign)] if product.sign else []
        top = self.forms.factored(product.numerator, [*signs, *above])
        bottom = self.forms.factored(product.denominator, below)
        return helpers.FRACTION(top) if bottom == Const(1) else helpers.FRACTION(top, bottom)

    def _unit(self, unit: Unit) -> Expr:
        linear = self.forms.linear
        match unit:
            case Binomial(top, bottom):
                return helpers.COMB(linear(top), linear(bottom))
            case Progression(start, stop, 1) if start == Linear.of(1):
                return helpers.FACTORIAL(linear(stop - 1))
            case Progression(start, stop, stride):
                strides = [stride] if stride > 1 else []
                return helpers.PROD(helpers.RANGE(linear(start), linear(stop), *strides))
            case Power(-1, exponent, True):
                return Const(-1) ** (linear(exponent) % 2)
        base = helpers.FRACTION(unit.base) if unit.signed else Const(unit.base)
        return base ** linear(unit.exponent)
