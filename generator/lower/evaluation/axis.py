"""What every scheme starts from: the coefficients of the plain members, and the variable."""

from dataclasses import dataclass, replace
from functools import cached_property

from ...code.nodes import ONE, Block, Expr, Function, Value, Var, lift, select
from ...derive.evaluation.schemes import Scheme
from ...spec.model import Curves
from ..frame import LENGTH, Frame, I, J, M, N
from ..numbers import Numbers
from .variable import Variable


@dataclass(frozen=True)
class Vector:
    """The coefficients that a kernel is given."""

    space: Curves
    array: Var

    @property
    def n(self) -> Expr:
        return N if self.space.runtime else lift(self.space.largest.n)

    @property
    def m(self) -> Expr:
        return M if self.space.min_degree is None else lift(self.space.min_degree)

    @property
    def size(self) -> Expr:
        return LENGTH if self.space.runtime else lift(self.space.largest.size)

    def passed(self, k: Value) -> Expr:
        """Of the basis's member k."""
        return self.array[self.size - 1 - k if self.space.source.high_to_low else k]

    def _halved(self, k: Expr, later: bool) -> Expr:
        if later or not self.space.source.half_first:
            return self.passed(k)
        return select(k.eq(0), self.passed(0) / 2, self.passed(k))

    def __call__(self, k: Value, later: bool = False) -> Expr:
        """Of the plain member k, before any is halved or superposed. `later` says that k > 0."""
        k, basis = lift(k), self.space.source
        own = self._halved(k, later)
        if not basis.superpose:
            return own
        exists, other = (k > 0, k - 1) if basis.ascending else (k < self.size - 1, k + 1)
        share = self._halved(other, not basis.ascending)
        return select(exists, own + (share if basis.superpose > 0 else -share), own)


@dataclass(frozen=True)
class Axis:
    frame: Frame
    numbers: Numbers
    scheme: Scheme
    name: str

    def _vector(self, space: Curves) -> Vector:
        size = LENGTH if space.runtime else space.largest.size
        return Vector(space, self.numbers.vector("coefficients", size, space.largest.size, False))

    @cached_property
    def given(self) -> Vector:
        return self._vector(self.scheme.space)

    @cached_property
    def vector(self) -> Vector:
        """The kernel's."""
        return self._vector(self.scheme.through.space) if self.scheme.through else self.given

    def function(
        self, name: str, doc: str, own: tuple[Var, ...], body: Block, result: Var
    ) -> Function:
        """It takes the kernel's coefficients and x, and may use `t` and `slope`."""
        body = (*self.variable.declarations, *body)
        parameters = (self.vector.array, self.numbers.x, *own)
        return self.frame.function(
            f"{self.name}_{name}", doc, parameters, body, result=result, inline=True
        )

    @cached_property
    def conversion(self) -> Function | None:
        """To the kernel's basis, where that is another."""
        if (through := self.scheme.through) is None:
            return None
        numbers, given, size = self.numbers, self.given, len(through.matrix)
        columns, basis = len(through.matrix[0]), self.scheme.basis
        title = through.space.source.strands[0].family.title
        rows = [value for row in through.matrix for value in row]
        table = numbers.table(
            f"{self.name}_members", f"The {self.name} in {title}, row by row.", rows
        )
        table = replace(table, lines=[("", row) for row in through.matrix])
        result, weight = numbers.vector("converted", size, size), Var("weight", numbers.kind)
        value = given.passed(J)
        if basis.strands and (points := basis.strands[0].family.derivatives_at):
            count = columns // len(points)
            for order in range(1, count) if self.variable.width != ONE else ():
                value = value * select(J % count >= order, self.variable.width, 1)
        entry = numbers(table[I * columns + J])
        body = (
            I.over(size).do(result[I].set(0)),
            J.over(given.size).do(
                weight.declare(value), I.over(size).do(result[I].set(result[I] + entry * weight))
            ),
        )
        own = (given.array, *[numbers.x] * (numbers.kind != self.frame.number))
        doc = f"The same polynomial in {title}."
        return self.frame.function(f"{self.name}_converted", doc, own, body, result=result)

    @cached_property
    def variable(self) -> Variable:
        return Variable(self.numbers, self.scheme)

    @property
    def t(self) -> Var:
        """The kernel's variable."""
        return self.variable.t

    @property
    def slope(self) -> Expr:
        """Of `t` by x."""
        return self.variable.slope
