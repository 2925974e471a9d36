"""What every scheme starts from: the coefficients of the plain members, and the variable."""

from dataclasses import dataclass
from functools import cached_property

from ...code.analysis import capacity_of
from ...code.nodes import ONE, Block, Constant, Expr, Function, Value, Var, lift, select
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
    highest: Expr
    """The largest degree, as a constant."""

    @property
    def room(self) -> Expr:
        return capacity_of(self.array)

    @property
    def n(self) -> Expr:
        return N + self.space.shift if self.space.runtime else self.highest

    @property
    def m(self) -> Expr:
        return M if self.space.min_degree is None else lift(self.space.min_degree)

    @property
    def size(self) -> Expr:
        return LENGTH + self.space.shift if self.space.runtime else self.room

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

    def _vector(self, space: Curves, room: Expr) -> GivenVector:
        size = LENGTH + space.shift if space.runtime else room
        (n, m, step), constants = space.largest, self.frame.problem.constants
        names = (name for name in ("DEGREE", "MAX_DEGREE") if constants.get(name) == n)
        highest = next((Constant(name, n) for name in names), step * (room - 1) + m)
        return GivenVector(space, self.numbers.vector("coefficients", size, room, False), highest)

    def _own_size(self, space: Curves, suffix: str, doc: str) -> Constant:
        return Constant(f"{self.name.upper()}_{suffix}", space.largest.size, doc=doc)

    @property
    def title(self) -> str:
        """The series in words, such as "source along x"."""
        return self.name.replace("_", " along ")

    @cached_property
    def given(self) -> GivenVector:
        space, frame = self.scheme.space, self.frame
        room = {"source": frame.most_columns, "target": frame.most_rows}.get(self.name)
        doc = f"The coefficients of the {self.title}."
        return self._vector(space, room or self._own_size(space, "SIZE", doc))

    @cached_property
    def vector(self) -> GivenVector:
        """The coefficients that the kernel sums: the given ones, or those in the kernel's basis."""
        space, room = self.scheme.kernel_space, self.given.room
        if space.largest.size != self.given.space.largest.size:
            doc = f"The coefficients of the {self.title} in the basis that is summed."
            room = self._own_size(space, "SUMMED_SIZE", doc)
        return self._vector(space, room)

    def function(
        self, name: str, doc: str, own: tuple[Var, ...], body: Block, result: Var
    ) -> Function:
        """A private function of the kernel's coefficients and x. It may use `t` and `slope`."""
        body = (*self.variable.declarations, *body)
        parameters, doc = (self.vector.array, self.numbers.x, *own), f"For the {self.title}: {doc}"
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
        rows, meaning = self.vector.room, f"the matrix from the {self.title} to {title}"
        stored = StoredMatrix(self.frame, layout, None, self.name, meaning, rows)
        x, setup, plain = given.array, Block(), self._plain_coefficient(J)
        if plain != given.array[J]:
            x = numbers.vector("plain", given.size, given.room)
            setup = x.declare(), J.over(given.size).do(x[J].set(plain))
        result = numbers.vector("converted", rows, rows)
        body = (*setup, *by_loops(stored, x, result, numbers))
        # Python makes the constants into numbers of the kind of x.
        own = (given.array,) if numbers.kind == self.frame.number else (given.array, numbers.x)
        doc = f"converted = C @ coefficients: the {self.title} in {title}."
        return self.frame.function(f"{self.name}_converted", doc, own, body, result=result)

    def _plain_coefficient(self, k: Expr) -> Expr:
        """The coefficient of member k, with a segment's derivatives taken by its own variable."""
        value, basis = self.given.passed(k), self.scheme.basis
        points = basis.strands[0].family.derivatives_at if basis.strands else ()
        if points and self.variable.width != ONE:
            count = self.given.space.largest.size // len(points)
            doc = f"The value and the derivatives that the {self.title} has at one point."
            orders = Constant(f"{self.name.upper()}_ORDERS", count, doc=doc)
            for order in range(1, count):
                value *= select(k % orders >= order, self.variable.width, 1)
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
