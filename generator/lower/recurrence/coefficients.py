"""How code reads a coefficient of a recurrence: as a number, from a table, or by its formula."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from fractions import Fraction

from ...code.analysis import number
from ...code.nodes import REAL, ZERO, Array, Block, Expr, Table, Var, lift, when
from ...derive.recurrence.three_term import Coefficient, K
from ...numeric import Symbolic
from ..frame import M
from ..numbers import Numbers
from ..quantities import STEP, Quantities

CoefficientAt = Callable[[Expr], Expr]
"""Gives a coefficient's value at k."""


@dataclass
class Coefficients(ABC):
    """The coefficients of one recurrence in one function, for k below `count`."""

    prefix: str
    """Begins the names of their tables."""
    count: Expr
    largest: Expr
    """The largest value that `count` can have, as a constant."""
    setup: Block = field(default=(), kw_only=True)
    """What must run before any of them is read."""

    @property
    def most(self) -> int:
        return number(self.largest)

    @abstractmethod
    def value(self, expression: Symbolic) -> Expr:
        """A rational function of `K` and the module's arguments."""

    @abstractmethod
    def _by_formula(
        self, name: str, coefficient: Coefficient, lowest: int, spare: int
    ) -> CoefficientAt:
        """The reader of a coefficient that depends on the module's arguments."""

    def _constant(self, value: Expr) -> Expr:
        """A constant of the module's type, made fit for the sums."""
        return value

    def reader(
        self, name: str, doc: str, by_m: Mapping[int, Coefficient], lowest: int = 0, spare: int = 0
    ) -> CoefficientAt:
        """Reads a coefficient. Below `lowest` and at the `spare` last k, any number will do."""
        name, needed = f"{self.prefix}_{name}", slice(lowest, self.most - spare)
        if not range(self.most)[needed]:
            return lambda _: ZERO
        if not all(coefficient.is_numeric for coefficient in by_m.values()):
            (coefficient,) = by_m.values()
            return self._by_formula(name, coefficient, lowest, spare)
        lines = {m: coefficient.values(self.most) for m, coefficient in by_m.items()}
        distinct = {value for m, line in lines.items() for value in line[: by_m[m].count][needed]}
        if len(distinct) == 1:
            only = self._constant(lift(distinct.pop()))
            return lambda _: only
        if len(lines) == 1:
            (coefficient,) = by_m.values()
            if coefficient.general.has(K):
                doc += f"; in general, {coefficient.general}"
            single = Table.of(name, f"{doc}.", REAL, *lines.values())
            return lambda k: self._constant(single[k])
        rows = [lines.get(m, [Fraction()] * self.most) for m in range(max(lines) + 1)]
        kind = Array(Array(REAL, self.largest, writable=False))
        table = Table(name, f"{doc}, with a line for each m.", kind, [("", row) for row in rows])
        return lambda k: self._constant(table[M][k])


@dataclass
class InPlace(Coefficients):
    """Coefficients whose formulas are evaluated where they are read, for sums of numbers."""

    numbers: Numbers

    def value(self, expression: Symbolic) -> Expr:
        return self.numbers.quantity(expression)

    def _constant(self, value: Expr) -> Expr:
        return self.numbers(value)

    def _by_formula(
        self, name: str, coefficient: Coefficient, lowest: int, spare: int
    ) -> CoefficientAt:
        """The formula is in the loop's own k, which starts where the formula holds."""
        return lambda _: self.value(coefficient.general)


@dataclass
class InArrays(Coefficients):
    """Coefficients whose formulas fill arrays first, for loops that read each value many times."""

    quantities: Quantities

    def value(self, expression: Symbolic) -> Expr:
        return self.quantities(expression)

    def _by_formula(
        self, name: str, coefficient: Coefficient, lowest: int, spare: int
    ) -> CoefficientAt:
        """A value that the degree does not call for may be 0/0, so it is left at zero."""
        array = Var(name, Array(REAL, self.count + 1, self.largest + 1))
        stop, special = self.count - spare, coefficient.first
        self.setup += (array.declare(0),)
        for k in range(lowest, min(len(special), self.most - spare)):
            self.setup += when([stop > k], (array[k].set(self.value(special[k])),))
        if len(special) < self.most - spare:
            fill = array[STEP].set(self.value(coefficient.general))
            self.setup += (STEP.over(len(special), stop).do(fill),)
        return lambda k: array[k]
