"""The variables and constants that all functions of a module have in common."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from ..code.nodes import (
    INT,
    REAL,
    SIZE,
    Array,
    Block,
    Call,
    Constant,
    Expr,
    Function,
    Type,
    Value,
    Var,
    lift,
)
from ..code.simplify import closure
from ..derive.lines import Line
from ..derive.maps.linear_map import size_form
from ..spec.model import Problem, is_in_place
from ..spec.model.functions import USUAL
from ..summation.terms.linear import Linear
from .forms import Forms

N, M, I, J = map(Var, "nmij")  # noqa: E741
LENGTH = Var("size")
"""The length of a vector, at a run-time degree."""
COUNT = Var("count", SIZE)


@dataclass(frozen=True)
class Frame:
    problem: Problem
    number: Type = REAL
    """The type of entries and coefficients. In fixed point it is an integer."""
    input_name: str = "input"
    functions: frozenset[str] = USUAL
    """The module's public functions. Private ones need serve no others."""

    @property
    def window(self) -> tuple[Var, ...]:
        """The integer arguments: none, n, or n and m."""
        return tuple(map(Var, self.problem.window_names))

    @property
    def arguments(self) -> tuple[Var, ...]:
        """The arguments that the spec declares."""
        return tuple(Var(argument.name, REAL, given=True) for argument in self.problem.arguments)

    @property
    def n(self) -> Expr:
        n = self.problem.largest.n
        if self.problem.runtime:
            return N
        return Constant("DEGREE", n) if self.problem.constants.get("DEGREE") == n else lift(n)

    @property
    def m(self) -> Expr:
        return M if self.problem.min_degree is None else lift(self.problem.min_degree)

    @property
    def max_degree(self) -> Constant:
        return Constant("MAX_DEGREE", self.problem.constants["MAX_DEGREE"])

    @property
    def most_rows(self) -> Constant:
        return Constant("OUTPUT_SIZE", self.problem.shape(self.problem.largest)[0])

    @property
    def most_columns(self) -> Constant:
        return Constant("INPUT_SIZE", self.problem.shape(self.problem.largest)[1])

    @property
    def rows(self) -> Expr:
        return LENGTH + self.problem.rise if self.problem.runtime else self.most_rows

    @property
    def columns(self) -> Expr:
        return LENGTH if self.problem.runtime else self.most_columns

    @property
    def in_place(self) -> bool:
        return is_in_place(self.problem)

    def length(self, size: Linear, largest: Expr) -> Expr:
        """A linear map's dimension as code. The length of the module's vectors has a variable."""
        if not size.terms:
            return largest
        if self.problem.runtime and not (more := size - size_form(self.problem)).terms:
            return LENGTH + more.offset
        return Forms(INT).linear(size)

    def count(self, line: Line) -> Expr:
        """How many such lines there are."""
        return self.rows if line is Line.ROW else self.columns

    def line(self, line: Line, name: str = "") -> Var:
        capacity = self.most_columns if line is Line.ROW else self.most_rows
        return Var(name or line.value, Array(self.number, self.count(line.across), capacity))

    @property
    def matrix(self) -> Var:
        """The array for the whole matrix, row by row."""
        return Var("matrix", Array(self.number, self.rows * self.columns))

    def start_of(self, row: Expr) -> Expr:
        """Where a row begins in the array `matrix`. An int may have only 16 bits."""
        fits = self.most_rows.value * self.most_columns.value < 2**15
        return (row if fits else row.to(SIZE)) * self.columns

    @property
    def position(self) -> Expr:
        """Where M[i][j] lies in the array `matrix`."""
        return self.start_of(I) + J

    @property
    def cell(self) -> Expr:
        """M[i][j] in the array `matrix`."""
        return self.matrix[self.position]

    @property
    def input(self) -> Var:
        kind = Array(self.number, self.columns, self.most_columns, writable=False)
        return Var(self.input_name, kind)

    @property
    def output(self) -> Var:
        return self.line(Line.COLUMN, "output")

    def function(
        self, name: str, doc: str, own: Sequence[Var], body: Block, **traits: Any
    ) -> Function:
        """A private one, which takes those of the module's arguments that it uses."""
        return closure(name, doc, (N, M, *self.arguments, LENGTH), own, body, **traits)

    def call(self, function: Function, *last: Value) -> Call:
        """A call from a public function, which passes a fixed degree as a constant."""
        return function(*last, n=self.n)
