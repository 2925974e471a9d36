"""The ways in which a module comes by its entries."""

from dataclasses import dataclass
from functools import cached_property

from ..accuracy.proofs.integer_sizes import Integers
from ..derive.formula.stepping import Stepping
from ..derive.formula.walks import Formula
from ..derive.lines import Line
from ..derive.maps.dense import Dense
from ..derive.structure import Shape, shape_of_values
from ..numeric import FloatFormat, Format, Matrix
from .moved import FromProduct

_DENSE_SIZE = 64
_VECTOR_ROWS = 6


@dataclass(frozen=True)
class Rational:
    """The language has exact fractions."""


@dataclass(frozen=True)
class Multiword:
    integers: Integers
    words: int
    """Of 32 bits. So many hold any numerator and the denominator."""


@dataclass(frozen=True)
class Floating:
    integers: Integers


@dataclass(frozen=True)
class FromWalks:
    """Sums for single entries, and recurrences along the lines."""

    formula: Formula
    arithmetic: Rational | Multiword | Floating

    @property
    def whole_by(self) -> Line:
        """The lines that make up the matrix. In floating point the promise is by columns."""
        return Line.COLUMN if isinstance(self.arithmetic, Floating) else self.formula.cheaper.line

    @property
    def orders(self) -> tuple[int, int]:
        return self.formula.row.order, self.formula.column.order

    @property
    def method(self) -> str:
        row, column = (
            "by recurrence, in O(size) steps"
            if walk.order == 1
            else f"entry by entry, in O(size^{walk.order}) steps"
            for walk in self.formula.walks
        )
        lines = (
            f"Rows and columns come {row}"
            if row == column
            else f"Rows come {row}; columns {column}"
        )
        return f"formula; no matrix is stored. {lines}."


@dataclass(frozen=True)
class FromSteps:
    """Each column from those before it."""

    stepping: Stepping
    arithmetic: Rational | Multiword

    orders = 2, 2

    @property
    def method(self) -> str:
        return (
            "formula; no matrix is stored. Each column follows from those before it, by the "
            "three-term rule. The matrix takes O(size^2) steps, and so may a row, a column or an "
            "entry."
        )


@dataclass(frozen=True, eq=False)
class FromTable:
    table: Dense
    no_formula: str = ""
    """Why, where a formula would have been of use."""
    shift: int = 0
    """The entries are stored times 2^-shift."""

    orders = 0, 0

    @property
    def method(self) -> str:
        if self.no_formula:
            return f"table. There is no formula, because {self.no_formula}."
        return "table, from the derivation." if self.table.derived else "table, solved for exactly."

    @cached_property
    def matrix(self) -> Matrix:
        return self.table.largest

    @property
    def rows(self) -> int:
        return len(self.matrix)

    @property
    def columns(self) -> int:
        return len(self.matrix[0])

    @property
    def is_large(self) -> bool:
        """Whether it has too many rows or columns for unrolled code."""
        return max(self.rows, self.columns) > _DENSE_SIZE


@dataclass(frozen=True, eq=False)
class ByColumns(FromTable):
    """Every entry, by columns."""

    register: int = 0
    """The bytes of the widest vector register that the columns are padded for; 0 for none."""

    @cached_property
    def shape(self) -> Shape:
        return shape_of_values(self.matrix) if self.rows == self.columns else Shape()


class ByRows(FromTable):
    """The nonzero entries, by rows."""


class AsText(FromTable):
    """Each row as a text, which is read when it is needed."""


EntrySource = FromProduct | FromWalks | FromSteps | ByColumns | ByRows | AsText
"""Each has a `method` for the header, and `orders`: a row and a column take O(size^order) steps."""


def packed(stored: FromTable, number_format: Format) -> ByColumns | ByRows:
    """In arrays of machine numbers."""
    table, rows = stored.table, stored.rows
    share = 0.75 if stored.is_large else 0.2  # a large table must not grow by its zeros
    if table.problem.runtime or table.count < share * rows * stored.columns:
        return ByRows(table, stored.no_formula, stored.shift)
    vectors = isinstance(number_format, FloatFormat) and (rows >= _VECTOR_ROWS or stored.is_large)
    register = 0 if not vectors else 64 if rows * number_format.bits > 256 else 32
    return ByColumns(table, stored.no_formula, stored.shift, register)
