"""What every scheme starts from: the coefficients of the plain members, and the variable."""

from dataclasses import dataclass
from functools import cached_property

from ...code.nodes import ONE, Block, Expr, Function, Value, Var, lift, select
from ...derive.evaluation.schemes import Scheme
from ...plan.layouts import ByColumns
from ...spec.model import Curves
from ..frame import LENGTH, Frame, J, M, N
from ..numbers import Numbers
from ..products.constant_matrix import by_loops
from ..stored_matrix import StoredMatrix
from .variable import Variable


@dataclass(frozen=True)
class GivenVector:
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
        """The coefficient that the caller passed for the basis's member k."""
        return self.array[self.size - 1 - k if self.space.source.high_to_low else k]

    def _halved(self, k: Expr, later: bool) -> Expr:
        if later or not self.space.source.half_first:
            return self.passed(k)
        return select(k.eq(0), self.passed(0) / 2, self.passed(k))

    def __call__(self, k: Value, later: bool = False) -> Expr:
        """The coefficient of the plain member k, with halving and superposition undone.

        `later` says that k is known to be above 0.
        """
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

    def _vector(self, space: Curves) -> GivenVector:
        size = LENGTH if space.runtime else space.largest.size
        return GivenVector(
            space, self.numbers.vector("coefficients", size, space.largest.size, False)
        )

    @cached_property
    def given(self) -> GivenVector:
        return self._vector(self.scheme.space)

    @cached_property
    def vector(self) -> GivenVector:
        """The coefficients that the kernel sums: the given ones, or those in the kernel's basis."""
        return self._vector(self.scheme.kernel_space)

    def function(
        self, name: str, doc: str, own: tuple[Var, ...], body: Block, result: Var
    ) -> Function:
        """A private function of the kernel's coefficients and x. It may use `t` and `slope`."""
        body = (*self.variable.declarations, *body)
        parameters = (self.vector.array, self.numbers.x, *own)
        return self.frame.function(
            f"{self.name}_{name}", doc, parameters, body, result=result, inline=True
        )

    @cached_property
    def conversion(self) -> Function | None:
        """The function from the given coefficients to the kernel's, where it has another basis."""
        if (table := self.scheme.through) is None:
            return None
        numbers, given, layout = self.numbers, self.given, ByColumns(table)
        title = self.scheme.kernel_space.source.strands[0].family.title
        stored = StoredMatrix(self.frame, layout, None, self.name, f"the matrix to {title}")
        x, setup, plain = given.array, Block(), self._plain_coefficient(J)
        if plain != given.array[J]:
            x = numbers.vector("plain", given.size, layout.columns)
            setup = x.declare(), J.over(given.size).do(x[J].set(plain))
        result = numbers.vector("converted", layout.rows, layout.rows)
        body = (*setup, *by_loops(stored, x, result, numbers))
        # Python makes the constants into numbers of the kind of x.
        own = (given.array,) if numbers.kind == self.frame.number else (given.array, numbers.x)
        doc = f"The same polynomial in {title}."
        return self.frame.function(f"{self.name}_converted", doc, own, body, result=result)

    def _plain_coefficient(self, k: Expr) -> Expr:
        """The coefficient of member k, with a segment's derivatives taken by its own variable."""
        value, basis = self.given.passed(k), self.scheme.basis
        points = basis.strands[0].family.derivatives_at if basis.strands else ()
        if points and self.variable.width != ONE:
            count = self.given.space.largest.size // len(points)
            for order in range(1, count):
                value *= select(k % count >= order, self.variable.width, 1)
        return value

    @cached_property
    def variable(self) -> Variable:
        return Variable(self.numbers, self.scheme)

    @property
    def t(self) -> Var:
        """The kernel's variable."""
        return self.variable.t

    @property
    def slope(self) -> Expr:
        """The derivative of `t` by x."""
        return self.variable.slope
